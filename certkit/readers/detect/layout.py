"""Find the rectangle in a sheet: what is title, what is header, and what is data."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from certkit.core.errors import InputError
from certkit.readers.detect.delimiter import split_line
from certkit.readers.detect.headers import has_header, is_heading
from certkit.readers.detect.names import find_ends
from certkit.readers.lazy import Lazy
from certkit.readers.numerals import is_missing, is_numeral, is_word
from certkit.readers.options import ReadOptions
from certkit.readers.origin import Layout
from certkit.readers.values.cells import holds_numbers
from certkit.readers.values.grid import SAMPLE, Grid, tidy
from certkit.readers.values.sheet import Sheet
from certkit.readers.wording import capital, counted, listed, quoted

_MOST_TITLES = 30


def lay_out(sheet: Sheet, options: ReadOptions) -> tuple[Grid, list[str]]:
    """The grid, and a note on each line that was passed over."""
    unit = "line" if sheet.delimiter else "row"
    passed = options.skip_lines or 0
    filled = [index for index, row in enumerate(sheet.rows) if _filled(row) and sheet.lines[index] > passed]
    if not filled and passed:
        raise InputError(f"--skip-lines {passed} leaves no data.")
    if not filled:
        raise InputError("The input holds no data, only blank lines or comments.")
    kept = filled[options.skip_rows or 0 :]
    if not kept:
        raise InputError(f"--skip-rows {options.skip_rows} leaves nothing of the {counted(len(filled), unit)}.")
    if (options.skip_last or 0) >= len(kept):
        raise InputError(f"--skip-last {options.skip_last} leaves nothing of the {counted(len(kept), unit)}.")
    footer = [sheet.lines[index] for index in kept[len(kept) - (options.skip_last or 0) :]]
    filled, kept = filled[: len(filled) - len(footer)], kept[: len(kept) - len(footer)]
    width = _width([sheet.rows[index] for index in kept])
    width = max(width, sheet.bulk.filled) if sheet.bulk else width
    if options.skip_rows is None:
        kept = kept[_count_titles([sheet.rows[index] for index in kept[:SAMPLE]], width) :]
    given, sheet = sheet, _with_corner(sheet, kept, width)
    _require_rectangle(sheet, kept, width, unit, options)
    grid = _grid(sheet, kept, width, unit)
    commented = _commented_names(sheet, width)
    notes = [f"Skipped the first {counted(passed, unit)}."] if passed else []
    notes += _describe_skipped(sheet, filled, kept, unit)
    if footer:
        notes.append(f"Skipped the last {unit}{'s' * (len(footer) > 1)} {listed(footer)}.")
    depth = options.header_rows or _survey_header_rows(grid, options)
    if depth and options.header is False:
        raise InputError("--header-rows does not go with --no-header.")
    if depth or has_header(grid, options, commented is not None):
        depth = depth or 1
        if len(kept) <= depth:
            raise InputError(f"{grid.place(0)} is a header, and no data follows it.")
        names = tuple(tidy(column[0]) for column in grid.columns)
        grid = replace(_grid(sheet, kept[depth:], width, unit), names=names, has_header=True)
        _require_one_header(grid, len(filled) - len(kept), depth, options)
        notes.append(
            f"Took {unit}{'s' * (depth > 1)} {listed(sheet.lines[row] for row in kept[:depth])} as the header."
        )
    elif commented:
        grid = replace(grid, names=commented)
    header = tuple(sheet.lines[row] for row in kept[: depth or 0])
    layout = Layout(grid.lines, range(sheet.left, sheet.left + width), header, sheet.title, sheet is not given)
    return replace(grid, layout=layout), notes


def _survey_header_rows(grid: Grid, options: ReadOptions) -> int | None:
    """Qualtrics writes names, questions, and then a row of JSON objects, which is never data."""
    for row in range(1, min(3, grid.height)) if options.header is not False else ():
        if all(column[row].startswith('{"ImportId"') for column in grid.columns):
            return row + 1
    return None


def _describe_skipped(sheet: Sheet, filled: Sequence[int], kept: Sequence[int], unit: str) -> Iterator[str]:
    passed = {
        "title": [sheet.lines[index] for index in filled[: len(filled) - len(kept)]],
        "empty": [sheet.lines[index] for index in sorted(set(range(kept[0], kept[-1])) - set(kept))],
        "comment": sheet.skipped,
    }
    for what, lines in passed.items():
        if lines:
            yield f"Skipped the {what} {unit}{'s' * (len(lines) > 1)} {listed(lines)}."


def _filled(row: Sequence[str]) -> int:
    """The length of a row, less the empty cells at its end."""
    length = len(row)
    while length and not row[length - 1].strip():
        length -= 1
    return length


def _width(rows: Sequence[Sequence[str]]) -> int:
    with_numbers = [row for row in rows[:SAMPLE] if any(is_numeral(cell.strip()) for cell in row)]
    voters = with_numbers if 4 * len(with_numbers) > len(rows[:SAMPLE]) else rows
    usual = Counter(map(len, voters)).most_common(1)[0][0]
    return max(_filled(row) for row in rows if len(row) == usual or _filled(row) <= usual)


def _trimmed(row: Sequence[str]) -> list[str]:
    return [cell.strip() for cell in row[: _filled(row)]]


def _count_titles(rows: Sequence[Sequence[str]], width: int) -> int:
    """Rows of another width are titles if a header follows them, or if they are words above numbers."""
    start = next((index for index, row in enumerate(rows[:_MOST_TITLES]) if _filled(row) == width), 0)
    above = [_trimmed(row) for row in rows[:start]]
    body = [[cell.strip() for cell in row] for row in rows[start:] if len(row) >= width]
    if not above or not body or not all(any(map(is_word, row)) for row in above):
        return 0
    numeric = [column for column in range(width) if holds_numbers([row[column] for row in body[1:] or body])]
    if is_heading(body[0], numeric) or find_ends(body[0]):
        return start
    lone = all(sum(map(bool, row)) == 1 or len(row) > width + 1 for row in above)
    return start if lone and len(numeric) == width and not any(is_numeral(row[0]) for row in above) else 0


def _with_corner(sheet: Sheet, kept: Sequence[int], width: int) -> Sheet:
    """R writes no header cell above its row names. Supply it."""
    first = sheet.rows[kept[0]]
    if len(first) != width - 1 or len(kept) < 3 or not all(is_word(cell.strip()) for cell in first):
        return sheet
    labels = [sheet.rows[index][0].strip() for index in kept[1:]] + list(sheet.bulk.column(0) if sheet.bulk else ())
    counting = any(labels == [str(number + start) for number in range(len(labels))] for start in (0, 1))
    if not counting and not (len(set(labels)) == len(labels) and all(map(is_word, labels)) and width > 3):
        return sheet
    return replace(sheet, rows=[["", *row] if index == kept[0] else row for index, row in enumerate(sheet.rows)])


def _require_rectangle(sheet: Sheet, kept: Sequence[int], width: int, unit: str, options: ReadOptions) -> None:
    odd = [index for index in kept if len(sheet.rows[index]) < width or _filled(sheet.rows[index]) > width]
    if not odd:
        return
    length = len(sheet.rows[odd[0]])
    position = kept.index(min(set(kept) - set(odd)))
    remedy = ""
    if position and any(map(is_word, _trimmed(sheet.rows[odd[0]]))):
        titles = (options.skip_rows or 0) + position
        remedy = f"; if it is a title, add {_skipping(titles, sheet.lines[kept[position]], options)}"
    raise InputError(
        f"{capital(unit)} {sheet.lines[odd[0]]} has {counted(length, 'cell')}, "
        f"but {unit} {sheet.lines[kept[position]]} has {width}{remedy}."
    )


def _skipping(rows: int, line: int, options: ReadOptions) -> str:
    """The flag that starts at this line, above which so many rows are filled. Its number counts as the line's does."""
    if rows == line - 1 and not options.skip_lines:
        return f"--skip-rows {rows}"
    return f"--skip-lines {line - 1}" + " in place of --skip-rows" * bool(options.skip_rows)


