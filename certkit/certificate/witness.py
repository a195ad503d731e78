"""A state's rounded witness, and the bounds that the checker will find from it."""

import math
from dataclasses import dataclass

import numpy as np

from certkit.certificate.encoding import Document, round_hermitian
from certkit.core.atoms import Atoms
from certkit.core.errors import SearchError
from certkit.core.linalg import Array, adjoint, is_positive
from certkit.potential import Position
from certkit.potential.dual import SIDES, dual_value, secular_level
from certkit.walk import Stop

_MILDEST = 4e-3
"""In units of F: the most that Z's inverse may be off the live atoms' span."""
_COARSENESS = 0.5
"""Rounding Z to multiples of r costs about m (r / (this times its scale))^2 in units of F."""
_CURVED = 30
"""A curvature step's model reaches only part of the way, so its inequality has so many times less room.
Off the live atoms' span that would make Z too steep for floats, and the step does without a model if need be."""


@dataclass(frozen=True, eq=False)
class Witness:
    position: Position
    atoms: Atoms
    """The live atoms, in a form that stays accurate against these transports."""
    transports: Array
    documents: list[Document]
    inverses: Array
    probes: Array
    level: float
    upper: float
    lower: float


def certify_state(position: Position, stop: Stop) -> Witness:
    """The witness with the fewest bits and the mildest transports that gives away no more than the stop's room."""
    scales = position.scales
    room = stop.room / _CURVED if stop.response and stop.support is None else stop.room
    loss = min(room / max(1.5 * stop.outside, 1e-9), _MILDEST * scales.unit)
    resolution = _COARSENESS * stop.scale * math.sqrt(room / (scales.unit * scales.m))
    for finer in (1, 4, 32, 1024):
        witness = _witness(position, stop, max(loss / finer, scales.faintest), resolution / finer)
        if witness and witness.upper <= stop.upper + room and witness.lower >= stop.lower - room:
            return witness
    witness = _witness(position, stop, scales.faintest, 0.0)
    if witness is None:
        raise SearchError("A state of the walk is too ill-conditioned to write down; try another --seed.")
    return witness


def _witness(position: Position, stop: Stop, loss: float, resolution: float) -> Witness | None:
    """None if the rounded transports are not positive."""
    theta, weights, atoms = position.scales.theta, position.source_weights, position.atoms
    transports = stop.completed(loss)
    largest = float(np.abs(transports).max())
    transports, documents = round_hermitian(transports, min(resolution, largest / 64))
    if not is_positive(transports):
        return None
    if atoms.transform is not None and largest / stop.scale * np.linalg.norm(atoms.transform) ** 2 > 1e9:
        atoms = atoms.dense()
    inverses = np.linalg.inv(transports)
    inverses = (inverses + adjoint(inverses)) / 2
    probes = atoms.probe(transports[0] + transports[1])
    eigenvalues, axes = np.linalg.eigh(SIDES * position.centre + inverses + atoms.combine(weights * probes))
    level = secular_level(eigenvalues, theta)
    gaps = level - eigenvalues
    scale = 1 / np.linalg.norm(1 / gaps)
    root = axes * (scale / gaps[:, None, :])
    density = root @ adjoint(root)
    density_probes = atoms.probe(density[0] + density[1])
    moved = adjoint(axes * (gaps[:, None, :] / scale)) @ (transports @ atoms.combine(weights * density_probes))
    fidelity = 3 * (weights * density_probes) @ probes - np.vdot(moved, moved @ transports).real
    lower = np.vdot(position.centre, density[0] - density[1]).real + fidelity + 2 * theta * scale * (1 / gaps).sum()
    upper = dual_value(level, gaps, theta)
    return Witness(position, atoms, transports, documents, inverses, probes, level, upper, float(lower))
