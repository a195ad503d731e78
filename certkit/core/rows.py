"""A problem's weighted rows, a chunk at a time, as whole numbers or as floats of a safe size."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from certkit.core.integers import exponents, floats
from certkit.core.linalg import Array, row_chunks
from certkit.core.problem import Problem
from certkit.core.rank import interleaved

_NOTHING = -(2**28)
"""The binary exponent that stands for zero."""


@dataclass(frozen=True, eq=False)
class Rows:
    """Row i is sqrt(w_i) N_i on the columns `kept`, where sqrt(w_i) = roots[i] 2^powers[i], with a root near 1."""

    problem: Problem
    roots: Array
    powers: Array
    kept: Array

    @classmethod
    def of(cls, problem: Problem) -> "Rows":
        """Equal weights are mostly one object, and hashing a fraction is slow, so they are grouped by identity."""
        identities = np.fromiter(map(id, problem.weights), np.uintp, problem.n)
        _, firsts, kinds = np.unique(identities, return_index=True, return_inverse=True)
        known = np.array([_root(problem.weights[first]) for first in firsts.tolist()]).reshape(-1, 2)
        return cls(problem, known[kinds, 0], known[:, 1].astype(np.int32)[kinds], np.arange(problem.d))

    @property
    def fold(self) -> int:
        """The real numbers in one entry."""
        return 1 if self.problem.imag is None else 2

    @property
    def chunks(self) -> list[slice]:
        return row_chunks(self.problem.n, self.problem.d)

    def whole(self, chunk: slice) -> Array:
        """The numerators, with real and imaginary parts interleaved."""
        real, imag = self._spread(self.problem.real, chunk), self.problem.imag
        return real if imag is None else interleaved(real, self._spread(imag, chunk))

    def scaled(self, chunk: slice, sizes: Array) -> Array:
        """Real or complex floats, with column j divided by 2^sizes[j]."""
        powers = self._shared(self.powers[chunk])[:, None] - np.repeat(sizes, self.fold).astype(np.int32)
        return self.weighted(chunk, floats(self.whole(chunk), powers))

    def weighted(self, chunk: slice, values: Array) -> Array:
        """Interleaved floats times the roots, as real or complex rows."""
        roots = self.roots[chunk, None]
        values = values if (roots == 1).all() else values * roots
        return values if self.fold == 1 else np.ascontiguousarray(values).view(complex)

    def largest_exponents(self) -> Array:
        """For each column, about the binary exponent of its largest entry."""
        largest = np.full(self.fold * len(self.kept), _NOTHING)
        for chunk in self.chunks:
            whole, powers = self.whole(chunk), self._shared(self.powers[chunk])
            if len(powers) == 1:
                whole = np.stack([whole.max(axis=0), whole.min(axis=0)])
            found = np.where(whole != 0, exponents(whole) + powers[:, None], _NOTHING)
            largest = np.maximum(largest, found.max(axis=0))
        result: Array = largest.reshape(-1, self.fold).max(axis=1)
        return np.where(result > _NOTHING // 2, result, 0)

    def is_sparse(self) -> bool:
        """Whether the rows' outer products are mostly zero, going by a sample."""
        sample = self.whole(slice(None, None, 1 + self.problem.n // 1000))
        counts = np.count_nonzero(sample != 0, axis=1)
        return bool(40 * (counts**2).mean() < sample.shape[1] ** 2)

    def outer_table(self, sizes: Array) -> Any:
        """The sparse matrix whose row i is the flattened outer product of scaled row i."""
        from scipy import sparse

        matrix = sparse.vstack([sparse.coo_array(self.scaled(chunk, sizes)) for chunk in self.chunks]).tocoo()
        (n, d), entries = matrix.shape, matrix.nnz
        ownership = sparse.csr_array((np.ones(entries), (matrix.row, np.arange(entries))), shape=(n, entries))
        left, right = (ownership.T @ ownership).nonzero()  # Every pair of entries in one row.
        columns = matrix.col[left].astype(np.int64) * d + matrix.col[right]
        values = matrix.data[left] * matrix.data[right].conj()
        return sparse.csr_array((values, (matrix.row[left], columns)), shape=(n, d * d))

    def _spread(self, entries: Array, chunk: slice) -> Array:
        rows = entries[chunk]
        if self.problem.columns is not None:
            rows = np.zeros((len(rows), self.problem.d), dtype=entries.dtype)
            np.put_along_axis(rows, self.problem.columns[chunk], entries[chunk], axis=1)
        return rows if len(self.kept) == self.problem.d else rows.take(self.kept, axis=1)

    @staticmethod
    def _shared(powers: Array) -> Array:
        return powers[:1] if (powers == powers[0]).all() else powers


def _root(weight: Fraction) -> tuple[float, int]:
    """A square root as a float near 1 and a power of two, so that no weight overflows or vanishes."""
    numerator, denominator = weight.as_integer_ratio()
    if not numerator:
        return 0.0, _NOTHING
    power = (numerator.bit_length() - denominator.bit_length()) // 2
    return math.sqrt((numerator << max(-2 * power, 0)) / (denominator << max(2 * power, 0))), power
