"""A workbook's own file with one more column in one sheet.

A library that loads and saves a workbook drops charts and the results of formulas, so the sheet's XML is edited.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from certkit.writers import loaded
from certkit.writers.listing import Listing
from certkit.writers.splicing import Element, Splices, escaped, tag


def can_extend(listing: Listing) -> bool:
    """Whether every cell stays in its place, and no formula is overwritten."""
    dataset, layout = listing.dataset, listing.dataset.records.layout
    if not loaded.has_rows(dataset, "xlsx") or listing.is_thinning or listing.is_numbered or not layout:
        return False
    archive = zipfile.ZipFile(io.BytesIO(dataset.origin.load()))
    if not layout.header or b"macroEnabled" in archive.read("[Content_Types].xml"):
        return False
    try:
        part = archive.read(_sheet_part(archive, layout.sheet))
    except (KeyError, StopIteration):  # The parts do not lie where every common program puts them.
        return False
    if listing.replaced is None:
        return not part.startswith((b"\xff", b"\xfe"))
    column = (layout.columns[listing.replaced] or 0) + 1
    return not any(column in cells and cells[column].all("f") for _, _, cells in _rows(Splices(part).root))


def extend_sheet(listing: Listing, path: Path) -> None:
    layout = listing.dataset.records.layout
    assert layout
    archive = zipfile.ZipFile(io.BytesIO(listing.dataset.origin.load()))
    part = _sheet_part(archive, layout.sheet)
    sheet, name = Splices(archive.read(part)), listing.place(listing.dataset.records.names)[1]
    values, edited = dict(zip(layout.lines, listing.answers, strict=True)), {part: sheet}
    rows = [row for row in _rows(sheet.root) if row[0] in values or row[0] == layout.header[0]]
    if listing.replaced is None:
        values[layout.header[0]] = name
        last = max(at for *_, cells in rows for at, cell in cells.items() if cell.children)
        column = max(last, (layout.columns[-1] or 0) + 1) + 1
        _widen(sheet, sheet.root, column, layout.header[0])
        for related in _related(archive, part, "/table").values():
            edited[related] = table = Splices(archive.read(related))
            _widen_table(table, column, layout.header[0], name)
    else:
        column = (layout.columns[listing.replaced] or 0) + 1
    for number, row, cells in rows:
        if values.get(number) is not None:
            model = cells.get(column - 1 if number == layout.header[0] else column)
            _put(sheet, row, cells, column, _cell(row, f"{_letters(column)}{number}", model, values[number]))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as output:
        for member in archive.namelist():
            output.writestr(member, b"".join(edited[member].pieces()) if member in edited else archive.read(member))


def _sheet_part(archive: zipfile.ZipFile, title: str | None) -> str:
    sheets = Splices(archive.read("xl/workbook.xml")).root.all("sheets")[0].children
    attributes = next(sheet.attributes for sheet in sheets if sheet.attributes["name"] == title)
    return _related(archive, "xl/workbook.xml", "")[next(v for k, v in attributes.items() if k.endswith(":id"))]


def _related(archive: zipfile.ZipFile, part: str, kind: str) -> dict[str, str]:
    """The parts that this one refers to, by their ids, if their type ends in `kind`."""
    folder, name = posixpath.split(part)
    if (listed := f"{folder}/_rels/{name}.rels") not in archive.namelist():
        return {}
    links = [link.attributes for link in Splices(archive.read(listed)).root.children]
    targets = {link["Id"]: posixpath.join(folder, link["Target"]) for link in links if link["Type"].endswith(kind)}
    return {key: posixpath.normpath(target).lstrip("/") for key, target in targets.items()}


def _rows(root: Element) -> Iterator[tuple[int, Element, dict[int, Element]]]:
    """Each row with its number, and its cells by theirs. One that has no number follows the one before."""
    from openpyxl.utils import column_index_from_string

    number = 0
    for row in root.all("sheetData")[0].all("row"):
        number, column, cells = int(float(row.attributes.get("r", number + 1))), 0, {}
        for cell in row.all("c"):
            letters = cell.attributes.get("r", "").rstrip("0123456789")
            column = column_index_from_string(letters) if letters else column + 1
            cells[column] = cell
        yield number, row, cells


def _letters(column: int) -> str:
    from openpyxl.utils import get_column_letter

    return str(get_column_letter(column))


def _cell(row: Element, reference: str, model: Element | None, value: Any) -> str:
    attributes, prefix = [("r", reference)], row.prefix
    if model and "s" in model.attributes:
        attributes.append(("s", model.attributes["s"]))
    if not isinstance(value, str):
        return tag(f"{prefix}c", attributes, tag(f"{prefix}v", inner=str(value)))
    words = tag(f"{prefix}t", [("xml:space", "preserve")], escaped(value))
    return tag(f"{prefix}c", [*attributes, ("t", "inlineStr")], tag(f"{prefix}is", inner=words))


def _put(sheet: Splices, row: Element, cells: dict[int, Element], column: int, cell: str) -> None:
    if column in cells:
        sheet.remove(cells[column])
    if later := [at for at in cells if at > column]:
        sheet.put_before(cells[min(later)], cell)
    else:
        sheet.append(row, cell)
    if "spans" in row.attributes:
        sheet.set(row, "spans", f"1:{max([column, *cells])}")


def _widen(document: Splices, owner: Element, column: int, header: int) -> None:
    """The sheet's size and the table's filter take the new column in, or sorting would leave the groups behind."""
    for element in (*owner.all("dimension"), *owner.all("autoFilter")):
        _widen_range(document, element, column, header if element.name.endswith("autoFilter") else None)


def _widen_range(document: Splices, element: Element, column: int, header: int | None) -> bool:
    found = re.fullmatch("([A-Z]+([0-9]+)):([A-Z]+)([0-9]+)", element.attributes.get("ref", ""))
    if not found or found[3] != _letters(column - 1) or header not in (None, int(found[2])):
        return False
    document.set(element, "ref", f"{found[1]}:{_letters(column)}{found[4]}")
    return True


def _widen_table(table: Splices, column: int, header: int, name: str) -> None:
    if _widen_range(table, table.root, column, header):
        _widen(table, table.root, column, header)
        columns = table.root.all("tableColumns")[0]
        number = max(int(each.attributes["id"]) for each in columns.children) + 1
        table.set(columns, "count", len(columns.children) + 1)
        table.append(columns, tag(f"{columns.prefix}tableColumn", [("id", number), ("name", name)]))
