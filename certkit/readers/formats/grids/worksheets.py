"""What the workbook formats share: choosing a sheet, and turning its cells into text."""

import datetime
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from certkit.core.errors import InputError
from certkit.readers.coverage import not_covered
from certkit.readers.limits import require_cells
from certkit.readers.options import ReadOptions
from certkit.readers.values.content import Content
from certkit.readers.values.sheet import Sheet
from certkit.readers.wording import listed, quoted, shell_word

_COUNTED_CELLS = 5000


def choose_sheet(
    titles: Sequence[str], values: Callable[[str], Iterable[Sequence[object]]], options: ReadOptions
) -> str:
    """`values` gives a sheet's rows, with None in the empty cells."""
    if options.variable is not None:
        if options.variable not in titles:
            known = listed(map(quoted, titles))
            raise InputError(f"--variable names {quoted(options.variable)}, but the sheets are {known}.")
        return options.variable
    cells = {title: (cell for row in values(title) for cell in row if cell is not None) for title in titles}
    sizes = {title: len(list(islice(filled, _COUNTED_CELLS))) for title, filled in cells.items()}
    used = [title for title in titles if sizes[title]]
    if len(used) > 1:
        known, largest = listed(map(quoted, used)), shell_word(max(used, key=sizes.__getitem__))
        raise InputError(f"The workbook has the sheets {known}; choose one, as --variable {largest} does.")
    return (used or titles)[0]


def filled_rows(values: Iterable[Sequence[object]], options: ReadOptions) -> dict[int, tuple[object, ...]]:
    rows, cells = {}, 0
    for number, row in enumerate(values, 1):
        cells += len(row) + 1
        require_cells(2 * cells, options)  # Each is held as its value and as text.
        if any(cell is not None for cell in row):
            rows[number] = tuple(row)
    return rows


def _text(cell: object) -> str:
    """A number becomes the shortest decimal that gives it, which is what was typed."""
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return cell.date().isoformat()
    return "" if cell is None else str(cell)


def content_of_sheet(
    rows: Mapping[int, Sequence[object]],
    merged: Sequence[tuple[int, int, int, int]],
    title: str,
    titles: Sequence[str],
    options: ReadOptions,
) -> Content:
    if not rows:
        raise InputError(f"The sheet {quoted(title)} is empty.")
    left = min(next(index for index, cell in enumerate(row) if cell is not None) for row in rows.values())
    right = max(map(len, rows.values()))
    require_cells(2 * len(rows) * (right - left), options)
    values = [[*row[left:], *[None] * (right - len(row))] for row in rows.values()]
    sheet = Sheet(
        [list(map(_text, row)) for row in values], list(rows), values=values, title=title, left=left, merged=merged
    )
    if len(titles) == 1:
        return Content(sheet, options)
    others = not_covered("the sheet", [quoted(other) for other in titles if other != title])
    return Content(sheet, replace(options, variable=title), (f"Read the sheet {quoted(title)}.",), (), tuple(others))
