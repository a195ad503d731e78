"""One sheet of an .xlsx workbook."""

import io
import warnings
from typing import Any

from certkit.core.errors import InputError
from certkit.readers.formats.grids.worksheets import choose_sheet, content_of_sheet, filled_rows
from certkit.readers.formats.source import Source
from certkit.readers.options import ReadOptions
from certkit.readers.values.content import Content
from certkit.readers.wording import parsing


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
    return content_of_sheet(rows, title, titles, options)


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
