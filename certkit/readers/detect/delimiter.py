"""What separates the cells of a line."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice

from certkit.core.errors import InputError
from certkit.readers.numerals import is_numeral, is_word
from certkit.readers.options import ReadOptions
from certkit.readers.values.grid import SAMPLE
from certkit.readers.wording import quoted

_CANDIDATES = ("\t", ";", "|", ",", " ")
_SPACED_COMPLEX = re.compile(r"(?<=[0-9.]) ([+-]) {1,9}(?=[0-9.]++(?:[eE][+-]?[0-9]++)?[ij])")


def split_line(line: str, delimiter: str) -> list[str]:
    """The cells of one line, taken alone."""
    try:
        return next(csv.reader([prepared_line(line, delimiter)], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return line.split(delimiter)


def prepared_line(line: str, delimiter: str) -> str:
    if delimiter != " ":
        return line
    if '"' not in line:
        line = line.partition(" # ")[0]
    return _SPACED_COMPLEX.sub(r"\1", " ".join(line.split()))


def is_marked(line: str) -> bool:
    return line.lstrip()[:1] in ("#", "%")


def sample_lines(lines: Sequence[str], skipped: int) -> list[str]:
    content = (line for line in lines if line.strip() and not is_marked(line))
    return list(islice(content, skipped, skipped + SAMPLE))


def common_width(rows: Sequence[Sequence[str]]) -> tuple[int, int]:
    """The commonest number of cells, other than one if there is another, and how many rows have it."""
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return widths.most_common(1)[0] if widths else (1, 0)


def guess_delimiter(lines: Sequence[str], options: ReadOptions) -> str:
    """Prefer the delimiter that leaves only numbers, and then the one that gives most rows the same width."""
    sample = [line[:20_000] for line in sample_lines(lines, options.skip_rows or 0)]
    if options.kind != "graph" and _is_column_of_decimals([line.strip() for line in sample], options):
        return ";"

    def merit(delimiter: str) -> tuple[bool, float]:
        rows = [split_line(line, delimiter) for line in sample]
        agreeing = common_width(rows)[1]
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
