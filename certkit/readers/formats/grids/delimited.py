"""Split text into rows of cells: the delimiter, quotes, comments and blank lines."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from certkit.core.errors import InputError
from certkit.readers.detect.delimiter import guess_delimiter, is_marked, prepared_line, sample_lines
from certkit.readers.detect.names import names_a_graph_file
from certkit.readers.detect.row_shape import HASH_ROWS, RowShape, has_marked_names, has_plain_tabs
from certkit.readers.detect.sloanes import with_named_shape
from certkit.readers.formats.grids.guarded_cells import without_guards
from certkit.readers.formats.grids.long_text import split_bulk
from certkit.readers.formats.source import Source
from certkit.readers.limits import require_bytes
from certkit.readers.options import ReadOptions, implied_kind, inferred
from certkit.readers.values.content import Content
from certkit.readers.values.grid import SAMPLE
from certkit.readers.values.sheet import Sheet
from certkit.readers.wording import counted

LONG_TEXT = 1 << 20
"""From this many characters on, loading Arrow repays its cost."""

_HEAD = re.compile(r"(?:[^\n]*+\n){1000}")
_MOST_TITLES = 50
_WORDS = {"tab": "\t", "space": " "}


def recognises_octave(source: Source) -> bool:
    text = source.text
    if "# name: " not in text and "# type: " not in text:
        return False
    several = len(re.findall(r"^# name: ", text, re.MULTILINE)) > 1
    return several or re.search(r"^# type: .*(sparse|diagonal)", text, re.MULTILINE) is not None


def parse(source: Source, options: ReadOptions) -> Content:
    if names_a_graph_file(source.name) and implied_kind(options) is None:
        options = replace(options, kind="graph")
    options = with_named_shape(options, source.name, source.text)
    splitting = replace(options, delimiter=options.delimiter or "space") if options.shape else options
    sheet, found = _split_text(source.text, splitting)
    notes, warnings = [], []
    if found.quotes is False and options.quotes is None:
        notes.append("Took quotation marks as ordinary characters, since every line is a row without them.")
    if found.hash_rows and options.hash_rows is None:
        warnings.append(HASH_ROWS)
    options = replace(found, delimiter=options.delimiter)
    if options.unguard is not False and "'" in source.text and (plain := without_guards(sheet)):
        options = inferred(options, "unguard")
        if options.unguard:
            sheet = plain
            notes.append("Took off the apostrophes that keep texts such as +ve from being a spreadsheet's formulas.")
    return Content(sheet, options, tuple(notes), tuple(warnings))


def _split_text(text: str, options: ReadOptions) -> tuple[Sheet, ReadOptions]:
    if len(text) >= LONG_TEXT and (sheet := _split_long(text, options)):
        return sheet, options
    height = text.count("\n") + 1
    _require_room(text, height, 0, options)
    lines = _lines(text, options)
    delimiter = _delimiter(lines, options)
    cells = text.count(delimiter) if delimiter != " " else sum(line.count(" ") and len(line.split()) for line in lines)
    _require_room(text, height, cells, options)
    return _split_inferring(lines, delimiter, options)


def _lines(text: str, options: ReadOptions) -> list[str]:
    """The lines that are to be passed over are blanked, so that the others keep their numbers."""
    lines = text.split("\n")
    passed = min(options.skip_lines or 0, len(lines))
    lines[:passed] = [""] * passed
    return lines


def _require_room(text: str, height: int, cells: int, options: ReadOptions) -> None:
    needed = 4 * len(text) + 350 * height + 85 * cells
    require_bytes(needed, f"Reading {counted(height, 'line')} of text", options)


def _delimiter(lines: list[str], options: ReadOptions) -> str:
    """A first line that declares the delimiter is blanked."""
    delimiter = _WORDS.get(options.delimiter or "", options.delimiter)
    if declared := re.fullmatch(r'"?sep=([^"\w])"?', lines[0].strip(" ")):
        lines[0], delimiter = "", delimiter or declared[1]
    return delimiter or guess_delimiter(lines, options)


def _split_long(text: str, options: ReadOptions) -> Sheet | None:
    """The first lines are split here, and settle the layout. The rest stays in columns, if it is regular."""
    head = _HEAD.match(text)
    if head is None or (options.skip_rows or 0) + (options.header_rows or 0) > _MOST_TITLES or options.skip_last:
        return None
    _require_room(head[0], 1000, max(map(head[0].count, "\t;|,")), options)
    lines = _lines(head[0], options)
    if len(sample_lines(lines, _MOST_TITLES)) < SAMPLE:
        return None
    delimiter = _delimiter(lines, options)
    try:
        head[0].encode()
        sheet = _split(lines, delimiter, options)
    except (InputError, UnicodeError):  # The last of these lines may end inside a quoted cell.
        return None
    body = sheet.rows[_MOST_TITLES:]
    if sheet.lookalikes or sheet.swallowed:  # What they are may depend on the rest.
        return None
    if len(body) < 2 * SAMPLE or any(len(row) != len(body[0]) or not "".join(row).strip() for row in body):
        return None
    height = text.count("\n")
    needed = 3 * len(text) + (12 * len(body[0]) + 60) * height
    require_bytes(needed, f"Reading {counted(height, 'line')} of text", options)
    bulk = split_bulk(text, head.end(), delimiter, len(body[0]), options.quotes is not False)
    return replace(sheet, bulk=bulk) if bulk else None


def _split_inferring(lines: Sequence[str], delimiter: str, options: ReadOptions) -> tuple[Sheet, ReadOptions]:
    """Split the lines, and again wherever the result shows that marks in them were data."""
    may_be_plain = delimiter == "\t" and options.quotes is None
    try:
        sheet = _split(lines, delimiter, options)
    except InputError:
        if options.recorded or not may_be_plain or not has_plain_tabs(lines):
            raise
        return _split_inferring(lines, delimiter, replace(options, quotes=False))
    found = options
    if sheet.swallowed and may_be_plain and has_plain_tabs(lines):
        found = inferred(options, "quotes", False, True)
    elif sheet.lookalikes and has_marked_names(sheet.rows[delimiter != " " :], delimiter):
        found = inferred(options, "hash_rows")
    return (sheet, options) if found == options else _split_inferring(lines, delimiter, found)


def _split(lines: Sequence[str], delimiter: str, options: ReadOptions) -> Sheet:
    shape = RowShape.of_sample(sample_lines(lines, options.skip_rows or 0), delimiter)
    rows: list[list[str]] = []
    starts: list[int] = []
    comments: list[int] = []
    lookalikes: list[int] = []
    swallowed: list[int] = []
    last = 0

    def feed() -> Iterator[str]:
        nonlocal last
        for last, line in enumerate(lines, 1):
            if len(starts) == len(rows):  # Otherwise the line continues a quoted cell.
                if not line.strip():
                    continue
                if shape.is_comment(line):
                    alike = shape.looks_like_row(line, not rows)
                    if not (alike and options.hash_rows):
                        comments.append(last)
                        lookalikes.extend([last] * alike)
                        continue
                starts.append(last)
            yield prepared_line(line, delimiter) + "\n"

    quoting: Any = csv.QUOTE_NONE if options.quotes is False else csv.QUOTE_MINIMAL
    try:
        for row in csv.reader(feed(), delimiter=delimiter, skipinitialspace=True, strict=True, quoting=quoting):
            rows.append(row)
            if last > starts[-1] and shape.are_rows(lines[starts[-1] - 1 : last]):
                swallowed.extend(range(starts[-1] + 1, last + 1))
    except csv.Error as error:
        unclosed = "a quotation mark that is not closed properly; if it is part of the text, add --no-quotes"
        cause = "a cell that is too long" if "limit" in str(error) and last == starts[-1] else unclosed
        raise InputError(f"Line {starts[-1]} has {cause}.") from error
    above = [number for number in comments if not starts or number < starts[0]]
    marked = [number for number in comments[len(above) :] if is_marked(lines[number - 1])]
    alike = set(lookalikes)
    return Sheet(
        rows,
        starts,
        delimiter,
        comments=tuple(lines[number - 1].strip() for number in above if is_marked(lines[number - 1])),
        skipped=tuple(marked),
        lookalikes=tuple(lookalikes),
        comment_lines=tuple(comments),
        disabled=tuple(number for number in marked if number not in alike and shape.is_disabled_row(lines[number - 1])),
        ragged=tuple(n for n in comments if shape.is_ragged_row(lines[n - 1], not starts or n < starts[0])),
        swallowed=tuple(swallowed),
    )
