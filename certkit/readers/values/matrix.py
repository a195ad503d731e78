"""Matrices: an array of machine numbers, or exact entries that were typed."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from certkit.readers.limits import require_cells, require_run
from certkit.readers.options import ReadOptions, implied_kind

Entries = Mapping[tuple[int, int], Fraction]
"""The entries of a matrix that are not zero, by row and column from 0."""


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


def require_room(shape: tuple[int, ...], options: ReadOptions) -> None:
    """Refuse a dense array by its shape alone."""
    rows, columns = (*shape, 1, 1)[:2]
    if len(shape) <= 2 and implied_kind(options) in (None, "vectors") and not (options.columns or options.ignore):
        require_run(*((columns, rows) if options.transpose else (rows, columns)), options)
    require_cells(int(np.prod(shape, dtype=object)), options)
