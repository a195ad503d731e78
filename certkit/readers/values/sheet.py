"""Rows of cells before the header and the data have been told apart."""

from collections.abc import Sequence
from dataclasses import dataclass

from certkit.readers.values.bulk import Bulk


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
    bulk: Bulk | None = None
    """The rows that follow `rows`, if the sheet is long."""
    title: str | None = None
    """A worksheet's name."""
    left: int = 0
    """How many empty columns of a worksheet stand before the rows."""
    merged: Sequence[tuple[int, int, int, int]] = ()
    """The first and the last row, from 1, and the first and the last column, from 0, of each merged cell."""
    comment_lines: tuple[int, ...] = ()
    """The numbers of all the comment lines."""
    disabled: tuple[int, ...] = ()
    """The numbers of the comments that hold a row after their mark, as `# 1 2` does."""
    ragged: tuple[int, ...] = ()
    """The numbers of the comments that look like rows of another width."""
    swallowed: tuple[int, ...] = ()
    """The numbers of the lines that look like rows, but lie inside quotation marks."""
