"""The columns of an answer in text or a worksheet. An answer's length and its repeats tell its header from its data."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from certkit.readers.answers.listed import TRUTHS, Asked, name_key
from certkit.readers.detect.headers import is_heading
from certkit.readers.detect.layout import lay_out
from certkit.readers.detect.names import find_ends
from certkit.readers.kinds.sheet_doubts import with_merged_cells
from certkit.readers.numerals import is_numeral, is_word
from certkit.readers.options import ReadOptions
from certkit.readers.values.cells import holds_numbers
from certkit.readers.values.grid import SAMPLE, Grid
from certkit.readers.values.sheet import Sheet

_MOST_TITLES = 10


def grid_of_sheet(asked: Asked, sheet: Sheet) -> Grid:
    sheet = _within_layout(asked, sheet)
    rows, bulk, is_graph = sheet.rows, sheet.bulk, asked.dataset.kind == "graph"
    if rows and len(rows) <= 1 + (len(rows[0]) == 1) and (length := len(rows[-1])) > 1:
        may_be_an_edge = is_graph and asked.noun == "weight" and length <= len(asked.dataset.records.names) + 1
        if asked.fits(length) or not may_be_an_edge:
            return _column(asked, sheet, [cell.strip() for cell in rows[-1]], range(1, length + 1), "entry")
    is_narrow = not any(cell.strip() for row in rows for cell in row[1:]) and not (bulk and bulk.filled > 1)
    if rows and (is_narrow or _holds_phrases(asked, sheet)):
        cells = [" ".join(row).strip() for row in (*rows, *(bulk.rows(len(bulk.columns)) if bulk else ()))]
        lines = [*sheet.lines, *(bulk.lines if bulk else ())]
        return _column(asked, sheet, cells, lines, "line" if sheet.delimiter else "row")
    if len(rows) > 2 and len(rows[0]) == 1 and {len(row) for row in rows[1:SAMPLE]} == {2} and not is_graph:
        sheet = replace(sheet, rows=[["", *rows[0]], *rows[1:]])  # R writes no header above its row names.
    grid = lay_out(sheet, ReadOptions(header=False))[0]
    if _has_names(asked, grid):
        grid = lay_out(replace(sheet, comments=()), ReadOptions(header=True))[0]
    return with_merged_cells(grid, sheet, ReadOptions(fill_merged=asked.dataset.options.fill_merged))[0]


def _within_layout(asked: Asked, sheet: Sheet) -> Sheet:
    """The input's own worksheet with its groups is read without the titles and the footer that the input has."""
    dataset, layout = asked.dataset, asked.dataset.records.layout
    if asked.noun != "group" or not (layout and layout.header and layout.sheet) or layout.sheet != sheet.title:
        return sheet
    rows = dict(zip(sheet.lines, sheet.rows, strict=True))
    if list(map(name_key, rows.get(layout.header[0], ())))[:1] != [name_key(dataset.records.names[0])]:
        return sheet
    last = layout.lines[-1] if dataset.options.skip_last else sheet.lines[-1]
    lines = [line for line in rows if line == layout.header[0] or layout.header[-1] < line <= last]
    return replace(sheet, rows=[rows[line] for line in lines], lines=lines, values=None)


def _holds_phrases(asked: Asked, sheet: Sheet) -> bool:
    """Whether the lines are names of groups with blanks in them, such as `low dose`."""
    first, *body = lines = [tuple(row) for row in sheet.rows[:SAMPLE]]
    may_be_edges = asked.dataset.kind == "graph" and min(map(len, lines)) > 2
    if asked.noun != "group" or sheet.delimiter != " " or may_be_edges or 2 * len(set(body)) >= len(lines):
        return False
    may_name_columns = first not in body and len(set(map(len, lines))) == 1 and any(b[0] != first[0] for b in body)
    return not may_name_columns or asked.column(first) is None


def _column(asked: Asked, sheet: Sheet, cells: list[str], lines: Sequence[int], unit: str) -> Grid:
    """Of the lone words above a column of numbers of the right length, the last is its header."""
    stop = len(cells)
    start = 0 if asked.fits(stop) else next((row for row, cell in enumerate(cells) if cell), 0)
    first = next((row for row, cell in enumerate(cells[:_MOST_TITLES]) if is_numeral(cell)), 0)
    words = list(filter(None, cells[:first]))
    if len(set(words) - set(cells[first:])) == len(words) > 1 and cells[first - 1] and asked.fits(stop - first):
        start = first - 1
    headed = _is_header(asked, cells[start], cells[start + 1 :])
    name, start = cells[start] * headed, start + headed
    while stop > start and not cells[stop - 1] and not asked.fits(stop - start):
        stop -= 1
    column, numbers = cells[start:stop], lines[start:stop]
    return Grid((name,), [column], numbers, tuple, unit, from_sheet=True, has_header=headed, delimiter=sheet.delimiter)


def _is_header(asked: Asked, first: str, body: Sequence[str]) -> bool:
    """A first line that comes up again is data. A lone word is not, even where it would make up the length."""
    if not body or first in body or first.lower() in TRUTHS or first == "shared":
        return False
    one_too_many = asked.fits(len(body)) and not asked.fits(len(body) + 1)
    if not is_word(first):
        return asked.noun == "group" and first == "0" and one_too_many  # pandas calls a column with no name 0.
    return one_too_many or asked.noun == "weight" or asked.column([first]) == 0 or 2 * len(set(body)) <= len(body)


def _has_names(asked: Asked, grid: Grid) -> bool:
    if grid.height < 2 or any(grid.names):
        return False
    first, ends = [column[0] for column in grid.columns], 2 * (asked.dataset.kind == "graph")
    fresh = [cell for cell, column in zip(first, grid.columns, strict=True) if cell not in islice(column, 1, None)]
    own = set(map(name_key, filter(is_word, asked.dataset.records.names)))
    if find_ends(first) or (not first[0] and grid.columns[0][1]):
        return True
    if asked.column(fresh) is not None or not own.isdisjoint(map(name_key, fresh)):
        return True
    numeric = [column for column in range(ends, grid.width) if holds_numbers(grid.columns[column][1:SAMPLE])]
    return is_heading(first, numeric) or (asked.fits(grid.height - 1) and fresh == first and all(map(is_word, first)))
