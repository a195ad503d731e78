"""Whether a line that would be passed over, as a comment or as part of a quoted cell, looks like a row."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from certkit.readers.detect.delimiter import common_width, is_marked, split_line
from certkit.readers.detect.headers import is_heading
from certkit.readers.detect.names import find_ends
from certkit.readers.numerals import SPREADSHEET_ERRORS, is_numeral, is_word
from certkit.readers.options import ReadOptions
from certkit.readers.values.cells import holds_numbers
from certkit.readers.wording import counted, listed

HASH_ROWS = (
    "Read the lines that begin like a comment, but look like the other rows, as data; --hash-rows confirms that, "
    "and --no-hash-rows skips them."
)
_DETACHED = re.compile(r"\s*[#%]+( |$)")
_ATTACHED = re.compile(r"\s*[#%]\w")


@dataclass(frozen=True)
class RowShape:
    delimiter: str
    width: int
    numeric: tuple[int, ...]
    """The columns that hold numbers."""
    has_header: bool

    @classmethod
    def of_sample(cls, lines: Sequence[str], delimiter: str) -> "RowShape":
        rows = [split_line(line, delimiter) for line in lines]
        width = common_width(rows)[0]
        body = [[cell.strip() for cell in row[:40]] for row in rows[1:50] if len(row) == width]
        numeric = tuple(index for index, cells in enumerate(zip(*body, strict=True)) if holds_numbers(cells))
        first = next(([cell.strip() for cell in row] for row in rows if len(row) == width), [])
        return cls(delimiter, width, numeric, bool(first) and (is_heading(first, numeric) or bool(find_ends(first))))

    def fits(self, cells: Sequence[str], start: int = 0) -> bool:
        """Whether the cells are as many as a row's, with no word where numbers belong, from the column `start` on."""
        return len(cells) == self.width and not any(is_word(cells[i].strip()) for i in self.numeric if i >= start)

    def is_comment(self, line: str) -> bool:
        """A line such as `#N/A,2,3` or `#,name,age` begins like a comment, but is a row. A fence is a comment."""
        if not is_marked(line):
            return line.startswith("```")
        return self.delimiter == " " or bool(_DETACHED.match(line)) or len(self._cells(line)) != self.width

    def looks_like_row(self, comment: str, is_above: bool) -> bool:
        """`is_above` says that no row has come yet, where a comment may well name the columns."""
        if is_above and self.has_header:
            return False
        cells = self._cells(comment)
        if self.delimiter == " ":
            return bool(_ATTACHED.match(comment)) and (self.fits(cells, 1) if is_above else len(cells) == self.width)
        return self.width > 1 and self.fits(cells, 1) and (not is_above or any(self.numeric))

    def is_disabled_row(self, comment: str) -> bool:
        """Whether a comment is a mark, a blank, and then a row with numbers."""
        rest = comment.lstrip("#% \t")
        return bool(rest and self.numeric) and self.fits(self._cells(rest))

    def is_ragged_row(self, comment: str, is_above: bool) -> bool:
        """Whether a comment would look like a row, but for cells too many or too few."""
        cells = [cell.strip() for cell in self._cells(comment)]
        attached, blanks = bool(_ATTACHED.match(comment)), self.delimiter == " "
        if len(cells) in (1, self.width) or (is_above and self.has_header) or ((is_above or blanks) and not attached):
            return False
        numbers = [cells[index] for index in self.numeric if 0 < index < len(cells)]
        if any(map(is_numeral, [cells[0].lstrip("#%"), *cells[1:]])):  # A cell too many may have moved the numbers.
            return not blanks or not any(map(is_word, numbers))
        return attached and not is_above and abs(len(cells) - self.width) == 1 and not any(map(is_word, numbers))

    def are_rows(self, lines: Sequence[str]) -> bool:
        """Whether the lines of one record, which quotation marks hold together, each look like a row without them."""
        ends = (line.split(None if self.delimiter == " " else self.delimiter) for line in (lines[0], lines[-1]))
        return self.width > 1 and all(self.fits([cell.strip('"') for cell in cells]) for cells in ends)

    def _cells(self, line: str) -> list[str]:
        return split_line(line, self.delimiter)


def doubt_comments(lookalikes: Sequence[int], options: ReadOptions) -> list[str]:
    if not lookalikes or (options.hash_rows is False and not options.recorded):
        return []
    return [
        f"Skipped {counted(len(lookalikes), 'comment')} with the shape of a row, at line {listed(lookalikes)}; "
        "if that is data, add --hash-rows."
    ]


def doubt_disabled(lines: Sequence[int]) -> list[str]:
    warning = f"Skipped the row in the comment at line {listed(lines)}; if that is data, remove the mark."
    return [warning] if lines else []


def doubt_ragged(lines: Sequence[int], options: ReadOptions) -> list[str]:
    if not lines or (options.hash_rows is False and not options.recorded):
        return []
    return [
        f"Skipped line {listed(lines)} as a comment, though it looks like a row with too many or too few cells; "
        "if that is data, correct it and add --hash-rows."
    ]


def has_marked_names(rows: Sequence[Sequence[str]], delimiter: str) -> bool:
    """Whether rows that were read hold names such as #tag, so that a line may well begin with one."""
    cells = (cell for row in rows for cell in row[: 2 if delimiter == " " else 1])
    marked = any(_ATTACHED.match(cell) and cell.lower() not in SPREADSHEET_ERRORS for cell in cells)
    return marked and not holds_numbers([row[0].strip() for row in rows if row])


def has_plain_tabs(lines: Sequence[str]) -> bool:
    """Whether tabs alone make a rectangle of the lines, under a first row that is not in quotation marks."""
    content = [line for line in lines if line.strip() and not is_marked(line)]
    return bool(content) and not content[0].startswith('"') and len({line.count("\t") for line in content}) == 1
