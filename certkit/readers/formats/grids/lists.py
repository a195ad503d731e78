"""Lists of rows, of numbers or of records, from JSON or from Python."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from certkit.core.errors import InputError
from certkit.readers.limits import require_cells
from certkit.readers.options import ReadOptions
from certkit.readers.values.content import Content
from certkit.readers.values.grid import Grid, grid_of_values


def content_of_rows(rows: Sequence[Any], options: ReadOptions, typed: bool = True) -> Content:
    if rows and all(isinstance(row, dict) for row in rows):
        names = list(dict.fromkeys(name for row in rows for name in row))
        require_cells(len(rows) * len(names), options)
        return Content(
            _grid([list(map(row.get, names)) for row in rows], options, list(map(str, names)), typed), options
        )
    nested = [_is_row(row) for row in rows]
    if any(nested) and not all(nested):
        raise InputError(
            f"Row {nested.index(False) + 1} is a single value, but row {nested.index(True) + 1} is a list."
        )
    if any(nested):
        return Content(replace(_grid(rows, options, None, typed), tuples=isinstance(rows[0], tuple)), options)
    note = f"Read the flat list as one column of {len(rows):,} numbers."
    return Content(_grid([[value] for value in rows], options, None, typed), options, (note,))


def _is_row(value: object) -> bool:
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0


def _grid(rows: Sequence[Sequence[object]], options: ReadOptions, names: Sequence[str] | None, typed: bool) -> Grid:
    for number, row in enumerate(rows if names is None else (), 1):
        for column, cell in enumerate(row, 1):
            if isinstance(cell, list | tuple | dict):
                raise InputError(
                    f'Row {number}, column {column} holds several values, not one; write a complex number as "1+2j".'
                )
    return replace(grid_of_values([list(row) for row in rows], options, names), typed=typed)
