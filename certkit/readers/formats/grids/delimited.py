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
from certkit.readers.formats.source import Source
from certkit.readers.limits import require_cells
from certkit.readers.options import ReadOptions, implied_kind
from certkit.readers.values.content import Content
from certkit.readers.values.sheet import Sheet

_WORDS = {"tab": "\t", "space": " "}


def recognises_octave(source: Source) -> bool:
    text = source.text
    several = len(re.findall(r"^# name: ", text, re.MULTILINE)) > 1
    return several or re.search(r"^# type: .*(sparse|diagonal)", text, re.MULTILINE) is not None


def parse(source: Source, options: ReadOptions) -> Content:
    if names_a_graph_file(source.name) and implied_kind(options) is None:
        options = replace(options, kind="graph")
    options = with_named_shape(options, source.name, source.text)
    splitting = replace(options, delimiter=options.delimiter or "space") if options.shape else options
    return Content(split_text(source.text, splitting), options)


def split_text(text: str, options: ReadOptions) -> Sheet:
    require_cells(2 * text.count("\n") + max(map(text.count, ("\t", ";", "|", ","))), options)
    lines = text.split("\n")
    delimiter = _WORDS.get(options.delimiter or "", options.delimiter)
    if declared := re.fullmatch(r'"?sep=([^"\w])"?', lines[0].strip(" ")):
        lines[0], delimiter = "", delimiter or declared[1]
    delimiter = delimiter or guess_delimiter(lines, options)
    require_cells(text.count(delimiter) // (2 if delimiter == " " else 1), options)
    width = common_width([split_line(line, delimiter) for line in sample_lines(lines, options.skip_rows or 0)])[0]
    return _split(lines, delimiter, width)


def _is_comment(line: str, delimiter: str, width: int) -> bool:
    """A line such as `#N/A,2,3` or `#,name,age` begins like a comment, but is a row."""
    if not is_marked(line):
        return False
    return delimiter == " " or re.match(r"\s*[#%]+( |$)", line) is not None or len(split_line(line, delimiter)) != width


def _split(lines: Sequence[str], delimiter: str, width: int) -> Sheet:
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
