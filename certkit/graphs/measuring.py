"""The extremes of x'L_w x / x'L x, for the Laplacian L_w of a reweighting. They are found, and not proved."""

from dataclasses import dataclass

import numpy as np

from certkit.core.linalg import Array
from certkit.graphs.graph import Graph, Operator
from certkit.graphs.solving import Solver, factored

ROUGH, FINE = 1e-2, 3e-4
"""Tolerances: a side is done once a window of iterations has moved it by less than this share of the error."""
_WINDOW = 12
_MOST_ITERATIONS = 1500
_WEAK = 0.2
"""Below this quotient, the least is sought with the reweighting's own factor, and to a share of itself."""


@dataclass(frozen=True, eq=False)
class Extreme:
    quotient: float
    potentials: Array

    @classmethod
    def at(cls, graph: Graph, factors: Array, potentials: Array) -> "Extreme":
        energies = graph.weights * (graph.incidence @ potentials) ** 2
        return cls(float(energies @ factors / total) if (total := energies.sum()) else 1.0, potentials)

    @property
    def error(self) -> float:
        return abs(self.quotient - 1)


@dataclass(frozen=True, eq=False)
class Range:
    least: Extreme
    most: Extreme

    @property
    def worst(self) -> Extreme:
        return max(self.least, self.most, key=lambda extreme: extreme.error)

    @property
    def centre(self) -> float:
        return (self.most.quotient + self.least.quotient) / 2

    @property
    def centred_error(self) -> float:
        """The error once the reweighting is divided by `centre`. No other multiple has less."""
        return self.most.quotient / self.centre - 1


def measure(solver: Solver, factors: Array, tolerance: float, start: Range | None = None, seed: int = 0) -> Range:
    """Both quotients are attained, so the true range is no narrower."""
    graph = solver.graph
    product, noise = graph.laplacian(factors), solver(graph.normal_currents(seed))

    def climb(side: int, potentials: Array, inverse: Operator, origin: float) -> Extreme:
        return Extreme.at(graph, factors, _climb(side, product, graph.whole, inverse, potentials, tolerance, origin))

    most = climb(1, start.most.potentials if start else noise, solver, 1)
    members = graph.components(factors > 0)
    if len(cut := np.flatnonzero(np.subtract(*members[graph.ends.T]))):
        return Range(Extreme(0.0, (members == members[graph.ends[cut[0], 0]]).astype(float)), most)
    least = climb(-1, start.least.potentials if start else noise, solver, 1)
    if least.quotient < _WEAK:
        least = min(least, climb(-1, noise, factored(graph, factors), 0), key=lambda extreme: extreme.quotient)
    return Range(least, most)


def is_within(solver: Solver, factors: Array, error: float) -> bool:
    """Whether a new random start finds no quotient beyond 1 ± error. A measure may stop short of a lone direction."""
    graph = solver.graph
    slacks = (graph.laplacian(error + side * (factors - 1)) for side in (-1, 1))
    return all(solver.gradients(slack, graph.normal_currents(2**32), _MOST_ITERATIONS, 1e-7)[1] for slack in slacks)


def _climb(
    side: int, above: Operator, below: Operator, inverse: Operator, start: Array, tolerance: float, origin: float
) -> Array:
    """LOBPCG on one vector: the best in the span of the vector, its solved residual and its last step.

    Each is held with its two products. Progress is relative to the quotient's distance from `origin`.
    """
    span = np.zeros((3, 3, len(start)))
    span[0] = start, above(start), below(start)
    values = []
    for _ in range(_MOST_ITERATIONS):
        vector, top, bottom = span[0]
        values.append(value := float(vector @ top / (vector @ bottom)))
        if len(values) > _WINDOW and side * (value - values[-1 - _WINDOW]) <= tolerance * abs(value - origin) + 1e-14:
            break
        residual = top - value * bottom
        direction = inverse(residual)
        if direction @ residual <= 1e-18 * value**2 * (vector @ bottom):  # What is left is rounding.
            break
        span[1] = direction, above(direction), below(direction)
        tops, bottoms = (span[:, 0] @ span[:, kind].T for kind in (1, 2))
        sizes = bottoms.diagonal()
        scales = (sizes > 1e-20 * sizes[0]) / np.sqrt(np.maximum(sizes, 1e-20 * sizes[0]))
        lengths, axes = np.linalg.eigh(bottoms * np.outer(scales, scales))
        basis = scales[:, None] * axes[:, lengths > 1e-8] / np.sqrt(lengths[lengths > 1e-8])
        mix = basis @ np.linalg.eigh(side * basis.T @ tops @ basis)[1][:, -1]
        span[2] = mix[1] * span[1] + mix[2] * span[2]
        span[0] = mix[0] * span[0] + span[2]
    best: Array = span[0, 0].copy()
    return best
