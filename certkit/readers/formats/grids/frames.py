"""pandas' data frames."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from certkit.core.errors import InputError
from certkit.readers.limits import require_cells
from certkit.readers.options import ReadOptions
from certkit.readers.values.cells import NumberCells
from certkit.readers.values.grid import Grid, cells_of, is_nested


def grid_of_frame(frame: Any, options: ReadOptions) -> Grid:
    if frame.empty:
        raise InputError(f"The data frame has {len(frame)} rows and {frame.shape[1]} columns, so it holds no data.")
    series = [frame.iloc[:, column] for column in range(frame.shape[1])]
    require_cells(len(frame) * sum(not _holds_machine_numbers(column) for column in series), options)
    objects = {index: _values(column) for index, column in enumerate(series) if not _holds_machine_numbers(column)}
    return Grid(
        names=tuple(map(str, frame.columns)),
        columns=[cells_of(objects[i]) if i in objects else _numbers(column) for i, column in enumerate(series)],
        lines=range(1, len(frame) + 1),
        originals=lambda: zip(*map(_values, series), strict=True),
        has_header=True,
        keys=frame.index.tolist(),
        categorical=frozenset(index for index, column in enumerate(series) if column.dtype.name == "category"),
        index_name=str(frame.index.name or "index"),
        is_complex=any(column.dtype.kind == "c" for column in series),
        labels_match=frame.index.equals(frame.columns),
        nested={index: values for index, values in objects.items() if is_nested(values)},
    )


def _holds_machine_numbers(column: Any) -> bool:
    return isinstance(column.dtype, np.dtype) and column.dtype.kind in "biuf" and column.dtype.itemsize <= 8


def _numbers(column: Any) -> Sequence[str]:
    return NumberCells(column.to_numpy(), column.isna().to_numpy())


def _values(column: Any) -> list[object]:
    return [None if absent else cell for cell, absent in zip(column.tolist(), column.isna().tolist(), strict=True)]
