"""Split text into rows of cells: the delimiter, quotes, comments and blank lines."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from certkit.core.errors import InputError
from certkit.readers.detect.delimiter import (
    common_width,
    guess_delimiter,
    is_marked,
    prepared_line,
    sample_lines,
    split_line,
)
from certkit.readers.detect.names import names_a_graph_file
from certkit.readers.detect.sloanes import with_named_shape
from certkit.readers.formats.grids.long_text import split_bulk
from certkit.readers.formats.source import Source
from certkit.readers.limits import require_bytes
from certkit.readers.options import ReadOptions, implied_kind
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
    return Content(split_text(source.text, splitting), options)


def split_text(text: str, options: ReadOptions) -> Sheet:
    if len(text) >= LONG_TEXT and (sheet := _split_long(text, options)):
        return sheet
    height = text.count("\n") + 1
    _require_room(text, height, 0, options)
    lines = text.split("\n")
    delimiter = _delimiter(lines, options)
    cells = text.count(delimiter) if delimiter != " " else sum(line.count(" ") and len(line.split()) for line in lines)
    _require_room(text, height, cells, options)
    return _split(lines, delimiter, options)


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
    lines = head[0].split("\n")
    if len(sample_lines(lines, _MOST_TITLES)) < SAMPLE:
        return None
    delimiter = _delimiter(lines, options)
    try:
        head[0].encode()
        sheet = _split(lines, delimiter, options)
    except (InputError, UnicodeError):  # The last of these lines may end inside a quoted cell.
        return None
    body = sheet.rows[_MOST_TITLES:]
    if len(body) < 2 * SAMPLE or any(len(row) != len(body[0]) or not "".join(row).strip() for row in body):
        return None
    height = text.count("\n")
    needed = 3 * len(text) + (12 * len(body[0]) + 60) * height
    require_bytes(needed, f"Reading {counted(height, 'line')} of text", options)
    bulk = split_bulk(text, head.end(), delimiter, len(body[0]))
    return replace(sheet, bulk=bulk) if bulk else None


def _is_comment(line: str, delimiter: str, width: int) -> bool:
    """A line such as `#N/A,2,3` or `#,name,age` begins like a comment, but is a row."""
    if not is_marked(line):
        return False
    return delimiter == " " or re.match(r"\s*[#%]+( |$)", line) is not None or len(split_line(line, delimiter)) != width


def _split(lines: Sequence[str], delimiter: str, options: ReadOptions) -> Sheet:
    width = common_width([split_line(line, delimiter) for line in sample_lines(lines, options.skip_rows or 0)])[0]
    rows: list[list[str]] = []
    starts: list[int] = []
    comments: list[str] = []
    skipped: list[int] = []
    lookalikes: list[int] = []

    def feed() -> Iterator[str]:
        for number, line in enumerate(lines, 1):
            if len(starts) == len(rows):  # Otherwise the line continues a quoted cell.
                if not line.strip() or line.startswith("```"):
                    continue
                if _is_comment(line, delimiter, width):
                    if re.match(r"\s*[#%]\w", line) and len(split_line(line, delimiter)) == width:
                        lookalikes.append(number)
                    if rows:
                        skipped.append(number)
                    else:
                        comments.append(line.strip())
                    continue
                starts.append(number)
            yield prepared_line(line, delimiter) + "\n"

    try:
        for row in csv.reader(feed(), delimiter=delimiter, skipinitialspace=True, strict=True):
            rows.append(row)
    except csv.Error as error:
        cause = "a cell that is too long" if "limit" in str(error) else "a quotation mark that is not closed properly"
        raise InputError(f"Line {starts[-1]} has {cause}.") from error
    return Sheet(rows, starts, delimiter, tuple(comments), tuple(skipped), lookalikes=tuple(lookalikes))
