"""One sheet of an .xlsx workbook."""

import io
import re
import warnings
from collections.abc import Iterator
from typing import Any

from certkit.core.errors import InputError
from certkit.readers.formats.grids.worksheets import choose_sheet, content_of_sheet, filled_rows
from certkit.readers.formats.source import Source
from certkit.readers.options import ReadOptions
from certkit.readers.values.content import Content
from certkit.readers.wording import parsing

_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})([0-9]{1,7}):([A-Z]{1,3})([0-9]{1,7})""")


def recognises(source: Source) -> bool:
    return any(member.startswith("xl/") for member in source.members)


def parse(source: Source, options: ReadOptions) -> Content:
    import openpyxl

    data = source.data
    with parsing(".xlsx workbook"), warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for worksheet in book.worksheets:
            worksheet.reset_dimensions()  # Some writers state too small a range, which would hide rows.
        titles = [worksheet.title for worksheet in book.worksheets]
        title = choose_sheet(titles, lambda title: book[title].values, options)
        rows = filled_rows(book[title].values, options)
        formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True)[title]
        formulas.reset_dimensions()
        _require_computed(formulas, rows)
        merged = list(_merged_cells(source.archive.read(formulas._worksheet_path)))
    return content_of_sheet(rows, merged, title, titles, options)


def _merged_cells(xml: bytes) -> Iterator[tuple[int, int, int, int]]:
    """openpyxl lists them only if it holds the whole sheet, which takes several times the memory."""
    from openpyxl.utils import column_index_from_string

    for left, top, right, bottom in _MERGED.findall(xml, max(0, xml.rfind(b"sheetData"))):
        first, last = (column_index_from_string(letters.decode()) - 1 for letters in (left, right))
        yield int(top), int(bottom), first, last


def _require_computed(worksheet: Any, rows: dict[int, tuple[object, ...]]) -> None:
    """A program that writes formulas stores no results, and a whole column or row of them would read as empty."""
    computed = False
    first = None
    for number, row in enumerate(worksheet.rows, 1):
        for index, cell in enumerate(row):
            if cell.data_type == "f":
                computed = computed or rows.get(number, ())[index : index + 1] not in ((), (None,))
                first = first or cell.coordinate
    if first and not computed:
        raise InputError(f"Cell {first} is a formula with no stored result; open the workbook and save it again.")
