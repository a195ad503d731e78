"""As few edges of a small graph as stay within a given error, by annealing inside a barrier.

The weights never leave the set where (1 - error) L < L_w < (1 + error) L, so every block can be given the same error.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse import csgraph

from certkit.core.linalg import Array
from certkit.core.problem import Problem

_PRICES = (0.2, 2.0, 7.0)
"""What an edge costs, in units of the barrier's logarithm: at a cold start, at a warm start, and at the end."""
_HEAT = 0.35
"""The noise on a price, as a share of it. It falls to a fifth of this."""
_LEAST_GAIN = 0.015
"""A weight is tuned only if that gains this share of an edge's price."""
_REFRESH = 10
"""The sweeps between two inversions in double precision."""
_NEGLIGIBLE = 2.0**-30
"""A smaller coordinate is left out, before single precision makes its square subnormal and slow."""


@dataclass(frozen=True, eq=False)
class Edges:
    """A graph, with the binary logarithm of each weight, since a weight itself may be beyond floats."""

    ends: Array
    logarithms: Array

    @classmethod
    def of(cls, graph: Problem) -> "Edges":
        assert graph.columns is not None
        logarithms = [math.log2(w.numerator) - math.log2(w.denominator) if w else -math.inf for w in graph.weights]
        return cls(graph.columns, np.array(logarithms))

    def __len__(self) -> int:
        return len(self.ends)

    def select(self, labels: Array) -> "Edges":
        return Edges(np.unique(self.ends[labels], return_inverse=True)[1].reshape(-1, 2), self.logarithms[labels])


def with_margin(error: float) -> float:
    """The error to prune to, so that rounded weights and a padded claim stay within `error`."""
    return max(error * (1 - 1e-4) - 1e-9, error / 2)


def prune(edges: Edges, start: Array | None, error: float, sweeps: int, warm: bool, seed: int) -> Array:
    """Weights with few nonzeros, whose error is below `error`. If the start is `warm`, it is nearly good already."""
    from certkit.thinning.kernel import sweep

    rng = np.random.default_rng([seed, len(edges), sweeps])
    rows = _tree_coordinates(edges)
    order = rng.permutation(np.flatnonzero(np.diff(rows.indptr)))
    result, rows = np.zeros(len(edges)), rows[order]
    if not len(order):
        return result
    pencil = _Pencil(rows)
    weights = np.ones(len(order)) if start is None else pencil.inside(start[order], error)
    compact = rows.indptr.astype(np.uint32), rows.indices.astype(np.uint32), rows.data.astype(np.float32)
    best, image = weights.copy(), np.zeros(rows.shape[1], dtype=np.float32)
    safe, inverses = best, None
    for index, progress in enumerate(np.linspace(0, 1, sweeps)):
        if index % _REFRESH == 0 and (inverses := pencil.inverses(weights, error)) is None:
            weights = safe.copy()  # Single precision let them slip through the barrier.
            inverses = pencil.inverses(weights, error)
        if inverses is None:
            break
        if index % _REFRESH == 0:
            safe = weights.copy()
        price = _PRICES[warm] + (_PRICES[2] - _PRICES[warm]) * progress
        noise = _HEAT * (1 - 0.8 * progress) * rng.logistic(size=len(order))
        prices = np.exp(price * (1 + noise).clip(-9, 9))
        sweep(compact, inverses, weights, prices, 1 + _LEAST_GAIN * price, image)
    found = weights if pencil.inverses(weights, error) is not None else safe
    best = min(best, found, key=np.count_nonzero)
    result[order] = 1 if best.all() else pencil.centred(best, error)
    return result


class _Pencil:
    """The weighted sum of some rows' outer products, beside their plain sum."""

    def __init__(self, rows: Any) -> None:
        self._rows, self._columns = rows, rows.T.tocsr()
        self._whole = self._sum(np.ones(rows.shape[0]))

    def inverses(self, weights: Array, error: float) -> Array | None:
        """The inverses of the slacks above and below, or None if one of them is not positive."""
        deviation, result = self._sum(weights - 1), []
        for side in (-1, 1):
            factor, failed = linalg.lapack.dpotrf(error * self._whole + side * deviation, lower=True)
            if failed or not np.isfinite(factor).all():
                return None
            lower = linalg.lapack.dpotri(factor, lower=True)[0]
            result.append(lower + np.tril(lower, -1).T)
        return np.array(result, dtype=np.float32, order="C")

    def inside(self, weights: Array, error: float) -> Array:
        """The weights, or if they are not inside the barrier, a point that is, on the way from them to all ones."""
        reached = float(np.abs(self._extremes(weights) - 1).max())
        return weights.copy() if reached < error else 1 + (weights - 1) * (0.8 * error / reached)

    def centred(self, weights: Array, error: float) -> Array:
        """The multiple that has the least error, with only as many digits as matter."""
        digits = 6 - math.floor(math.log10(error))
        scaled: Array = weights * (2 / self._extremes(weights).sum())
        scaled[scaled > 0] = [float(f"{weight:.{digits}g}") for weight in scaled[scaled > 0].tolist()]
        return scaled

    def _extremes(self, weights: Array) -> Array:
        values: Array = linalg.eigh(self._sum(weights), self._whole, eigvals_only=True)[[0, -1]]
        return values

    def _sum(self, weights: Array) -> Array:
        scaled = self._columns.copy()
        scaled.data *= weights[scaled.indices]
        result: Array = (scaled @ self._rows).toarray()
        return result


def first_forest(ends: Array, order: Array, vertices: int) -> Array:
    """The edges of `order` that close no cycle with earlier ones."""
    places = tuple(ends[order].T.astype(np.int32))
    ranks = sparse.csr_array((np.arange(1.0, len(order) + 1), places), shape=(vertices, vertices))
    forest: Array = order[csgraph.minimum_spanning_tree(ranks).data.astype(int) - 1]
    return forest


def _tree_coordinates(edges: Edges) -> Any:
    """Each edge as the path between its ends in a heavy, shallow spanning forest, whose own edges are unit vectors.

    No edge is much heavier than one on its path. So the Laplacian is well conditioned, however the weights spread.
    """
    n, d = len(edges), int(edges.ends.max()) + 1
    positive = np.flatnonzero(np.isfinite(edges.logarithms))
    ends, logarithms = edges.ends[positive], edges.logarithms[positive]
    degrees = np.bincount(ends.ravel(), minlength=d)[ends].T
    classes = np.floor((logarithms.max(initial=-np.inf) - logarithms) / 4)
    order = np.lexsort((-degrees.min(axis=0), -degrees.max(axis=0), classes))
    forest = first_forest(ends, order, d)
    # Row v of `sides` is the signed path to v from the root of its tree.
    sides, component = np.zeros((d, len(forest)), dtype=np.int8), np.arange(d)
    for index, (one, other) in enumerate(ends[forest].tolist()):
        moved = component == component[other]
        sides[moved] += sides[one] - sides[other]
        sides[moved, index] = 1
        component[moved] = component[one]
    paths = sides[ends[:, 0]] - sides[ends[:, 1]]
    row, column = np.nonzero(paths)
    values = paths[row, column] * np.exp2((logarithms[row] - logarithms[forest][column]) / 2)
    kept = np.abs(values) > _NEGLIGIBLE
    return sparse.csr_array((values[kept], (positive[row[kept]], column[kept])), shape=(n, len(forest)))
