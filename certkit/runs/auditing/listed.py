"""An answer as it is listed, with the vector that each of its rows is about."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers import Dataset
from certkit.readers.numerals import is_numeral
from certkit.readers.values.cells import NumberCells
from certkit.readers.values.grid import Grid
from certkit.readers.wording import counted

Warn = Callable[[str], None]

NO_VECTOR = -1
_OTHER_NAMES = {
    "group": ("part", "partition", "arm", "fold", "split", "assignment", "sign", "half", "answer"),
    "weight": ("weights", "edgeweight", "newweight", "factor", "kept", "value", "w"),
}


@dataclass(frozen=True, eq=False)
class Listed:
    grid: Grid
    column: int | None
    """Where the groups or the weights are. None for rows or edges that come with no weights."""
    vectors: Array
    """For each row of the grid. A loop or a dropped row has `NO_VECTOR`."""
    absolute: bool = False
    """Whether a weight takes the place of the vector's own, and is not a factor on it."""
    names: tuple[str, ...] = ()
    """Of the groups 0, 1, ..., where a file keeps them apart from its numbers."""


def members_of(dataset: Dataset) -> Array:
    return np.array([NO_VECTOR if member is None else member for member in dataset.records.members], dtype=np.int64)


def in_order(dataset: Dataset, height: int) -> Array | None:
    """The vectors of a list with an entry for each row, for each row that has a vector, or for each vector."""
    members = members_of(dataset)
    orders = (members, members[members != NO_VECTOR], np.arange(dataset.problem.n))
    return next((order for order in orders if len(order) == height), None)


def wrong_length(dataset: Dataset, grid: Grid, noun: str) -> InputError:
    rows, n, is_graph = len(dataset.records.members), dataset.problem.n, dataset.kind == "graph"
    expected = counted(rows, {"graph": "edge", "table": "row"}.get(dataset.kind, "vector"))
    if rows != n:
        expected += f", which make {counted(n, 'vector')}"
    hint = ""
    if is_graph and grid.height == dataset.problem.d:
        hint = f" A {noun} belongs to an edge, and not to a vertex."
    elif grid.from_sheet and not grid.has_header and grid.height - 1 in (rows, n):
        hint = f" If {grid.place(0).lower()} is a header, make it the word {noun!r}."
    header = " below the header" * (grid.from_sheet and grid.has_header)
    return InputError(f"Found {counted(grid.height, noun)}{header}, but the input has {expected}.{hint}")


def name_key(name: str) -> str:
    """What is left of a column's name in every format."""
    return re.sub(r"[\W_]", "", name.casefold())


def named_column(names: Sequence[str], among: Sequence[int], noun: str) -> int | None:
    """The column that is called `noun`, as --split calls it, or else the only one with a name of that meaning."""
    keys = {column: name_key(names[column]) for column in among}
    ours = [column for column in among if re.fullmatch(f"(certkit)*{noun}", keys[column])]
    others = [column for column in among if keys[column] in _OTHER_NAMES[noun]]
    return max(ours, key=lambda column: len(keys[column])) if ours else others[0] if len(others) == 1 else None


def uninert(text: str) -> str:
    """A cell less the apostrophe that keeps a spreadsheet from evaluating it."""
    return text[1:].strip() if re.match("'\\s*[-=+@\uff0b\uff0d\uff1d\uff20]", text) else text


def is_counting(cells: Sequence[str]) -> bool:
    """Whether the cells are the numbers from 0 or from 1, in any order."""
    if not all(map(is_numeral, cells[:20])):
        return False
    try:
        numbers = np.sort(np.array(list(cells), dtype=float))
    except ValueError:
        return False
    return bool(numbers[0] in (0, 1) and (np.diff(numbers) == 1).all())


def grid_of_columns(columns: dict[str, Array], unit: str = "row") -> Grid:
    cells = [NumberCells(column) for column in columns.values()]
    return Grid(tuple(columns), cells, range(1, len(cells[0]) + 1), tuple, unit, has_header=True)
