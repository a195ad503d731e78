"""A split as a workbook whose sheet is written afresh. Text stays text, and cells of a workbook keep their looks."""

import datetime
import io
import math
import warnings
import zipfile
from copy import copy
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from certkit.core.errors import InputError
from certkit.readers.dataset import Records
from certkit.writers import loaded, losses
from certkit.writers.listing import Listing
from certkit.writers.table import Columns, batches, rows_of
from certkit.writers.values import NOT_IN_XML, decimal, text
from certkit.writers.worksheet import can_extend, extend_sheet

_SHEET_ROWS, _SHEET_COLUMNS, _CELL_CHARACTERS = 1_048_576, 16_384, 32_767
_SHEET_DIGITS, _FIRST_YEAR = 15, 1900


def write_xlsx(listing: Listing, path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    if can_extend(listing):
        return extend_sheet(listing, path)
    if loaded.has_rows(listing.dataset, "xlsx"):
        return _rebuild(listing, path)
    losses.note_sheets(listing)
    book = Workbook(write_only=True)
    sheet = book.create_sheet("split")
    for number, columns in enumerate(batches(listing)):
        for row in _rows(listing, columns, with_header=not number):
            sheet.append([_filled(WriteOnlyCell(sheet), value) for value in row])
    book.save(path)


def require_sheet(records: Records, path: Path) -> None:
    """Refuse records that a worksheet cannot hold."""
    if len(records.members) >= _SHEET_ROWS or len(records.names) + 2 > _SHEET_COLUMNS:
        raise InputError(f"Cannot write {path}: a worksheet has too few rows or columns for this split; use .csv.")
    if records.array is None:
        for index, row in enumerate(records.rows(), 1):
            if any(isinstance(cell, str) and len(cell) > _CELL_CHARACTERS for cell in row):
                raise InputError(f"Cannot write {path}: row {index} has more text than a cell can hold; use .csv.")


def _rebuild(listing: Listing, path: Path) -> None:
    """Rows go or columns move, so the sheet is replaced by the table's values, each in the style of its cell."""
    import openpyxl

    data, layout = listing.dataset.origin.load(), listing.dataset.records.layout
    assert layout
    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(io.BytesIO(data))
    old = book[layout.sheet]
    if any(cell.data_type == "f" for each in book.worksheets for row in each.rows for cell in row):
        listing.lose("the formulas of its sheet, or the stored results of those in others")
    if any(name.startswith(("xl/drawings/", "xl/pivot")) for name in zipfile.ZipFile(io.BytesIO(data)).namelist()):
        listing.lose("every chart, note and pivot table")
    losses.note_header(listing)
    position, sheet = book.index(old), book.create_sheet()
    lines = [layout.header[0] if layout.header else None, *listing.pick(layout.lines)]
    sources = [source for _, source in listing.joined(listing.dataset.records.names, layout.columns, None, None)]
    (columns,) = batches(listing)
    for number, (line, row) in enumerate(zip(lines, _rows(listing, columns, with_header=True), strict=True), 1):
        for column, (source, value) in enumerate(zip(sources, row, strict=True), 1):
            cell = _filled(sheet.cell(number, column), value)
            if line and source is not None and (model := old.cell(line, source + 1)).has_style:
                cell._style = copy(model._style)
    book.remove(old)
    book.move_sheet(sheet, position - book.index(sheet))
    sheet.title, book.active = layout.sheet, position
    book.save(path)


def _rows(listing: Listing, columns: Columns, with_header: bool) -> list[tuple[Any, ...]]:
    for name, cells in columns:
        losses.note_untyped(listing, name, cells)
    values: Columns = [(name, [_value(listing, name, cell) for cell in cells]) for name, cells in columns]
    return [tuple(_value(listing, name, name) for name, _ in columns)] * with_header + list(rows_of(values))


def _filled(cell: Any, value: Any) -> Any:
    """The library would take text that begins with = for a formula, and round a number to 16 digits."""
    cell.value = repr(value) if isinstance(value, float) else value
    if isinstance(value, str | float):
        cell.data_type = "s" if isinstance(value, str) else "n"
    return cell


def _value(listing: Listing, name: str, cell: Any) -> Any:
    """A cell is text where a sheet would change it: a long id, a size beyond floats, a zone, an early date."""
    cell = cell.item() if isinstance(cell, np.number | np.bool_) else decimal(cell) if type(cell) is Fraction else cell
    if cell is None or isinstance(cell, bool):
        return cell
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        is_fine = getattr(cell, "nanosecond", 0) or getattr(cell, "microsecond", 0) % 1000
        is_held = not (is_fine or getattr(cell, "tzinfo", None)) and getattr(cell, "year", _FIRST_YEAR) >= _FIRST_YEAR
        return cell if is_held else text(cell)
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else None if math.isnan(cell) else text(cell)
    if isinstance(cell, int) and (abs(cell) < 10**_SHEET_DIGITS or listing.dataset.origin.format == "xlsx"):
        return cell
    if isinstance(cell, Decimal) and abs(cell.adjusted()) <= 300:
        return float(cell)
    spelled = text(cell)
    if len(spelled) > _CELL_CHARACTERS or NOT_IN_XML.search(spelled):
        listing.lose("the control characters, or the end of a long cell,", name)
    return NOT_IN_XML.sub("\ufffd", spelled[:_CELL_CHARACTERS]) or None
