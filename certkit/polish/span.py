"""The space that the atoms span. For polynomial and Fourier features or one-hot columns it is small."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from certkit.core.linalg import Array, adjoint, leverages
from certkit.polish.flat import flat_atoms
from certkit.polish.work import full_dimension

BLOCK = 96
# The search gives up beyond this dimension, or where the basis would have more entries than this.
MOST_DIMENSION, MOST_ENTRIES = 700, 2**24
# A longer input is judged by an even sample of this many rows.
SAMPLE = 8192
# A unit atom whose squared distance from the span is below this lies in it.
INSIDE = 1e-11


@dataclass(frozen=True, eq=False)
class Span:
    """The rows of `basis` are orthonormal flat matrices that span the atoms; without it, all matrices count."""

    vectors: Array
    basis: Array | None

    @property
    def dimension(self) -> int:
        return full_dimension(self.vectors) if self.basis is None else len(self.basis)

    @cached_property
    def atoms(self) -> Array:
        """Row i holds the coordinates of A_i."""
        blocks = np.array_split(self.vectors, 1 + len(self.vectors) * full_dimension(self.vectors) // 2**21)
        return np.concatenate([self.narrow(flat_atoms(block)) for block in blocks])

    def narrow(self, flat: Array) -> Array:
        """The coordinates of the projection of a flat matrix, or of each row."""
        return flat if self.basis is None else flat @ self.basis.T

    def widen(self, coordinates: Array) -> Array:
        return coordinates if self.basis is None else coordinates @ self.basis

    def select(self, rows: Array) -> "Span":
        return Span(self.vectors[rows], self.basis)


def _spanning_rows(units: Array, most: int) -> tuple[Array, int] | None:
    """Some rows whose atoms span the rest, and the dimension, unless that exceeds `most`.

    This is a Cholesky factorisation of the atoms' inner products, with a block of pivots at a time.
    """
    rng, n = np.random.default_rng(0), len(units)
    factor, distances, blocks = np.zeros((n, 0)), np.ones(n), []
    while (farthest := distances.max()) > INSIDE:
        block = np.argsort(-distances * rng.random(n))[:BLOCK]
        columns = np.abs(units @ adjoint(units[block])) ** 2 - factor @ factor[block].T
        values, axes = np.linalg.eigh(columns[block])
        # Small pivots would magnify the rounding in rows that are still far away.
        kept = values > 1e-3 * min(farthest, values[-1])
        if not kept.any() or factor.shape[1] + kept.sum() > most:
            return None
        fresh = columns @ (axes[:, kept] / np.sqrt(values[kept]))
        factor, distances = np.hstack([factor, fresh]), distances - leverages(fresh)
        blocks.append(block)
    return np.unique(blocks), factor.shape[1]


def find_span(vectors: Array, most: int = MOST_DIMENSION) -> Span:
    """The atoms' span, if its dimension is at most `most` and well below the number of rows; otherwise everything."""
    full, sample = full_dimension(vectors), vectors[:: 1 + len(vectors) // (SAMPLE + 1)]
    sizes = leverages(sample)
    units = sample[sizes > 1e-200] / np.sqrt(sizes[sizes > 1e-200, None])
    most = min(most, MOST_DIMENSION, MOST_ENTRIES // max(full, 1), int(0.9 * full), int(len(units) / 1.5))
    if most < max(vectors.shape[1], 1) or (found := _spanning_rows(units, most)) is None:
        return Span(vectors, None)
    rows, dimension = found
    return Span(vectors, np.linalg.svd(flat_atoms(units[rows]), full_matrices=False)[2][:dimension])
