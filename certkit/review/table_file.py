"""The table of columns as a file, whole, in the form of a paper's Table 1."""

import csv
import sys
from collections.abc import Sequence
from pathlib import Path

from certkit.columns.display import LEGEND, table_cells
from certkit.core.errors import InputError
from certkit.core.files import replacing
from certkit.readers.guard import guarded
from proofs_check.verdict import Verdict

FORMATS = ("csv", "xlsx")


def write_table(verdict: Verdict, names: Sequence[str], path: Path) -> None:
    if (suffix := path.suffix.lower().removeprefix(".")) not in FORMATS:
        raise InputError(f"Cannot write {path}: the table of columns goes in a .csv or .xlsx file.")
    if not verdict.columns:
        raise InputError("Only a checked split of a table has a table of columns.")
    rows = table_cells(verdict.columns, names, sys.maxsize, sys.maxsize, on_screen=False)
    with replacing(path) as staged:
        (_write_csv if suffix == "csv" else _write_workbook)(rows, staged)


def _write_csv(rows: list[list[str]], path: Path) -> None:
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([map(guarded, row) for row in rows])


def _write_workbook(rows: list[list[str]], path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Font

    book = Workbook()
    sheet = book.active
    sheet.title, sheet.freeze_panes = "Table 1", "B2"
    for row in rows:
        sheet.append(row)
    for place, cells in enumerate(sheet.columns):
        sheet.column_dimensions[cells[0].column_letter].width = min(max(len(cell.value) for cell in cells) + 2, 60)
        cells[0].font = Font(bold=True)
        for cell in cells:
            cell.data_type, cell.alignment = "s", Alignment("right" if place else "left")  # Never a formula.
    sheet.cell(len(rows) + 2, 1, " ".join(LEGEND))
    book.save(path)
