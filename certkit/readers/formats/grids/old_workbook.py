"""One sheet of an .xls workbook. A cell with an error is empty."""

import io
import math
from collections.abc import Iterator

from certkit.core.errors import InputError
from certkit.readers.formats.grids.worksheets import choose_sheet, content_of_sheet, filled_rows
from certkit.readers.formats.source import Source
from certkit.readers.limits import require_cells
from certkit.readers.options import ReadOptions
from certkit.readers.values.content import Content
from certkit.readers.wording import parsing


def recognises(source: Source) -> bool:
    return source.data.startswith(b"\xd0\xcf\x11\xe0")


def parse(source: Source, options: ReadOptions) -> Content:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    if "EncryptedPackage".encode("utf-16-le") in source.data:
        raise InputError("The workbook is encrypted; save it again without a password.")
    require_cells(len(source.data) // 10, options)
    with parsing(".xls workbook"):
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))

        def values(title: str) -> Iterator[list[object]]:
            sheet = book.get_sheet_by_name(title)
            require_cells(math.prod(last + 1 for last in sheet.end or ()), options)
            return (list(map(_plain, row)) for row in sheet.to_python(skip_empty_area=False))

        titles = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        title = choose_sheet(titles, values, options)
        rows = filled_rows(values(title), options)
        ranges = book.get_sheet_by_name(title).merged_cell_ranges or ()
    merged = [(top + 1, bottom + 1, left, right) for (top, left), (bottom, right) in ranges]
    return content_of_sheet(rows, merged, title, titles, options)


def _plain(cell: object) -> object:
    """The cell as an .xlsx workbook gives it."""
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15:
        return int(cell)
    return None if cell == "" else cell
