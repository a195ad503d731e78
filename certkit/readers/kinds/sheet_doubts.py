"""What a sheet holds beside its grid: merged cells, and lines that were passed over."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace

from certkit.readers.coverage import lines_not_covered
from certkit.readers.detect.row_shape import doubt_comments, doubt_disabled, doubt_ragged
from certkit.readers.options import ReadOptions, inferred
from certkit.readers.values.grid import Grid
from certkit.readers.values.sheet import Sheet
from certkit.readers.wording import counted, listed

Cell = tuple[int, int]


def with_merged_cells(grid: Grid, sheet: Sheet, options: ReadOptions) -> tuple[Grid, ReadOptions, list[str], list[str]]:
    """The grid in which a merged cell's value holds for all that it covers, the options, the notes and the warnings."""
    sources = dict(_covered_cells(grid, sheet))
    if not sources:
        return grid, options, [], []
    options = inferred(options, "fill_merged")
    where = listed(map(grid.title, sorted({column for _, column in sources.values()})))
    if not options.fill_merged:
        warning = f"Took the merged cells in {where} as empty but for their first row; --fill-merged fills them."
        return grid, options, [], [warning] * options.recorded
    columns, originals = list(map(list, grid.columns)), list(map(list, grid.originals()))
    for (row, column), (top, left) in sources.items():
        columns[column][row], originals[row][column] = columns[left][top], originals[top][left]
    note = f"Gave the value of each merged cell in {where} to all the cells that it covers."
    return replace(grid, columns=columns, originals=lambda: originals), options, [note], []


def _covered_cells(grid: Grid, sheet: Sheet) -> Iterator[tuple[Cell, Cell]]:
    """Each empty cell of the data that a merged one covers, and the cell with its value."""
    for first_line, last_line, first, last in sheet.merged:
        top, left = bisect_left(grid.lines, first_line), first - sheet.left
        if first_line in grid.lines[top : top + 1] and 0 <= left < grid.width and grid.columns[left][top]:
            for row in range(top, bisect_right(grid.lines, last_line)):
                for column in range(left, min(last - sheet.left + 1, grid.width)):
                    if not grid.columns[column][row]:
                        yield (row, column), (top, left)


def doubt_lines(grid: Grid, sheet: Sheet, options: ReadOptions) -> Iterator[str]:
    """A warning on each kind of line that looks like data, and is not read as a row."""
    yield from doubt_comments(sheet.lookalikes, options)
    yield from doubt_disabled(sheet.disabled)
    yield from doubt_ragged(sheet.ragged, options)
    if sheet.swallowed and (options.recorded or not options.quotes):
        yield (
            f"A quotation mark makes line {listed(sheet.swallowed)} part of a cell, though that looks like "
            f"{counted(len(sheet.swallowed), 'row')}; if the mark is part of the text, add --no-quotes."
        )
    count = options.skip_rows or 0
    if count and not options.skip_lines:
        lost = [line for line, row in _above(grid, sheet) if line > count and sum(map(_is_filled, row)) >= grid.width]
        if lost and grid.width > 1:
            yield (
                f"--skip-rows {count} counts no empty rows or comments, so it also skipped {grid.unit} {listed(lost)}; "
                f"--skip-lines {count} in its place counts every {grid.unit}."
            )


def uncovered_lines(grid: Grid, sheet: Sheet, options: ReadOptions) -> Iterator[str]:
    header = grid.layout.header if grid.layout else ()
    passed = range(1, min(options.skip_lines or 0, grid.lines[0]) + 1)
    below = bisect_right(sheet.lines, grid.lines[-1])
    kinds = {
        "above the data": {*passed, *(line for line, _ in _above(grid, sheet))},
        "in the header": header[0 if options.header else 1 :],
        "below the data": [line for line, _ in _filled(sheet, range(below, len(sheet.lines)))],
        "comments": sheet.comment_lines,
        "inside quotation marks": sheet.swallowed,
    }
    for reason, lines in kinds.items():
        yield from lines_not_covered(grid.unit, lines, reason)


def _above(grid: Grid, sheet: Sheet) -> Iterator[tuple[int, Sequence[str]]]:
    first = grid.layout.header[0] if grid.layout and grid.layout.header else grid.lines[0]
    return _filled(sheet, range(bisect_left(sheet.lines, first)))


def _filled(sheet: Sheet, indices: range) -> Iterator[tuple[int, Sequence[str]]]:
    return ((sheet.lines[index], sheet.rows[index]) for index in indices if any(map(_is_filled, sheet.rows[index])))


def _is_filled(cell: str) -> bool:
    return bool(cell.strip())
