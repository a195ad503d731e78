"""A set of atoms A_i = v_i v_i* as a linear map, in floating point."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from certkit.core.linalg import Array, adjoint, gram, leverages, probes

_CHUNK_ENTRIES = 2**16


def single(array: Array) -> Array:
    """The array in single precision."""
    return array.astype(np.complex64 if np.iscomplexobj(array) else np.float32)


@dataclass(frozen=True, eq=False)
class Atoms:
    """`vectors` holds the v_i as rows.

    Sparse input may also give v_i = `transform` a_i, with row i of the sparse `table` the flattened a_i a_i*. A sum or
    a probe then costs O(n + m^3) in place of O(n m^2).
    """

    vectors: Array
    table: Any = None
    transform: Array | None = None

    def __len__(self) -> int:
        return len(self.vectors)

    @property
    def m(self) -> int:
        return int(self.vectors.shape[1])

    @cached_property
    def masses(self) -> Array:
        """Tr A_i."""
        return leverages(self.vectors)

    @cached_property
    def coarse(self) -> "Atoms":
        """The same atoms with faster and rougher products."""
        return self if self.table is not None else Atoms(single(self.vectors))

    def select(self, rows: Array) -> "Atoms":
        vectors = self.vectors[rows]
        if self.table is None or len(vectors) <= 3 * self.m:
            return Atoms(vectors)
        return replace(self, vectors=vectors, table=self.table[rows])

    def scaled(self, multiplicities: Array) -> "Atoms":
        table = None if self.table is None else self.table.multiply(multiplicities[:, None]).tocsr()
        return replace(self, vectors=self.vectors * np.sqrt(multiplicities)[:, None], table=table)

    def combine(self, coefficients: Array) -> Array:
        """The sum of coefficients[i] A_i."""
        if self.transform is not None:
            d = self.transform.shape[1]
            result: Array = self.transform @ (coefficients @ self.table).reshape(d, d) @ adjoint(self.transform)
            return result
        coefficients = coefficients.astype(self.vectors.real.dtype, copy=False)
        first, *rest = (gram(self.vectors[rows], coefficients[rows]) for rows in self._chunks)
        return sum(rest, first)

    def probe(self, matrix: Array) -> Array:
        """Tr(A_i matrix), for a Hermitian matrix."""
        if self.transform is not None:
            result: Array = (self.table @ (adjoint(self.transform) @ matrix @ self.transform).T.ravel()).real
            return result
        matrix = matrix.astype(self.vectors.dtype, copy=False)
        parts = [probes(self.vectors[rows], matrix) for rows in self._chunks]
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    @cached_property
    def _chunks(self) -> list[slice]:
        """Row ranges whose temporaries stay in the cache."""
        size = max(_CHUNK_ENTRIES // max(self.m, 1), 4 * self.m)
        return [slice(start, start + size) for start in range(0, max(len(self), 1), size)]
