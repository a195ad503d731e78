"""Split text into rows of cells: the delimiter, quotes, comments and blank lines."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from certkit.core.errors import InputError
from certkit.readers.grid import SAMPLE
from certkit.readers.limits import require_cells
from certkit.readers.numerals import is_numeral, is_word
from certkit.readers.options import ReadOptions
from certkit.readers.wording import quoted

_CANDIDATES = ("\t", ";", "|", ",", " ")
_WORDS = {"tab": "\t", "space": " "}
_SPACED_COMPLEX = re.compile(r"(?<=[0-9.]) ([+-]) {1,9}(?=[0-9.]++(?:[eE][+-]?[0-9]++)?[ij])")


@dataclass(frozen=True)
class Sheet:
    """Rows as the file has them, titles and header included. They may differ in length."""

    rows: Sequence[Sequence[str]]
    lines: Sequence[int]
    delimiter: str | None = None
    """None for a workbook."""
    comments: tuple[str, ...] = ()
    """The comment lines above the first row."""
    skipped: tuple[int, ...] = ()
    """The numbers of the comment lines further down."""
    values: Sequence[Sequence[object]] | None = None
    """The same cells with their types, if they have any."""
    lookalikes: tuple[int, ...] = ()
    """The numbers of the comment lines that have the shape of a row, as `#tag other` has."""


def split_text(text: str, options: ReadOptions) -> Sheet:
    require_cells(2 * text.count("\n") + max(map(text.count, ("\t", ";", "|", ","))), options)
    lines = text.split("\n")
    delimiter = _WORDS.get(options.delimiter or "", options.delimiter)
    if declared := re.fullmatch(r'"?sep=([^"\w])"?', lines[0].strip(" ")):
        lines[0], delimiter = "", delimiter or declared[1]
    delimiter = delimiter or _guess_delimiter(lines, options)
    require_cells(text.count(delimiter) // (2 if delimiter == " " else 1), options)
    width = _common_width([split_line(line, delimiter) for line in _sample(lines, options.skip_rows or 0)])[0]
    return _split(lines, delimiter, width)


def split_line(line: str, delimiter: str) -> list[str]:
    """The cells of one line, taken alone."""
    try:
        return next(csv.reader([_prepared(line, delimiter)], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return line.split(delimiter)


def _prepared(line: str, delimiter: str) -> str:
    if delimiter != " ":
        return line
    if '"' not in line:
        line = line.partition(" # ")[0]
    return _SPACED_COMPLEX.sub(r"\1", " ".join(line.split()))


def _is_marked(line: str) -> bool:
    return line.lstrip()[:1] in ("#", "%")


def _sample(lines: Sequence[str], skipped: int) -> list[str]:
    content = (line for line in lines if line.strip() and not _is_marked(line))
    return list(islice(content, skipped, skipped + SAMPLE))


def _common_width(rows: Sequence[Sequence[str]]) -> tuple[int, int]:
    """The commonest number of cells, other than one if there is another, and how many rows have it."""
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return widths.most_common(1)[0] if widths else (1, 0)


def _guess_delimiter(lines: Sequence[str], options: ReadOptions) -> str:
    """Prefer the delimiter that leaves only numbers, and then the one that gives most rows the same width."""
    sample = [line[:20_000] for line in _sample(lines, options.skip_rows or 0)]
    if options.kind != "graph" and _is_column_of_decimals([line.strip() for line in sample], options):
        return ";"

    def merit(delimiter: str) -> tuple[bool, float]:
        rows = [split_line(line, delimiter) for line in sample]
        agreeing = _common_width(rows)[1]
        numeric = sum(len(row) > 1 and all(is_numeral(cell.strip()) for cell in row[:40] if cell) for row in rows)
        # Blanks occur inside cells and titles too, so they must do much better than punctuation.
        return 2 * numeric > len(rows), agreeing / 2 if delimiter == " " else agreeing

    best = max(_CANDIDATES, key=merit)
    if best != " " and merit(best)[1]:
        return best
    # A name such as "body mass" above one column of numbers is one cell.
    one_column = all(is_numeral(line.strip()) and len(line.split()) == 1 for line in sample[1:])
    return "\t" if one_column and len(sample) > 1 and all(map(is_word, sample[0].split()[:1])) else " "


def _is_column_of_decimals(sample: Sequence[str], options: ReadOptions) -> bool:
    """Lines such as 1,5 are two numbers, unless something suggests one. Then the user has to say."""
    named = bool(sample) and not re.search("[,;\t|]", sample[0]) and not is_numeral(sample[0])
    numbers = sample[named:]
    if not numbers or not all(re.fullmatch("-?[0-9]+(,[0-9]+)?", line) for line in numbers):
        return False
    pairs = [line for line in numbers if "," in line]
    padded = any(re.search("^-0,|,0[0-9]", line) for line in pairs)
    if options.decimal is None and pairs and (named or padded):
        raise InputError(
            f"A line such as {quoted(pairs[0])} may be one number or two; add --decimal , for one, "
            "or --delimiter , for two."
        )
    return options.decimal == ","


def _is_comment(line: str, delimiter: str, width: int) -> bool:
    """A line such as `#N/A,2,3` or `#,name,age` begins like a comment, but is a row."""
    if not _is_marked(line):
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
            yield _prepared(line, delimiter) + "\n"

    try:
        for row in csv.reader(feed(), delimiter=delimiter, skipinitialspace=True, strict=True):
            rows.append(row)
    except csv.Error as error:
        cause = "a cell that is too long" if "limit" in str(error) else "a quotation mark that is not closed properly"
        raise InputError(f"Line {starts[-1]} has {cause}.") from error
    return Sheet(rows, starts, delimiter, tuple(comments), tuple(skipped), lookalikes=tuple(lookalikes))
