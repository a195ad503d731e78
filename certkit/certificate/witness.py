"""A state's rounded witness, and the bounds that the checker will find from it."""

from dataclasses import dataclass

import numpy as np

from certkit.certificate.encoding import Document, round_hermitian
from certkit.core.atoms import Atoms
from certkit.core.linalg import Array, adjoint
from certkit.potential import Position
from certkit.potential.dual import SIDES, dual_value, secular_level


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


def certify_state(position: Position, transports: Array) -> Witness:
    theta, weights = position.scales.theta, position.source_weights
    atoms = position.atoms if position.support is None else Atoms(position.atoms.vectors)
    smallest = float(np.linalg.eigvalsh(transports).min())
    transports, documents = round_hermitian(transports, smallest * 2.0**-22)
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
