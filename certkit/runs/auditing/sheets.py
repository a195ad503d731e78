"""The columns of an answer in text or a worksheet. An answer's length and its repeats tell its header from its data."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, islice

from certkit.readers import Dataset, ReadOptions
from certkit.readers.detect.headers import is_heading
from certkit.readers.detect.layout import lay_out
from certkit.readers.detect.names import find_ends
from certkit.readers.numerals import is_numeral, is_word
from certkit.readers.values.cells import holds_numbers
from certkit.readers.values.grid import SAMPLE, Grid
from certkit.readers.values.sheet import Sheet
from certkit.runs.auditing.listed import in_order, name_key, named_column

TRUTHS = {"true": "1", "false": "0"}
_MOST_TITLES = 10


def grid_of_sheet(dataset: Dataset, sheet: Sheet, noun: str) -> Grid:
    rows = sheet.rows
    if _is_one_line(dataset, rows, noun):
        return _column(dataset, sheet, [cell.strip() for cell in rows[-1]], range(1, len(rows[-1]) + 1), "entry", noun)
    is_narrow = not any(cell.strip() for row in rows for cell in row[1:]) and not (sheet.bulk and sheet.bulk.filled > 1)
    if rows and (is_narrow or (noun == "group" and _holds_phrases(dataset, sheet))):
        every = chain(rows, sheet.bulk.rows(len(sheet.bulk.columns)) if sheet.bulk else ())
        cells, lines = (
            [" ".join(row).strip() for row in every],
            [*sheet.lines, *(sheet.bulk.lines if sheet.bulk else ())],
        )
        return _column(dataset, sheet, cells, lines, "line" if sheet.delimiter else "row", noun)
    if len(rows) > 2 and len(rows[0]) == 1 and {len(row) for row in rows[1:SAMPLE]} == {2} and dataset.kind != "graph":
        sheet = replace(sheet, rows=[["", *rows[0]], *rows[1:]])  # R writes no header above its row names.
    grid = lay_out(sheet, ReadOptions(header=False))[0]
    if not _starts_with_names(dataset, grid, noun):
        return grid
    return lay_out(replace(sheet, comments=()), ReadOptions(header=True))[0]


def _is_one_line(dataset: Dataset, rows: Sequence[Sequence[str]], noun: str) -> bool:
    if not rows or len(rows[-1]) < 2 or len(rows) > 1 + (len(rows[0]) == 1):
        return False
    may_be_an_edge = dataset.kind == "graph" and noun == "weight" and len(rows[-1]) <= len(dataset.records.names) + 1
    return not may_be_an_edge or in_order(dataset, len(rows[-1])) is not None


def _holds_phrases(dataset: Dataset, sheet: Sheet) -> bool:
    """Whether the lines are names with blanks in them, such as `low dose`."""
    lines = [tuple(row) for row in sheet.rows[:SAMPLE]]
    may_be_edges = dataset.kind == "graph" and min(map(len, lines)) > 2
    if sheet.delimiter != " " or may_be_edges or 2 * len(set(lines[1:])) >= len(lines):
        return False
    first = lines[0]
    names_columns = first not in lines[1:] and len(first) > 1 and all(len(line) == len(first) for line in lines)
    return not (names_columns and {line[0] for line in lines[1:]} != {first[0]} and _names_answer(first, "group"))


def _column(dataset: Dataset, sheet: Sheet, cells: list[str], lines: Sequence[int], unit: str, noun: str) -> Grid:
    start, stop = next((row for row, cell in enumerate(cells) if cell), 0), len(cells)
    if start and in_order(dataset, stop) is not None:
        start = 0
    start = _past_titles(dataset, cells, start)
    headed = _is_header(dataset, cells[start:], noun)
    name, start = cells[start] * headed, start + headed
    while stop > start and not cells[stop - 1] and in_order(dataset, stop - start) is None:
        stop -= 1
    column, numbers = cells[start:stop], lines[start:stop]
    return Grid((name,), [column], numbers, tuple, unit, from_sheet=True, has_header=headed, delimiter=sheet.delimiter)


def _past_titles(dataset: Dataset, cells: Sequence[str], start: int) -> int:
    """Of the lone words above a column of numbers of the right length, the last is its header."""
    head = cells[:_MOST_TITLES]
    first = next((row for row, cell in enumerate(head) if is_numeral(cell)), 0)
    words = list(filter(None, head[:first]))
    are_titles = len(set(words)) == len(words) > 1 and set(words).isdisjoint(cells[first:]) and head[first - 1]
    return first - 1 if are_titles and in_order(dataset, len(cells) - first) is not None else start


def _is_header(dataset: Dataset, cells: Sequence[str], noun: str) -> bool:
    """A first line that comes up again is data. A lone word is not, even where it would make up the length."""
    first, body = cells[0], cells[1:]
    if not body or first in body or first.lower() in TRUTHS:
        return False
    one_too_many = in_order(dataset, len(body)) is not None and in_order(dataset, len(cells)) is None
    if not is_word(first):
        return noun == "group" and first == "0" and one_too_many  # pandas calls a column with no name 0.
    if first == "shared":
        return False
    return one_too_many or noun == "weight" or _names_answer([first], noun) or 2 * len(set(body)) <= len(body)


def _names_answer(row: Sequence[str], noun: str) -> bool:
    return named_column(row, range(len(row)), noun) is not None


def _starts_with_names(dataset: Dataset, grid: Grid, noun: str) -> bool:
    first = [column[0] for column in grid.columns]
    numeric = [index for index, column in enumerate(grid.columns) if holds_numbers(column[1:SAMPLE])]
    own = set(map(name_key, filter(is_word, dataset.records.names)))
    if grid.height < 2 or any(grid.names):
        return False
    if find_ends(first) or (not first[0] and grid.columns[0][1]):
        return True
    fresh = [cell for cell, column in zip(first, grid.columns, strict=True) if cell not in islice(column, 1, None)]
    if _names_answer(fresh, noun) or not own.isdisjoint(map(name_key, fresh)):
        return True
    if dataset.kind == "graph":
        numeric = [column for column in numeric if column > 1]
    one_too_many = in_order(dataset, grid.height - 1) is not None
    return is_heading(first, numeric) or (one_too_many and len(fresh) == grid.width and all(map(is_word, first)))
