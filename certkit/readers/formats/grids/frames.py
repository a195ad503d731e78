"""pandas' data frames."""

from typing import Any

from certkit.core.errors import InputError
from certkit.readers.limits import require_cells
from certkit.readers.numerals import numeral
from certkit.readers.options import ReadOptions
from certkit.readers.values.grid import Grid


def grid_of_frame(frame: Any, options: ReadOptions) -> Grid:
    if frame.empty:
        raise InputError(f"The data frame has {len(frame)} rows and {frame.shape[1]} columns, so it holds no data.")
    require_cells(frame.size, options)
    series = [frame.iloc[:, column] for column in range(frame.shape[1])]
    values = [
        [None if absent else cell for cell, absent in zip(column.tolist(), column.isna().tolist(), strict=True)]
        for column in series
    ]
    return Grid(
        names=tuple(map(str, frame.columns)),
        columns=[list(map(numeral, column)) for column in values],
        lines=range(1, len(frame) + 1),
        originals=lambda: zip(*values, strict=True),
        has_header=True,
        keys=frame.index.tolist(),
        categorical=frozenset(index for index, column in enumerate(series) if column.dtype.name == "category"),
        index_name=str(frame.index.name or "index"),
        is_complex=any(column.dtype.kind == "c" for column in series),
        labels_match=frame.index.equals(frame.columns),
    )
