"""The terms of the objective. Each is a weighted sum of squares of what the parts hold beyond their shares."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from scipy import sparse

from certkit.core.linalg import Array, adjoint, gram, leverages, probes
from certkit.grouping.units import Quotas

CHUNK = 2048
TINY = 1e-9


class Term(Protocol):
    """`members` is a sparse matrix that sums rows: into units, into parts, or with signs into changes of parts."""

    emphasis: float
    """What the term counts for where every split is tried."""

    def sums(self, members: Any) -> Array:
        """The features of each sum of rows."""

    def residuals(self, members: Any, shares: Array) -> Array:
        """What each part holds, less what it should."""

    def form(self, members: Any, residuals: Array) -> tuple[Array, Array]:
        """The inner products of some units with each other, and of the residuals with them."""

    def refit(self, residuals: Array, weights: Array) -> None:
        """Weigh the features anew, knowing what a search has left."""

    def score(self, residuals: Array, shares: Array) -> float:
        """The logarithm of the imbalance as people measure it: mostly by the worst feature and the worst parts."""


def _beyond_shares(sums: Array, shares: Array) -> Array:
    result: Array = sums - np.multiply.outer(shares, sums.sum(axis=0))
    return result


def _softened(gaps: Array) -> float:
    """The logarithm of the largest gap, with some regard for the others in case that one cannot be closed."""
    return float(0.8 * np.log(gaps.max()) + 0.2 * np.log(gaps).mean())


@dataclass(eq=False)
class Linear:
    """Features that `of` computes for any rows, so that they are never all held.

    A feature whose energy stays above `patience` is held up by heavy rows. Its weight is lowered
    until it no longer pulls the other rows out of shape.
    """

    of: Callable[[Array], Array]
    weight: float
    patience: float = np.inf
    floor: float = 0.0
    """A gap between sums that is too small to matter."""
    euclidean: bool = False
    relief: Array | float = 1.0
    emphasis: float = 1.0

    def sums(self, members: Any) -> Array:
        return sum((self._sums(members, start) for start in range(CHUNK, members.nnz, CHUNK)), self._sums(members, 0))

    def _sums(self, members: Any, start: int) -> Array:
        rows, signs = members.indices[start : start + CHUNK], members.data[start : start + CHUNK].astype(np.float32)
        entries = (signs, np.arange(len(rows)), np.clip(members.indptr - start, 0, len(rows)))
        result: Array = sparse.csr_array(entries, shape=(members.shape[0], len(rows))) @ self.of(rows)
        return result.astype(float)

    def residuals(self, members: Any, shares: Array) -> Array:
        return _beyond_shares(self.sums(members), shares)

    def form(self, members: Any, residuals: Array) -> tuple[Array, Array]:
        roots = np.sqrt(self.weight * self.relief)
        features = (self.sums(members) * roots).astype(np.float32)
        return features @ features.T, (residuals * roots).astype(np.float32) @ features.T

    def refit(self, residuals: Array, weights: Array) -> None:
        energies = self.weight * (weights @ residuals**2) / (len(weights) - 1)
        self.relief = 1 / (1 + energies / self.patience)

    def score(self, residuals: Array, shares: Array) -> float:
        means = residuals / shares[:, None] / len(shares)
        if self.euclidean:
            return float(np.log(leverages(means).max() + TINY))
        return _softened(np.ptp(means, axis=0) + self.floor)


@dataclass(eq=False)
class Quadratic:
    """The outer products of `vectors`, in the Frobenius norm. `patience` acts on directions as `Linear`'s does."""

    vectors: Array
    weight: float
    patience: float = np.inf
    lens: Array | None = None
    emphasis: float = 1.0

    def sums(self, members: Any) -> Array:
        spans = map(slice, members.indptr, members.indptr[1:])
        return np.array([gram(self.vectors[members.indices[span]], members.data[span]) for span in spans])

    def residuals(self, members: Any, shares: Array) -> Array:
        return _beyond_shares(self.sums(members), shares)

    def form(self, members: Any, residuals: Array) -> tuple[Array, Array]:
        rows, starts = self.vectors[members.indices], members.indptr[:-1]
        if self.lens is not None:
            rows, residuals = rows @ self.lens.T, self.lens @ residuals @ self.lens
        fields = np.add.reduceat([probes(rows, residual) for residual in residuals], starts, axis=1)
        if len(rows) ** 2 > len(starts) ** 2 * rows.shape[1]:
            atoms = np.array([gram(group, np.ones(len(group))).ravel() for group in np.split(rows, starts[1:])])
            return self.weight * (atoms @ adjoint(atoms)).real, self.weight * fields
        products = np.abs(rows @ adjoint(rows)) ** 2
        if len(rows) > len(starts):
            products = np.add.reduceat(np.add.reduceat(products, starts), starts, axis=1)
        return self.weight * products, self.weight * fields

    def refit(self, residuals: Array, weights: Array) -> None:
        values, directions = np.linalg.eigh(np.tensordot(weights, residuals @ residuals, 1))
        energies = self.weight * values.clip(0) / (len(weights) - 1)
        self.lens = (directions * (1 + energies / self.patience) ** -0.25) @ adjoint(directions)

    def score(self, residuals: Array, shares: Array) -> float:
        size = np.linalg.norm(residuals / shares[:, None, None])
        return float(0.8 * np.log(self.error(residuals, shares) + TINY) + 0.2 * np.log(size + TINY))

    @staticmethod
    def error(residuals: Array, shares: Array) -> float:
        return float(np.abs(np.linalg.eigvalsh(residuals / shares[:, None, None])).max())


@dataclass(eq=False)
class Counts:
    """Counts of rows, each aimed at the middle of its quota, so that all counts within a tight quota cost the same.

    A count that is still outside its quota at a refit gains weight, up to `most`.
    """

    quotas: Quotas
    weight: Array
    most: Array | float
    emphasis: float = 4.0

    def coarsen(self, members: Any) -> None:
        """Counts that move by whole clusters cannot come within a row, and must not outweigh all else in trying."""
        tallies, sizes = members @ self.quotas.tallies, members.sum(axis=1)
        rates = self.quotas.totals / sizes.sum()
        # The mean square by which a cluster's count differs from what its size would give.
        squares = (tallies.power(2).sum(axis=0) - 2 * rates * (sizes @ tallies) + rates**2 * (sizes @ sizes)) / len(
            sizes
        )
        grain = squares.clip(1) ** (2 / 3)
        self.weight, self.most = self.weight / grain, self.most / grain**2

    def sums(self, members: Any) -> Array:
        result: Array = (members @ self.quotas.tallies).toarray()
        return result

    def residuals(self, members: Any, shares: Array) -> Array:
        result: Array = self.sums(members) - (self.quotas.low + self.quotas.high) / 2
        return result

    def form(self, members: Any, residuals: Array) -> tuple[Array, Array]:
        tallies = members @ self.quotas.tallies
        weighted = tallies @ sparse.diags_array(self.weight)
        return (weighted @ tallies.T).toarray(), (weighted @ residuals.T).T

    def excess(self, residuals: Array) -> Array:
        return self.quotas.excess(residuals + (self.quotas.low + self.quotas.high) / 2)

    def refit(self, residuals: Array, weights: Array) -> None:
        missed = self.excess(residuals).any(axis=0)
        self.weight = np.where(missed, np.minimum(2 * self.weight, np.maximum(self.most, self.weight)), self.weight)

    def score(self, residuals: Array, shares: Array) -> float:
        return float(2 * np.log1p(self.excess(residuals).sum()))
