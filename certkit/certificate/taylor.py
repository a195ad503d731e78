"""The Taylor model of a curvature step, with the longest useful reach. docs/proof.md states the rule."""

from dataclasses import dataclass

import numpy as np

from certkit.certificate.encoding import Document, above, around, below, round_hermitian
from certkit.certificate.witness import Witness
from certkit.core.linalg import Array
from certkit.potential.dual import SIDES


@dataclass(frozen=True, eq=False)
class Model:
    reach: float
    level: float
    documents: list[Document]
    coefficients: list[float]
    """a_0 to a_3."""
    fourth: float
    slack: float
    """By how much the drift inequality holds."""

    def document(self, padding: float) -> Document:
        """a_0 and the potential each take `padding`, which is a third of the slack at most, and a_2 a quarter."""
        a0, a1, a2, a3 = self.coefficients
        spare = abs(a2) / 50 + self.slack / (4 * self.reach**2)
        radii = (padding / self.reach + 4 * spare, spare, abs(a3) / 50 + 16 * spare)
        return {
            "reach": repr(self.reach),
            "level": repr(self.level),
            "transports": self.documents,
            "coefficients": [[below(a0 - 100 * padding), above(a0 + padding)], *map(around, (a1, a2, a3), radii)],
            "fourth": above(self.fourth, 4),
        }


def taylor_model(here: Witness, y: Array, level: float, response: Array) -> Model | None:
    """The model of the step to y, or None if no reach satisfies the drift inequality."""
    position, scales = here.position, here.position.scales
    x, g = position.x[position.live], (y - position.x)[position.live]
    response, documents = round_hermitian(response, float(np.abs(response).max()) * 2.0**-12)
    moving = g != 0
    longest = float(((1 + np.sign(g) * x)[moving] / np.abs(g[moving])).min())
    best = None
    expansion = None
    for reach in (0.5**power for power in range(1, 16) if 0.5**power < longest):
        if expansion is None or scales.profile.name == "paper":  # Only the tent's bend depends on the reach.
            expansion = _expand(here, g, reach, level, response)
        coefficients, sizes, norms = expansion
        fourth = 1.05 * _fourth_derivative_bound(sizes, norms, reach)
        drift = here.upper - here.lower + (coefficients[2] + abs(coefficients[2]) / 50) * reach**2
        slack = scales.beta * reach**2 * (g @ g) - drift - 1.01 * fourth * reach**4 / 24
        if best is not None and slack < best.slack:
            break
        if slack > 2e-7 * scales.unit:
            best = Model(reach, level, documents, coefficients, fourth, float(slack))
    return best


def _expand(here: Witness, g: Array, reach: float, level: float, response: Array) -> tuple[list[float], Array, Array]:
    """a_0 to a_3; and for each side theta^2 Tr Q^-1, and n_1 to n_3."""
    position, scales, atoms = here.position, here.position.scales, here.atoms
    x, m, c, q = position.x[position.live], scales.m, position.source_weights, here.probes
    r = atoms.probe(response[0] + response[1])
    linear, quadratic = scales.slopes(x) * g, scales.bends(np.abs(x) + reach * np.abs(g)) * g * g / 2
    terms = np.zeros((4, 2, 2 * m, 2 * m), dtype=response.dtype)
    for term, source in zip(terms, (c * q, linear * q + c * r, quadratic * q + linear * r, quadratic * r), strict=True):
        term[:, :m, :m] = -atoms.combine(source)
    terms[0, :, :m, :m] += here.level * np.eye(m) - SIDES * position.centre
    terms[1, :, :m, :m] += level * np.eye(m) - SIDES * atoms.combine(g)
    terms[0, :, :m, m:] = terms[0, :, m:, :m] = np.eye(m)
    terms[0, :, m:, m:], terms[1, :, m:, m:] = here.transports, response
    inverse = np.linalg.inv(terms[0])
    ratios = inverse @ terms[1:]
    series: list[Array] = [scales.theta**2 * inverse[:, :, :m]]
    for _ in range(3):
        series.append(-(ratios[: len(series)] @ np.array(series[::-1])).sum(axis=0))
    traces = np.einsum("ksii->ks", np.array(series)[:, :, :m]).real
    squares = ratios @ ratios
    norms = np.abs(np.einsum("ksij,ksji->ks", squares, squares)) ** 0.25
    return [here.upper, level + float(traces[1].sum()), *map(float, traces[2:].sum(axis=1))], traces[0], norms


def _fourth_derivative_bound(sizes: Array, norms: Array, h: float) -> float:
    n1, n2, n3 = norms
    room = 1 - (n1 + (n2 + n3 * h) * h) * h
    if not room.min() > 0.1:
        return float("inf")
    first, second, third = (n1 + (2 * n2 + 3 * n3 * h) * h) / room, (2 * n2 + 6 * n3 * h) / room, 6 * n3 / room
    return float(sizes @ ((8 * first * third + 6 * second**2 + 36 * first**2 * second + 24 * first**4) / room))
