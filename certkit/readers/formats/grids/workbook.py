"""One sheet of an .xlsx workbook."""

import datetime
import io
import warnings
from dataclasses import replace
from itertools import islice
from typing import Any

from certkit.core.errors import InputError
from certkit.readers.formats.source import Source
from certkit.readers.limits import require_cells
from certkit.readers.options import ReadOptions
from certkit.readers.values.content import Content
from certkit.readers.values.sheet import Sheet
from certkit.readers.wording import listed, parsing, quoted, shell_word

_COUNTED_CELLS = 5000


def recognises(source: Source) -> bool:
    return any(member.startswith("xl/") for member in source.members)


def parse(source: Source, options: ReadOptions) -> Content:
    import openpyxl

    data = source.data
    with parsing(".xlsx workbook"), warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for worksheet in book.worksheets:
            worksheet.reset_dimensions()  # Some writers state too small a range, which would hide rows.
        title = _choose_sheet(book, options)
        rows = _filled_rows(book[title], options)
        formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True)[title]
        formulas.reset_dimensions()
        _require_computed(formulas, rows)
    if not rows:
        raise InputError(f"The sheet {quoted(title)} is empty.")
    left = min(next(index for index, cell in enumerate(row) if cell is not None) for row in rows.values())
    right = max(map(len, rows.values()))
    require_cells(len(rows) * (right - left), options)
    values = [[*row[left:], *[None] * (right - len(row))] for row in rows.values()]
    sheet = Sheet([list(map(_text, row)) for row in values], list(rows), values=values)
    if len(book.worksheets) == 1:
        return Content(sheet, options)
    return Content(sheet, replace(options, variable=title), (f"Read the sheet {quoted(title)}.",))


def _choose_sheet(book: Any, options: ReadOptions) -> str:
    titles: list[str] = [sheet.title for sheet in book.worksheets]
    if options.variable is not None:
        if options.variable not in titles:
            known = listed(map(quoted, titles))
            raise InputError(f"--variable names {quoted(options.variable)}, but the sheets are {known}.")
        return options.variable
    cells = {title: (cell for row in book[title].values for cell in row if cell is not None) for title in titles}
    sizes = {title: len(list(islice(filled, _COUNTED_CELLS))) for title, filled in cells.items()}
    used = [title for title in titles if sizes[title]]
    if len(used) > 1:
        known, largest = listed(map(quoted, used)), shell_word(max(used, key=sizes.__getitem__))
        raise InputError(f"The workbook has the sheets {known}; choose one, as --variable {largest} does.")
    return (used or titles)[0]


def _filled_rows(worksheet: Any, options: ReadOptions) -> dict[int, tuple[object, ...]]:
    rows, cells = {}, 0
    for number, row in enumerate(worksheet.values, 1):
        cells += len(row) + 1
        require_cells(cells, options)
        if any(cell is not None for cell in row):
            rows[number] = tuple(row)
    return rows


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


def _text(cell: object) -> str:
    """A number becomes the shortest decimal that gives it, which is what was typed."""
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return cell.date().isoformat()
    return "" if cell is None else str(cell)
