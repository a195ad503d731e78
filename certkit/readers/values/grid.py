"""Named columns of text: what delimited files, sheets, data frames and lists have in common."""

import re
import unicodedata
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers.dataset import Records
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

    @property
    def width(self) -> int:
        return len(self.names)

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

    def records(self, members: Sequence[int | None], numeric: Sequence[int], mark: str) -> Records:
        names = self.names if self.has_header else tuple(map(self.name, range(self.width)))
        records = Records(names, self.originals, members, self.typed, delimiter=self.delimiter)
        layout = self.layout or Layout(self.lines, range(self.width))
        return replace(records, numeric=numeric, decimal=mark, layout=layout)


def grid_of_values(rows: Sequence[Sequence[object]], options: ReadOptions, names: Sequence[str] | None = None) -> Grid:
    """A grid of cells that are in memory, and have types."""
    if not rows or not len(rows[0]):
        raise InputError("The input holds no vectors.")
    width = len(rows[0])
    for number, row in enumerate(rows, 1):
        if len(row) != width:
            raise InputError(f"Row {number} has {counted(len(row), 'entry', 'entries')}, but row 1 has {width}.")
    require_cells(len(rows) * width, options)
    columns = [list(map(numeral, column)) for column in zip(*rows, strict=True)]
    titles = ("",) * width if names is None else tuple(names)
    return Grid(
        titles, columns, range(1, len(rows) + 1), lambda: rows, has_header=names is not None, keys=range(len(rows))
    )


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
