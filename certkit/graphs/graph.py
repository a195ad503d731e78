"""A graph in floats, as the search holds it: its Laplacians, its components and its spanning forests."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from certkit.core.linalg import Array
from certkit.core.problem import Problem

Operator = Callable[[Array], Array]

WIDEST_SPREAD = 1e20
"""Past this, one float a vertex cannot hold the differences along light and heavy edges alike."""
NARROW = 1e4
"""A ratio of weights that needs no care."""
_NEGLIGIBLE = 1e-18
"""An edge that is so much lighter than a path between its ends is raised to this share, before it underflows."""
_WIDEST_GAP = 1e7
"""Parts that are joined by edges so much lighter than their own hardly feel each other. More would change little."""


@dataclass(frozen=True, eq=False)
class Graph:
    """The edges of positive weight and the vertices that they meet, numbered so that neighbours lie close in memory."""

    ends: Array
    weights: Array
    """The true weights, but with wide gaps between their scales narrowed: the solver would lose so weak a cut."""
    true_weights: Array
    """The largest is 1."""
    labels: Array
    """Each edge's row in the problem."""
    columns: Array
    """Each vertex's column in the problem."""
    spread: float = 1.0
    """The edges of weight 1/spread or more connect whatever the graph connects."""

    @classmethod
    def of(cls, problem: Problem) -> "Graph":
        assert problem.columns is not None
        weights = _relative(problem.weight_numerators)
        labels = np.flatnonzero(weights)
        ends = problem.columns[labels].astype(np.int32)
        links = _adjacency(ends, np.ones(len(ends), dtype=bool), problem.d)
        columns = csgraph.reverse_cuthill_mckee(links, symmetric_mode=True)
        columns = columns[np.diff(links.indptr)[columns] > 0]
        places = np.zeros(problem.d, dtype=np.int32)
        places[columns] = np.arange(len(columns))
        ends = np.column_stack([pick(*places[ends.T]) for pick in (np.minimum, np.maximum)])
        order = np.argsort(_keys(ends), kind="stable")
        weights = weights[labels[order]]
        graph = cls(ends[order], weights, weights, labels[order], columns, float(1 / weights.min(initial=1)))
        return graph if graph.spread <= NARROW else graph._narrowed()

    def _narrowed(self) -> "Graph":
        """Each weight is scaled as the lightest that is no lighter in the heaviest spanning forest."""
        scales = np.unique(self.weights[self.forest(np.argsort(-self.weights, kind="stable"))])
        gaps = np.maximum(np.append(scales[1:] / scales[:-1], 1) / _WIDEST_GAP, 1)
        lifts, above = np.cumprod(gaps[::-1])[::-1], np.searchsorted(scales, self.weights)
        weights = np.maximum(self.weights, scales[above] * _NEGLIGIBLE) * lifts[above]
        return replace(self, weights=weights, spread=float(1 / (scales[0] * lifts[0])))

    def __len__(self) -> int:
        return len(self.ends)

    @property
    def vertices(self) -> int:
        return len(self.columns)

    @cached_property
    def degrees(self) -> Array:
        return self.at_vertices(self.weights)

    @cached_property
    def members(self) -> Array:
        """Each vertex's component."""
        return self.components(np.ones(len(self), dtype=bool))

    @property
    def rank(self) -> int:
        """The fewest edges that connect whatever the graph connects."""
        return self.vertices - int(self.members.max(initial=-1)) - 1

    @cached_property
    def incidence(self) -> Any:
        """The sparse matrix that takes a value at each vertex to its difference along each edge."""
        starts, signs = np.arange(0, 2 * len(self) + 1, 2, dtype=np.int32), np.tile([1.0, -1.0], len(self))
        return sparse.csr_array((signs, self.ends.ravel(), starts), shape=(len(self), self.vertices))

    @cached_property
    def whole(self) -> Operator:
        """The product with the graph's own Laplacian, L."""
        return self.laplacian(np.ones(len(self)))

    @cached_property
    def _injection(self) -> Any:
        return (sparse.diags_array(np.sqrt(self.weights)) @ self.incidence).T

    def currents(self, rng: np.random.Generator) -> Array:
        """Random values on the vertices, whose covariance is L."""
        bits = np.unpackbits(np.frombuffer(rng.bytes(len(self) // 8 + 1), np.uint8), count=len(self))
        currents: Array = self._injection @ (2 * bits.view(np.int8) - 1)
        return currents

    def normal_currents(self, seed: int) -> Array:
        """The same, but slower, and never by chance at right angles to a direction."""
        currents: Array = self._injection @ np.random.default_rng(seed).standard_normal(len(self))
        return currents

    def at_vertices(self, values: Array) -> Array:
        """The sum, at each vertex, of its edges' values."""
        first, second = (np.bincount(end, values, self.vertices) for end in self.ends.T)
        total: Array = first + second
        return total

    def shares(self) -> Array:
        """Each edge's weight, as a share of the degree at either end."""
        shares: Array = self.weights[:, None] / self.degrees[self.ends]
        return shares

    def components(self, kept: Array) -> Array:
        """Each vertex's component, from 0, if only some edges are kept."""
        ends = self.ends[kept]
        links = sparse.csr_array((np.ones(len(ends), dtype=bool), tuple(ends.T)), shape=(self.vertices,) * 2)
        members: Array = csgraph.connected_components(links, directed=False)[1]
        return members

    def forest(self, order: Array) -> Array:
        """The edges of `order` that close no cycle with earlier ones."""
        ends = self.ends[order]
        firsts = np.unique(_keys(ends), return_index=True)[1]  # The matrix would add up parallel edges.
        ranks = sparse.csr_array((firsts + 1.0, tuple(ends[firsts].T)), shape=(self.vertices,) * 2)
        forest: Array = order[csgraph.minimum_spanning_tree(ranks).data.astype(int) - 1]
        return forest

    def matrix(self, factors: Array) -> Any:
        """The Laplacian whose weights are multiplied by `factors`."""
        weights = factors * self.weights
        kept = np.flatnonzero(weights)
        links = _adjacency(self.ends[kept], weights[kept], self.vertices)
        return (sparse.diags_array(links.sum(axis=1)) - links).tocsr()

    def laplacian(self, factors: Array) -> Operator:
        """The product with that matrix. If its diagonal would round away a light edge, differences are taken first."""
        if self.spread <= NARROW:
            matrix = self.matrix(factors)
            return lambda values: matrix @ values
        weights, incidence, outflow = factors * self.weights, self.incidence, self.incidence.T
        return lambda values: outflow @ (weights * (incidence @ values))


def _relative(numerators: list[int]) -> Array:
    """As shares of the largest. None that is positive becomes 0."""
    largest = max(numerators) or 1
    if largest.bit_length() < 900:
        return np.asarray(np.array(numerators, dtype=float) / float(largest))
    return np.array([max(numerator / largest, 1e-280) if numerator else 0.0 for numerator in numerators])


def _keys(ends: Array) -> Array:
    keys: Array = ends[:, 0].astype(np.int64) << 32 | ends[:, 1]
    return keys


def _adjacency(ends: Array, weights: Array, vertices: int) -> Any:
    one_way = sparse.csr_array((weights, tuple(ends.T)), shape=(vertices, vertices))
    return one_way + one_way.T