def _grid(sheet: Sheet, kept: Sequence[int], width: int, unit: str) -> Grid:
    rows = [sheet.rows[index] for index in kept]
    originals = sheet.values or sheet.rows
    columns = [[row[column].strip() for row in rows] for column in range(width)]
    lines, bulk = [sheet.lines[index] for index in kept], sheet.bulk

    def line(row: int) -> int:
        return bulk.lines[row - len(lines)] if bulk and row >= len(lines) else lines[row]

    return Grid(
        names=("",) * width,
        columns=[bulk.column(index, cells) for index, cells in enumerate(columns)] if bulk else columns,
        lines=Lazy(len(lines) + len(bulk.lines), line) if bulk else lines,
        originals=lambda: chain((originals[index][:width] for index in kept), bulk.rows(width) if bulk else ()),
        unit=unit,
        typed=sheet.values is not None,
        from_sheet=True,
        delimiter=sheet.delimiter,
        comments=sheet.comments,
    )


def _commented_names(sheet: Sheet, width: int) -> tuple[str, ...] | None:
    """The column names in the last comment, where SNAP and NumPy put them."""
    if not sheet.comments or not sheet.delimiter:
        return None
    line = sheet.comments[-1].lstrip("#% \t")
    if len(line.split()) == width and find_ends(line.split()):
        return tuple(line.split())
    names = tuple(tidy(name.strip()) for name in split_line(line, sheet.delimiter))
    return names if sheet.delimiter != " " and len(names) == width and all(map(is_word, names)) else None


def _require_one_header(grid: Grid, titles: int, depth: int, options: ReadOptions) -> None:
    numeric = [index for index, column in enumerate(grid.columns) if holds_numbers(column[1:SAMPLE])]
    first = [column[0] for column in grid.columns]
    if all(map(is_missing, first)) and grid.width > 1 and options.missing != "drop":
        raise InputError(
            f"{grid.place(0)} has no values, like a row of units below the header; remove it, "
            f"or add --header-rows {depth + 1}."
        )
    words = [cell for cell in [*(first[column] for column in numeric), *first] if is_word(cell)]
    if words and (
        find_ends(first)
        or (is_heading(first, numeric) and (len(numeric) >= min(2, grid.width) or "" in grid.names[1:]))
    ):
        raise InputError(
            f"{grid.place(0)} has text such as {quoted(words[0])} above the data, like a second header or a row of "
            f"units; add --header-rows {depth + 1} to pass over it, or "
            f"{_skipping(titles + depth, grid.lines[0], options)} to make it the header."
        )
    for row, cell in enumerate(grid.columns[0] if is_word(grid.names[0]) else ()):
        if cell == grid.names[0] and tuple(column[row] for column in grid.columns) == grid.names:
            raise InputError(f"{grid.place(row)} repeats the header; remove it.")
