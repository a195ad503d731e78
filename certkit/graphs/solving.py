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
        currents = self._balanced(np.random.default_rng(0).standard_normal(graph.vertices) * np.sqrt(graph.degrees))
        before, left, centre = currents, currents, (2 + _GAP) / (2 - _GAP)
        for _ in range(20):  # Chebyshev's recurrence, which is bounded on the eigenvalues from the gap up to 2.
            before, left = left, 2 * centre * left - 4 / (2 - _GAP) * graph.whole(self._by_degrees(left)) - before
        return bool(left @ self._by_degrees(left) < 100 * (currents @ self._by_degrees(currents)))

    @cached_property
    def overshoot(self) -> float:
        """About the largest factor by which it exceeds the true inverse."""
        potentials, size = self(self.graph.normal_currents(0)), 1.0
        for _ in range(16):
            currents = self.graph.whole(potentials)
            size = float(np.sqrt(abs(potentials @ currents))) or 1.0
            potentials = self(currents) / size
        return size

    @cached_property
    def slowness(self) -> float:
        """About the steps in which a random walk mixes: 1 over the normalised Laplacian's least positive eigenvalue."""
        currents = self.graph.normal_currents(0)
        for _ in range(4):
            potentials = self(currents / np.abs(currents).max())
            currents = self._balanced(self.graph.degrees * potentials)
        return float(currents @ self._by_degrees(currents) / (potentials @ self.graph.whole(potentials)))

    def gradients(self, product: Operator, currents: Array, steps: int, residue: float) -> tuple[Array, bool]:
        """Conjugate gradients on a matrix like the Laplacian, until the residual's energy is below `residue`.

        Also whether the matrix was positive in every direction that they took.
        """
        potentials, direction, before = np.zeros(len(currents)), np.zeros(len(currents)), 0.0
        for _ in range(steps):
            guess = self(currents)
            if (size := float(currents @ guess)) <= residue:
                break
            direction = guess + (size / before if before else 0) * direction
            image = product(direction)
            if (curvature := direction @ image) <= 0:
                return potentials, False
            potentials += size / curvature * direction
            currents, before = currents - size / curvature * image, size
        return potentials, True

    def _balanced(self, currents: Array) -> Array:
        """Less a multiple of the degrees in each component, so that they add up to 0 there."""
        members, degrees = self.graph.members, self.graph.degrees
        balanced: Array = currents - degrees * (np.bincount(members, currents) / np.bincount(members, degrees))[members]
        return balanced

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
