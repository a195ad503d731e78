"""A set of atoms A_i = v_i v_i* as a linear map, in floating point."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from certkit.core.linalg import Array, adjoint, gram, leverages, probes, row_chunks

_WORTH_SHARING = 2**21
"""A selection of fewer entries than this is copied."""


def single(array: Array) -> Array:
    """The array in single precision."""
    return array.astype(np.complex64 if np.iscomplexobj(array) else np.float32)


class Atoms:
    """`vectors` holds the v_i as rows.

    Sparse input may also give v_i = `transform` a_i, with row i of the sparse `table` the flattened a_i a_i*. A sum or
    a probe then costs O(n + m^3) in place of O(n m^2).
    """

    def __init__(self, vectors: Array, table: Any = None, transform: Array | None = None) -> None:
        self._stored, self.table, self.transform = vectors, table, transform

    def __len__(self) -> int:
        return len(self._stored)

    @property
    def vectors(self) -> Array:
        return self._stored

    @property
    def m(self) -> int:
        return int(self._stored.shape[1])

    @property
    def rank_one(self) -> bool:
        """Whether each label has one row of `vectors`."""
        return True

    @cached_property
    def masses(self) -> Array:
        """Tr A_i."""
        return leverages(self._stored)

    @cached_property
    def coarse(self) -> "Atoms":
        """The same atoms with faster and rougher products."""
        return self if self.table is not None else Atoms(single(self._stored))

    def dense(self) -> "Atoms":
        """The same atoms without their sparse shortcut, which is less accurate."""
        return self if self.table is None else Atoms(self._stored)

    def select(self, rows: Array) -> "Atoms":
        """The atoms of some labels, given as indices or as a mask."""
        rows = np.flatnonzero(rows) if rows.dtype == bool else rows
        if len(rows) == len(self) and (rows == np.arange(len(rows))).all():
            return self
        if self.table is not None and len(rows) > 3 * self.m:
            return _Selection(self, rows)
        if 4 * len(rows) > len(self) and len(rows) * self.m > _WORTH_SHARING:
            return _Selection(self.dense(), rows)
        return Atoms(self._stored[rows])

    def scaled(self, multiplicities: Array) -> "Atoms":
        table = None if self.table is None else self.table.multiply(multiplicities[:, None]).tocsr()
        return Atoms(self.vectors * np.sqrt(multiplicities)[:, None], table, self.transform)

    def clustered(self, owner: Array) -> "Atoms":
        """Atoms whose labels are clusters, each with the sum of its rows' atoms. `owner` numbers them from 0."""
        return _Clusters(self, owner, int(owner.max(initial=-1)) + 1)

    def combine(self, coefficients: Array) -> Array:
        """The sum of coefficients[i] A_i."""
        if self.transform is not None:
            d = self.transform.shape[1]
            result: Array = self.transform @ (coefficients @ self.table).reshape(d, d) @ adjoint(self.transform)
            return result
        coefficients = coefficients.astype(self._stored.real.dtype, copy=False)
        terms = (gram(block, coefficients[rows]) for rows, block in self._blocks())
        return sum(terms, next(terms))

    def probe(self, matrix: Array) -> Array:
        """Tr(A_i matrix), for a Hermitian matrix."""
        if self.transform is not None:
            result: Array = (self.table @ (adjoint(self.transform) @ matrix @ self.transform).T.ravel()).real
            return result
        matrix = matrix.astype(self._stored.dtype, copy=False)
        parts = [probes(block, matrix) for _, block in self._blocks()]
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    def components(self, axes: Array, coefficients: Array) -> Array:
        """A matrix R with R* R = axes* (the sum of coefficients[i] A_i) axes, found without squaring anything."""
        return np.vstack([block.conj() @ axes * np.sqrt(coefficients[rows])[:, None] for rows, block in self._blocks()])

    def _blocks(self) -> Iterator[tuple[slice, Array]]:
        return ((rows, self._stored[rows]) for rows in row_chunks(len(self), self.m))


class _Selection(Atoms):
    """Many of the labels of `whole`, whose vectors it shares."""

    def __init__(self, whole: Atoms, rows: Array) -> None:
        super().__init__(whole.vectors, None if whole.table is None else whole.table[rows], whole.transform)
        self._whole, self._rows = whole, rows

    def __len__(self) -> int:
        return len(self._rows)

    @property
    def vectors(self) -> Array:
        """A new copy at each call."""
        return self._stored.take(self._rows, axis=0)

    @cached_property
    def masses(self) -> Array:
        return self._whole.masses.take(self._rows)

    @cached_property
    def coarse(self) -> Atoms:
        return _Selection(self._whole.coarse, self._rows)

    def dense(self) -> Atoms:
        return self if self.table is None else _Selection(self._whole.dense(), self._rows)

    def select(self, rows: Array) -> Atoms:
        return self._whole.select(self._rows[rows])

    def _blocks(self) -> Iterator[tuple[slice, Array]]:
        return ((rows, self._stored.take(self._rows[rows], axis=0)) for rows in row_chunks(len(self), self.m))


class _Clusters(Atoms):
    """Sums of the atoms of `members`. `vectors` holds the members' rows, and so may have more rows than labels."""

    def __init__(self, members: Atoms, owner: Array, count: int) -> None:
        super().__init__(members._stored)
        self._members, self._owner, self._count = members, owner, count

    def __len__(self) -> int:
        return self._count

    @property
    def vectors(self) -> Array:
        return self._members.vectors

    @property
    def rank_one(self) -> bool:
        return False

    @cached_property
    def masses(self) -> Array:
        return self._totals(self._members.masses)

    @cached_property
    def coarse(self) -> Atoms:
        return _Clusters(self._members.coarse, self._owner, self._count)

    def dense(self) -> Atoms:
        return _Clusters(self._members.dense(), self._owner, self._count)

    def select(self, rows: Array) -> Atoms:
        chosen, numbers = np.arange(self._count)[rows], np.full(self._count, -1)
        numbers[chosen] = np.arange(len(chosen))
        owner = numbers[self._owner]
        return _Clusters(self._members.select(owner >= 0), owner[owner >= 0], len(chosen))

    def scaled(self, multiplicities: Array) -> Atoms:
        return _Clusters(self._members.scaled(multiplicities[self._owner]), self._owner, self._count)

    def combine(self, coefficients: Array) -> Array:
        return self._members.combine(coefficients[self._owner])

    def probe(self, matrix: Array) -> Array:
        return self._totals(self._members.probe(matrix))

    def components(self, axes: Array, coefficients: Array) -> Array:
        return self._members.components(axes, coefficients[self._owner])

    def _totals(self, values: Array) -> Array:
        return np.bincount(self._owner, values, self._count).astype(values.dtype)
