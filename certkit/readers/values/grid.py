"""Named columns of text: what delimited files, sheets, data frames and lists have in common."""

import re
import unicodedata
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers.coverage import not_covered
from certkit.readers.dataset import Records
from certkit.readers.lazy import Lazy
from certkit.readers.limits import require_cells
from certkit.readers.numerals import numeral
from certkit.readers.options import ReadOptions
from certkit.readers.origin import Layout
from certkit.readers.values.cells import NumberCells
from certkit.readers.wording import capital, counted, quoted

SAMPLE = 400
"""How many rows the guesses about a file's layout look at."""


@dataclass(frozen=True, eq=False)
class Grid:
    """A rectangle of trimmed cells, held by column. A column without a name has the name ""."""

    names: tuple[str, ...]
    columns: Sequence[Sequence[str]]
    lines: Sequence[int]
    """For each row, the number that the user knows it by, counted in `unit`s."""
    originals: Callable[[], Iterable[Sequence[object]]]
    unit: str = "row"
    typed: bool = True
    from_sheet: bool = False
    """Whether the cells come from delimited text or a worksheet, where numbers are spelled as the locale has it."""
    has_header: bool = False
    delimiter: str | None = None
    comments: tuple[str, ...] = ()
    keys: Sequence[Hashable] | None = None
    categorical: frozenset[int] = frozenset()
    """The columns that the input itself declares to be categories."""
    lists_edges: bool = False
    """Whether the format says that each row is an edge."""
    tuples: bool = False
    """Whether the rows came as Python tuples, as NetworkX lists its edges."""
    index_name: str | None = None
    """What a data frame calls its `keys`. Other grids have None."""
    is_complex: bool = False
    """Whether the input declares a column to hold complex numbers."""
    labels_match: bool = False
    """Whether a data frame's rows are labelled as its columns are."""
    layout: Layout | None = None
    """Where the grid lies in the input, unless it is all of it."""
    nested: Mapping[int, Sequence[Any]] = field(default_factory=dict)
    """The values of the columns that hold lists or records, with None where one is missing."""
    members: Mapping[int, Sequence[int]] = field(default_factory=dict)
    """For each column that was taken apart, the columns that it gave. They follow the input's own."""
    entries: Mapping[int, int] = field(default_factory=dict)
    """The members that are a label or an embedding's entry, each with the column that it came from."""

    @property
    def width(self) -> int:
        return len(self.names)

    @property
    def own_width(self) -> int:
        return self.width - sum(map(len, self.members.values()))

    @property
    def height(self) -> int:
        return len(self.lines)

    def name(self, column: int) -> str:
        return self.names[column] or f"column {column + 1}"

    def title(self, column: int) -> str:
        """A column as a message names it."""
        return quoted(self.names[column]) if self.names[column] else self.name(column)

    def handle(self, column: int) -> str:
        """A column as an option names it."""
        name = self.names[column]
        return name if name and name.isprintable() and self.names.count(name) == 1 else str(column + 1)

    def place(self, row: int, column: int | None = None) -> str:
        where = capital(f"{self.unit} {self.lines[row]}")
        if column is None:
            return where
        return f"{where}, column {column + 1}" + (f" ({self.title(column)})" if self.names[column] else "")

    def uncovered(self, covered: Iterable[int], noun: str = "the column") -> list[str]:
        """A sentence on all the other columns. One with neither a name nor a value does not count."""
        passed = {*covered, *self.members}
        others = [c for c in range(self.width) if c not in passed and (self.names[c] or any(self.columns[c]))]
        return not_covered(noun, [quoted(self.names[c]) if self.names[c] else f"number {c + 1}" for c in others])

    def records(self, members: Sequence[int | None], numeric: Sequence[int], mark: str) -> Records:
        names = self.names if self.has_header else tuple(map(self.name, range(self.width)))
        own = self.own_width
        records = Records(names[:own], self.originals, members, self.typed, delimiter=self.delimiter)
        layout = self.layout or Layout(self.lines, range(own))
        return replace(records, numeric=[column for column in numeric if column < own], decimal=mark, layout=layout)


def grid_of_values(rows: Sequence[Sequence[object]], options: ReadOptions, names: Sequence[str] | None = None) -> Grid:
    """A grid of cells that are in memory, and have types."""
    if not rows or not len(rows[0]):
        raise InputError("The input holds no vectors.")
    width = len(rows[0])
    for number, row in enumerate(rows, 1):
        if len(row) != width:
            raise InputError(f"Row {number} has {counted(len(row), 'entry', 'entries')}, but row 1 has {width}.")
    require_cells(len(rows) * width, options)
    values = list(zip(*rows, strict=True))
    return Grid(
        names=("",) * width if names is None else tuple(names),
        columns=list(map(cells_of, values)),
        lines=range(1, len(rows) + 1),
        originals=lambda: rows,
        has_header=names is not None,
        keys=range(len(rows)),
        nested={index: column for index, column in enumerate(values) if is_nested(column)},
    )


def is_nested(values: Iterable[object]) -> bool:
    """Whether the first value that is there is a list, an array or a record."""
    first = next((value for value in values if value is not None and not isinstance(value, float)), None)
    return isinstance(first, dict) or is_list(first)


def is_list(value: object) -> bool:
    return isinstance(value, list | tuple | set | frozenset) or getattr(value, "ndim", 0) > 0


def cells_of(values: Sequence[object]) -> Sequence[str]:
    """The text of a list is seldom needed, and is made on demand."""
    if is_nested(values):
        return Lazy(len(values), cache(lambda row: numeral(values[row])))
    return list(map(numeral, values))


def grid_of_array(array: Array, options: ReadOptions) -> Grid:
    """A grid of a two-dimensional array, whose machine numbers stay where they are."""
    if array.dtype.kind not in "biuf" or array.dtype.itemsize > 8:
        require_cells(array.size, options)
        return grid_of_values([list(row) for row in array], options)
    height, width = array.shape
    require_cells(4 * width, options)
    columns = [NumberCells(column) for column in array.T]
    return Grid(("",) * width, columns, range(1, height + 1), lambda: map(list, array), keys=range(height))


def tidy(text: str) -> str:
    """One spelling for texts that look the same."""
    if text.isascii() and text.isprintable() and "  " not in text:
        return text
    return " ".join(unicodedata.normalize("NFC", re.sub("[\0\u200b\ufeff]", "", text)).split())


def folded(text: str) -> str:
    """One spelling for texts that differ only in letter case, letter width or a final period."""
    return unicodedata.normalize("NFKC", tidy(text)).casefold().removesuffix(".")
