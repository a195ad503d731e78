"""Take the formula guard off the cells of delimited text."""

from dataclasses import replace
from typing import Any

from certkit.readers.guard import unguarded
from certkit.readers.values.sheet import Sheet


def without_guards(sheet: Sheet) -> Sheet | None:
    """None if no cell is guarded."""
    rows = [list(map(unguarded, row)) if "'" in "".join(row) else row for row in sheet.rows]
    given = sheet.bulk.columns if sheet.bulk else ()
    columns = list(map(_column, given))
    if rows == sheet.rows and all(new is old for new, old in zip(columns, given, strict=True)):
        return None
    return replace(sheet, rows=rows, bulk=sheet.bulk and replace(sheet.bulk, columns=columns))


def _column(column: Any) -> Any:
    import pyarrow as pa
    import pyarrow.compute as pc

    suspects = pc.unique(column.filter(pc.starts_with(column, "'"))).to_pylist()
    guarded = pa.array([cell for cell in suspects if unguarded(cell) != cell], pa.string())
    return pc.if_else(pc.is_in(column, guarded), pc.utf8_slice_codeunits(column, 1), column) if len(guarded) else column
