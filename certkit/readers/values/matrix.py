"""Matrices: an array of machine numbers, or exact entries that were typed."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from certkit.core.linalg import Array
from certkit.readers.limits import BYTES_PER_CELL, require_vectors
from certkit.readers.options import ReadOptions
from certkit.readers.values.rationals import Rationals


@dataclass(frozen=True, eq=False)
class Entries:
    """The entries of a real matrix that are not zero, each once, by row and column from 0."""

    rows: Array
    columns: Array
    values: Rationals

    @classmethod
    def nonzero(cls, rows: Array, columns: Array, values: Rationals) -> "Entries":
        kept = values.numerators != 0
        return cls(rows[kept].astype(np.int64), columns[kept].astype(np.int64), values[kept])

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def diagonal(self) -> Array:
        mask: Array = self.rows == self.columns
        return mask

    @cached_property
    def mirrors(self) -> Array | None:
        """For each entry, the one across the diagonal. None if some entry has none."""
        by_row, by_column = np.lexsort((self.columns, self.rows)), np.lexsort((self.rows, self.columns))
        mirrors = np.empty_like(by_row)
        mirrors[by_row] = by_column
        paired = (self.rows[mirrors] == self.columns) & (self.columns[mirrors] == self.rows)
        return mirrors if paired.all() else None

    @cached_property
    def is_symmetric(self) -> bool:
        return self.mirrors is not None and bool((self.values.numerators == self.values.numerators[self.mirrors]).all())


def group_pairs(first: Array, second: Array) -> tuple[Array, Array]:
    """Where each different pair first appears, in order, and each pair's position in that list."""
    order = np.lexsort((second, first))
    opens = np.ones(len(order), dtype=bool)
    opens[1:] = (np.diff(first[order]) != 0) | (np.diff(second[order]) != 0)
    leaders = np.empty_like(order)
    leaders[order] = order[opens][np.cumsum(opens) - 1]
    leads = leaders == np.arange(len(order))
    return np.flatnonzero(leads), (np.cumsum(leads) - 1)[leaders]


@dataclass(frozen=True, eq=False)
class Matrix:
    array: Any
    """A NumPy array or a SciPy sparse matrix."""
    first_index: int = 0
    """The number that the user's tools give to the first row."""


@dataclass(frozen=True, eq=False)
class TypedMatrix:
    shape: tuple[int, int]
    real: Entries
    imag: Entries
    sparse: bool
    pattern: bool
    """Whether the input lists positions with no values."""


def require_room(shape: tuple[int, ...], dtype: "np.dtype[Any]", options: ReadOptions) -> None:
    """Refuse a dense array by its shape alone. It is held beside the problem's numbers."""
    rows, columns = (shape[0] if shape else 1), math.prod(shape[1:])
    own = {"c": 2 * 16, "f": 9, "u": 8, "b": 8, "i": dtype.itemsize}.get(dtype.kind, BYTES_PER_CELL)
    n, d = (columns, rows) if options.transpose else (rows, columns)
    require_vectors(n, d, max(dtype.itemsize, 1) + own + 8 / max(d, 1), options)
