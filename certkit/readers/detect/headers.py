"""Decide whether a first row names the columns. A wrong guess loses a row or invents one, so doubt is an error."""

from collections.abc import Sequence

from certkit.core.errors import InputError
from certkit.readers.detect.names import find_ends, says_graph
from certkit.readers.numerals import IMAGINARY_UNITS, is_numeral, is_whole_in, is_word, whole_number
from certkit.readers.options import ReadOptions
from certkit.readers.values.cells import holds_numbers
from certkit.readers.values.grid import SAMPLE, Grid
from certkit.readers.wording import quoted

_YEARS = range(1800, 2200)


def is_heading(row: Sequence[str], numeric: Sequence[int]) -> bool:
    """Whether a row has words, and no number, in the columns that hold numbers. A lone i or j counts as a word."""
    cells = [row[column] for column in numeric]
    if any(is_numeral(cell) and cell not in IMAGINARY_UNITS for cell in cells):
        return False
    return any(map(is_word, cells)) or cells[:2] == ["i", "j"]


def has_header(grid: Grid, options: ReadOptions, named_in_comment: bool) -> bool:
    """`grid` still has the row in question as its first."""
    first = [column[0] for column in grid.columns]
    body = [column[1:SAMPLE] for column in grid.columns]
    numeric = [index for index, cells in enumerate(body) if holds_numbers(cells or first[index : index + 1])]
    if options.header is not None:
        return options.header and not (named_in_comment and numeric and not is_heading(first, numeric))
    if is_heading(first, numeric) or find_ends(first):
        return True
    if grid.height == 1:
        return not numeric and options.kind != "graph"
    if first[0] == "" and _labels_a_matrix(first, grid):
        return True
    words = [index for index in numeric if is_word(first[index])]
    if words:
        raise InputError(
            f"{grid.place(0, words[0])} holds {quoted(first[words[0]])} above numbers, though the rest of the row does "
            "not look like a header; correct it, or add --header if the row names the columns."
        )
    if options.skip_rows is None and not grid.comments and _gives_sizes(first, grid, options):
        raise InputError(
            f"{grid.place(0)} ({quoted(' '.join(first))}) may give the sizes of what follows; add --skip-rows 1 if it "
            "does, or --no-header if it is data."
        )
    if _counts_columns(first, body, options):
        if first[0] == "":
            return True
        raise _doubt(grid, first)
    texts = [index for index in range(grid.width) if index not in numeric and is_word(first[index])]
    if not texts or named_in_comment:
        return False
    return _words_are_names(grid, first, texts, bool(numeric), options)


def _words_are_names(
    grid: Grid, first: Sequence[str], texts: Sequence[int], numbers: bool, options: ReadOptions
) -> bool:
    """Words above words are data if they come up again."""
    graph = options.kind == "graph" or says_graph(grid.comments)
    if graph or (grid.width <= 3 and texts[:2] == [0, 1]):
        ends = {cell for column in grid.columns[:2] for cell in column[1:]}
        if numbers or not ends.isdisjoint(first[:2]):
            return False
        if graph:
            raise _doubt(grid, first)
    recurring = [first[index] in grid.columns[index][1:] for index in texts]
    if all(recurring) or (numbers and any(recurring)):
        return False
    repeats = any(len(set(grid.columns[index])) < grid.height for index in texts)
    if not numbers and not any(recurring) and repeats:
        return True
    raise _doubt(grid, first)


def _labels_a_matrix(first: Sequence[str], grid: Grid) -> bool:
    return grid.height == grid.width > 2 and list(first[1:]) == list(grid.columns[0][1:])


def _gives_sizes(first: Sequence[str], grid: Grid, options: ReadOptions) -> bool:
    """Whether a row of two counts the vertices and edges below it, or the rows and columns."""
    rows = str(grid.height - 1)
    if grid.width != 2 or grid.height < 4:
        return False
    if options.kind != "graph":
        return list(first) == [rows, "2"]
    return first[1] == rows and first[0] == str(len({*grid.columns[0][1:], *grid.columns[1][1:]}))


def _counts_columns(first: Sequence[str], body: Sequence[Sequence[str]], options: ReadOptions) -> bool:
    """Whether the row is 0, 1, 2, ..., as pandas names columns that have no names, or a run of years."""
    labels = first[1:] if first[0] == "" else first
    if len(labels) < 2:
        return False
    if all(is_whole_in(label, _YEARS) for label in labels):
        rising = list(labels) == sorted(set(labels))
        return rising and options.kind != "graph" and not any(is_whole_in(cell, _YEARS) for cell in body[-1])
    if list(labels) != [str(number) for number in range(len(labels))]:
        return False
    if first[0] == "" or len(labels) > 3:
        return True
    if options.kind == "graph":
        return all(is_word(cell) for column in body[:2] for cell in column)
    return not any(whole_number(cell) is not None for column in body[:2] for cell in column[:3]) and len(body[0]) > 5


def _doubt(grid: Grid, first: Sequence[str]) -> InputError:
    return InputError(
        f"{grid.place(0)} ({quoted(', '.join(first))}) may be a header or data; add --header or --no-header."
    )
