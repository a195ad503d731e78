"""A split as CSV, TSV, a workbook or JSON. No text of the user's can become a formula in any of them."""

import csv
import datetime
import json
import re
from collections.abc import Iterable
from pathlib import Path

from certkit.core.errors import InputError
from certkit.readers.dataset import Records
from certkit.readers.numerals import is_numeral
from certkit.writers.listing import Listing, batches
from certkit.writers.values import number, text

_FORMULA_START = re.compile(r"\s*[-=+@\uff0b\uff0d\uff1d\uff20]|[\t\r]")
_CONTROL = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]{1,3})?")
_SHEET_ROWS, _SHEET_COLUMNS, _CELL_CHARACTERS = 1_048_576, 16_384, 32_767
_SHEET_DIGITS = 15


def write_csv(listing: Listing, path: Path) -> None:
    """A file that came with semicolons keeps them, since its numbers may have decimal commas."""
    _write_delimited(listing, path, ";" if listing.dataset.records.delimiter == ";" else ",")


def write_tsv(listing: Listing, path: Path) -> None:
    _write_delimited(listing, path, "\t")


def write_json(listing: Listing, path: Path) -> None:
    """A list of objects, one a row, whose numbers keep all their digits."""
    typed = listing.dataset.records.typed
    keys = list(map(json.dumps, distinct_names(listing.names)))
    types = [typed or (index == listing.answer_column and bool(listing.part_names)) for index in range(len(keys))]
    with path.open("w", encoding="utf-8") as stream:
        stream.write("[")
        for index, row in enumerate(listing.plain_rows()):
            members = map("{}: {}".format, keys, map(_json_value, row, types))
            stream.write(f"{',' * (index > 0)}\n  {{{', '.join(members)}}}")
        stream.write("\n]\n")


def write_xlsx(listing: Listing, path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet("split")

    def sheet_cell(value: object, typed: bool) -> object:
        content = _sheet_value(value, typed)
        cell = WriteOnlyCell(sheet, content)
        if isinstance(content, str):
            cell.data_type = "s"  # The library would take text that begins with = for a formula.
        return cell

    sheet.append([sheet_cell(name, True) for name in listing.names])
    for row in listing.plain_rows():
        sheet.append([sheet_cell(value, listing.dataset.records.typed) for value in row])
    book.save(path)


def require_sheet(records: Records, path: Path) -> None:
    """Refuse records that a worksheet cannot hold."""
    if len(records.members) >= _SHEET_ROWS or len(records.names) + 2 > _SHEET_COLUMNS:
        raise InputError(f"Cannot write {path}: a worksheet has too few rows or columns for this split; use .csv.")
    if records.array is None:
        for index, row in enumerate(records.rows(), 1):
            if any(isinstance(cell, str) and len(cell) > _CELL_CHARACTERS for cell in row):
                raise InputError(f"Cannot write {path}: row {index} has more text than a cell can hold; use .csv.")


def distinct_names(names: tuple[str, ...]) -> list[str]:
    """Names fit to be keys: an empty or repeated one gets its column's number."""
    keys: dict[str, None] = {}
    for index, name in enumerate(names, 1):
        key = name or f"column_{index}"
        while key in keys:
            key = f"{key}_{index}"
        keys[key] = None
    return list(keys)


def _inert(cell: object) -> str:
    """The cell's text, behind an apostrophe if a spreadsheet would evaluate it. A number is left as it is."""
    spelled = text(cell)
    if not _FORMULA_START.match(spelled) or spelled == "-":
        return spelled
    return spelled if is_numeral(spelled.strip()) and re.search("[0-9]", spelled) else "'" + spelled


def _inert_column(cells: list[str]) -> Iterable[str]:
    suspects = list(filter(_FORMULA_START.match, cells))
    return cells if all(map(_NEGATIVE_NUMBER.fullmatch, suspects)) else map(_inert, cells)


def without_controls(spelled: str) -> str:
    """XML has no way to hold control characters."""
    return _CONTROL.sub("\ufffd", spelled)


def _write_delimited(listing: Listing, path: Path, delimiter: str) -> None:
    mark = listing.dataset.records.decimal
    with path.open("w", encoding="utf-8", errors="replace", newline="") as stream:
        writer = csv.writer(stream, delimiter=delimiter)
        writer.writerow(map(_inert, listing.names))
        for batch in batches(listing.rows()):
            columns = [list(map(text, column)) for column in zip(*batch, strict=True)]
            if listing.is_thinning:
                columns[listing.answer_column] = [cell.replace(".", mark) for cell in columns[listing.answer_column]]
            writer.writerows(zip(*map(_inert_column, columns), strict=True))


def _json_value(cell: object, typed: bool) -> str:
    if cell is None or isinstance(cell, bool):
        return json.dumps(cell)
    value = number(cell, typed)
    return json.dumps(text(cell)) if value is None else str(value)


def _sheet_value(cell: object, typed: bool) -> object:
    """A number stays text where a sheet would change it: a long id, or a size beyond floating point."""
    if cell is None or cell == "":
        return None
    if isinstance(cell, bool | datetime.date | datetime.time) and getattr(cell, "tzinfo", None) is None:
        return cell
    value = number(cell, typed)
    if value is None or abs(value.adjusted()) > 300:
        return without_controls(text(cell))
    if not isinstance(cell, float) and text(cell).strip().lstrip("-").isdigit():
        return int(value) if value.adjusted() < _SHEET_DIGITS else text(cell)
    return float(value)
