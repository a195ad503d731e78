"""What is asked of an answer, and the answer as it is listed, with the vector that each of its rows is about."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers.dataset import Dataset
from certkit.readers.options import ReadOptions
from certkit.readers.values.grid import Grid, tidy
from certkit.readers.wording import listed

Warn = Callable[[str], None]

NO_VECTOR = -1
TRUTHS = {"true": "1", "false": "0"}
_OTHER_NAMES = {
    "group": ("part", "partition", "arm", "fold", "split", "assignment", "sign", "half", "answer"),
    "weight": ("weights", "edgeweight", "newweight", "factor", "kept", "value", "w"),
}


@dataclass(frozen=True, eq=False)
class Asked:
    dataset: Dataset
    noun: str
    """What the answer gives a vector: "group" or "weight"."""
    warn: Warn

    @property
    def options(self) -> ReadOptions:
        return ReadOptions(max_memory=self.dataset.options.max_memory)

    @cached_property
    def members(self) -> Array:
        return np.array([NO_VECTOR if each is None else each for each in self.dataset.records.members], dtype=np.int64)

    def in_order(self, height: int) -> Array | None:
        """The vectors of a list with an entry for each row, for each row that has a vector, or for each vector."""
        orders = (self.members, self.members[self.members != NO_VECTOR], np.arange(self.dataset.problem.n))
        return next((order for order in orders if len(order) == height), None)

    def fits(self, height: int) -> bool:
        return self.in_order(height) is not None

    def column(self, names: Sequence[str], among: Iterable[int] | None = None) -> int | None:
        """The column that is called as --split calls it, or else the only one with a name of that meaning."""
        keys = {column: name_key(names[column]) for column in (range(len(names)) if among is None else among)}
        ours = [column for column, key in keys.items() if re.fullmatch(f"(certkit)*{self.noun}", key)]
        others = [column for column, key in keys.items() if key in _OTHER_NAMES[self.noun]]
        return max(ours, key=lambda column: len(keys[column])) if ours else others[0] if len(others) == 1 else None

    def unclear(self, grid: Grid, columns: Iterable[int]) -> InputError:
        titles = listed(map(grid.title, columns))
        return InputError(f"It is unclear which of {titles} holds the {self.noun}s; call it {self.noun!r}.")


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


def name_key(name: str) -> str:
    """What is left of a column's name in every format."""
    return re.sub(r"[\W_]", "", name.casefold())


def plain(text: str) -> str:
    """A tidy cell, less the apostrophe that keeps a spreadsheet from evaluating it."""
    return tidy(re.sub("^'+\\s*(?=[-=+@\uff0b\uff0d\uff1d\uff20])", "", text.strip()))
