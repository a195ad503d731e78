"""What a reader returns: the exact problem, and all that is needed to speak of it in the user's terms."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from certkit.readers.options import ReadOptions
from certkit.readers.origin import Layout, Origin

if TYPE_CHECKING:
    from certkit.core.linalg import Array
    from certkit.core.problem import Problem


@dataclass(frozen=True)
class Edge:
    """One edge or arc, as the input lists it."""

    source: Hashable
    target: Hashable
    weight: Fraction


@dataclass(frozen=True, eq=False)
class Records:
    """The user's own rows or edges, for writing them back with their groups."""

    names: tuple[str, ...]
    rows: Callable[[], Iterable[Sequence[object]]]
    members: Sequence[int | None]
    """For each row, the vector that it went into, or None for a loop or a dropped row."""
    typed: bool = True
    """False if every cell is text as it was typed, numbers included."""
    array: Array | None = None
    """The vectors, if they came as a numeric array."""
    edges: Sequence[Edge] = ()
    """For a graph, the edge of each row."""
    ends: tuple[int, int] = (0, 1)
    weight_column: int | None = None
    vertices: Mapping[Hashable, Mapping[str, object]] = field(default_factory=dict)
    """The vertices that the input declares, with their attributes."""
    directed: bool = False
    matrix_labels: Sequence[Hashable] = ()
    """For a graph that came as a matrix, the vertex of each of its rows."""
    laplacian: bool = False
    """Whether that matrix is a Laplacian."""
    delimiter: str | None = None
    """What separates the cells, if the input is delimited text."""
    numeric: Sequence[int] = ()
    """The columns that were read as numbers from text or a sheet, with the mark `decimal`."""
    decimal: str = "."
    layout: Layout | None = None
    """None unless each record is a row of the input."""


@dataclass(frozen=True, eq=False)
class Column:
    """One of a table's own columns, with an entry for each of the n vectors."""

    name: str
    values: Array
    """Floats in the user's units, with NaN where missing; or codes into `levels`, with -1 where missing."""
    levels: tuple[str, ...] | None = None
    numerators: Array | None = None
    """For numbers, the exact values times one positive constant. They mean nothing where a value is missing."""


@dataclass(frozen=True, eq=False)
class Dataset:
    """An input as read. `row_names` has an entry for each of the problem's n vectors, and `row_keys` for each slot."""

    problem: Problem
    kind: str
    coordinates: tuple[str, ...]
    row_names: Sequence[str] = field(repr=False)
    row_keys: Sequence[Hashable] = field(repr=False)
    options: ReadOptions
    records: Records = field(repr=False)
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    roles: Mapping[str, Sequence[Hashable | None]] = field(default_factory=dict, repr=False)
    """For each of `together`, `fixed` and `strata` that was given, each vector's cell, or None where it is empty.

    For `strata` an entry is a tuple of such cells. Where `together` has several columns, an entry is a number that
    the rows share which any of them joins.
    """
    has_gaps: bool = False
    """Whether a table has missing cells in the columns that are balanced on."""
    list_variables: Callable[[], Iterable[Column]] = field(default=tuple, repr=False)
    origin: Origin = field(default_factory=Origin, repr=False)
    uncovered: tuple[str, ...] = ()
    """Sentences that name the columns, attributes and lines of the input that the problem does not cover."""
    role_cells: Mapping[str, Mapping[str, Sequence[str | None]]] = field(default_factory=dict, repr=False)
    """For each of the `roles`, the cells of each of its columns, by the column's name."""
    outcomes: tuple[Column, ...] = field(default=(), repr=False)
    """The columns that `outcome` names. They are no part of the problem."""

    @cached_property
    def variables(self) -> tuple[Column, ...]:
        """The columns of a table that are balanced on. Vectors and graphs have none."""
        return tuple(self.list_variables())

    @property
    def slots(self) -> Sequence[int | None]:
        """The vector behind each position that the API shows. A table's dropped rows keep theirs, and have none."""
        return self.records.members if self.kind == "table" else range(self.problem.n)

    def remarking(
        self, notes: Iterable[str] = (), warnings: Iterable[str] = (), uncovered: Iterable[str] = ()
    ) -> Dataset:
        """The same dataset, with remarks from an earlier stage of reading put first."""
        return replace(
            self,
            notes=(*notes, *self.notes),
            warnings=(*warnings, *self.warnings),
            uncovered=(*uncovered, *self.uncovered),
        )
