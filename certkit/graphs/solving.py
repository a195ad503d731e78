"""Rough inverses of a graph's Laplacian."""

import warnings
from dataclasses import dataclass
from functools import cached_property

import approx_chol
import numpy as np

from certkit.core.linalg import Array
from certkit.graphs.graph import Graph, Operator

_GAP = 0.3
"""A graph mixes if its normalised Laplacian has no eigenvalue between 0 and about this."""


@dataclass(frozen=True, eq=False)
class Solver:
    """Calling it applies the inverse of the Laplacian, within a factor of about two."""

    graph: Graph

    def __call__(self, currents: Array) -> Array:
        return self._by_degrees(currents) if self.mixes else self._factor(currents)

    @cached_property
    def mixes(self) -> bool:
        """Whether the graph is an expander. Its factor would fill in, and the degrees do as well."""
        graph = self.graph
        currents = np.random.default_rng(0).standard_normal(graph.vertices) * np.sqrt(graph.degrees)
        sums = np.bincount(graph.members, currents) / np.bincount(graph.members, graph.degrees)
        currents -= graph.degrees * sums[graph.members]
        before, left, centre = currents, currents, (2 + _GAP) / (2 - _GAP)
        for _ in range(20):  # Chebyshev's recurrence, which is bounded on the eigenvalues from the gap up to 2.
            before, left = left, 2 * centre * left - 4 / (2 - _GAP) * graph.whole(self._by_degrees(left)) - before
        return bool(left @ self._by_degrees(left) < 100 * (currents @ self._by_degrees(currents)))

    @cached_property
    def overshoot(self) -> float:
        """About the largest factor by which it exceeds the true inverse."""
        potentials, size = self(self.graph.currents(np.random.default_rng(0))), 1.0
        for _ in range(16):
            currents = self.graph.whole(potentials)
            size = float(np.sqrt(abs(potentials @ currents))) or 1.0
            potentials = self(currents) / size
        return size

    def refined(self, currents: Array) -> Array:
        """The true inverse, within a few per cent, by conjugate gradients."""
        potentials, direction, residual = np.zeros(len(currents)), np.zeros(len(currents)), currents
        first = before = 0.0
        for _ in range(4):
            guess = self(residual)
            size = float(residual @ guess)
            direction = guess + (size / before if before else 0) * direction
            image = self.graph.whole(direction)
            if size <= 1e-8 * first or (curvature := direction @ image) <= 0:
                break
            potentials, residual = potentials + size / curvature * direction, residual - size / curvature * image
            first, before = first or size, size
        return potentials

    @cached_property
    def _factor(self) -> Operator:
        return factored(self.graph, np.ones(len(self.graph)))

    def _by_degrees(self, currents: Array) -> Array:
        potentials: Array = currents / self.graph.degrees
        return potentials


def factored(graph: Graph, factors: Array) -> Operator:
    """Solving with an approximate Cholesky factor of the Laplacian whose weights are multiplied by `factors`."""
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # That a small part is not exact.
        return approx_chol.factorize(graph.matrix(factors), approx_chol.Config(seed=0)).solve
