"""Which records a split holds, and the answer for each, before they are given a format."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import compress, repeat
from operator import itemgetter
from typing import Any, TypeVar, cast

import numpy as np

from certkit.core.errors import InputError
from certkit.readers import Dataset
from certkit.readers.answers.groups import SHARED, SHARED_NAME
from certkit.readers.kinds.graph.edges import EdgeList
from certkit.readers.numerals import numeral, whole_number
from certkit.readers.values.selection import find_column
from certkit.writers.values import EXACT, decimal, reciprocal

Item = TypeVar("Item")


@dataclass(frozen=True, eq=False)
class Listing:
    dataset: Dataset
    kept: list[int]
    """The positions of the records that are written, in order."""
    answers: list[Any]
    """For each of those, its group or None, or its weight as a `Decimal`."""
    replaced: int | None
    """The column of the records that the answers take the place of."""
    is_thinning: bool = False
    part_names: tuple[str, ...] = ()
    losses: dict[str, list[str]] = field(default_factory=dict)
    """What the writer could not keep, each with the columns that it concerns."""

    @property
    def is_numbered(self) -> bool:
        """Whether a column `row` comes first."""
        return self.dataset.kind == "vectors" or (self.dataset.kind == "table" and self.is_thinning)

    @property
    def edges(self) -> EdgeList:
        return cast(EdgeList, self.dataset.records.edges)

    @cached_property
    def is_kept(self) -> list[bool]:
        mask = np.zeros(len(self.dataset.records.members), dtype=bool)
        mask[self.kept] = True
        return cast(list[bool], mask.tolist())

    def pick(self, items: Iterable[Item]) -> Iterator[Item]:
        """Of one item a record, those that are written."""
        return compress(items, self.is_kept)

    def place(self, names: Sequence[str]) -> tuple[int, str]:
        """The position and the name of the answer among these columns. A new column comes last."""
        own = self.dataset.records.names
        if self.replaced is not None and (tuple(names) == own or own[self.replaced] in names):
            return self.replaced if tuple(names) == own else names.index(own[self.replaced]), own[self.replaced]
        return len(names), unused_name("weight" if self.is_thinning else "group", names)

    def joined(self, names: Sequence[str], columns: Sequence[Any], numbers: Any, answers: Any) -> list[tuple[str, Any]]:
        """The named columns, with the rows' numbers and the answers in their places."""
        joined = list(zip(names, columns, strict=True))
        position, name = self.place(names)
        joined[position : position + 1] = [(name, answers)]
        return [(unused_name("row", [*names, *self.dataset.records.names]), numbers)] * self.is_numbered + joined

    def part_numbers(self) -> list[int | None]:
        """The groups as an array of integers holds them."""
        numbers = {name: part for part, name in enumerate(self.part_names)}
        return [numbers.get(group, SHARED) if isinstance(group, str) else group for group in self.answers]

    def lose(self, what: str, *columns: str) -> None:
        known = self.losses.setdefault(what, [])
        known += [column for column in columns if column not in known]


def grouped(dataset: Dataset, groups: Sequence[int | str], names: Sequence[str] = ()) -> Listing:
    """Every record. The column that fixed some is filled in. A loop or a dropped row gets no group."""
    labels = [group if isinstance(group, str) else int(group) for group in groups]
    if names:
        if len(set(names)) < len(names) or (SHARED_NAME in names and SHARED_NAME in labels):
            raise InputError(f"The parts need names that differ from one another, and from {SHARED_NAME!r}.")
        labels = [group if isinstance(group, str) else names[group] for group in labels]
    answers = [None if member is None else labels[member] for member in dataset.records.members]
    fixed = None
    if "fixed" in dataset.roles and dataset.options.fixed:
        with suppress(InputError):  # A field within a nested column is not filled in.
            fixed = find_column(dataset.records.names, dataset.options.fixed, "fixed")
    if fixed is not None and None in answers:
        for row, record in enumerate(dataset.records.rows()):
            if answers[row] is None:
                earlier = numeral(record[fixed]).strip()
                answers[row] = (earlier or None) if names else whole_number(earlier)
    return Listing(dataset, list(range(len(answers))), answers, fixed, part_names=tuple(names))


def thinned(dataset: Dataset, factors: Sequence[float | Fraction]) -> Listing:
    """The records that are kept. A graph's weights are replaced, so that the file is the sparsifier."""
    members = np.array([-1 if member is None else member for member in dataset.records.members], dtype=np.int64)
    every = np.array([*factors, 0], dtype=object)[members]
    kept = np.flatnonzero(every)
    if dataset.kind == "graph":
        own = cast(EdgeList, dataset.records.edges).weights[kept]
        ratios = list(zip(own.integers().tolist(), repeat(own.denominator)))
    else:
        ratios = [dataset.problem.weights[vector].as_integer_ratio() for vector in members[kept].tolist()]
    weights = _products(ratios, every[kept].tolist())
    return Listing(dataset, kept.tolist(), weights, dataset.records.weight_column, is_thinning=True)


def _products(ratios: list[tuple[int, int]], factors: list[float | Fraction]) -> list[Decimal]:
    """A float counts as the decimal that the certificate shows. Decimals multiply much faster than fractions."""
    scales: dict[int, Any] = {bottom: reciprocal(bottom) for bottom in set(map(itemgetter(1), ratios))}
    if None in scales.values() or Fraction in set(map(type, factors)):
        return [decimal(Fraction(*ratio) * Fraction(str(f))) for ratio, f in zip(ratios, factors, strict=True)]
    own = {ratio: EXACT.multiply(ratio[0], scales[ratio[1]]).normalize(EXACT) for ratio in set(ratios)}
    products = map(EXACT.multiply, map(own.__getitem__, ratios), map(Decimal, map(str, factors)))
    return list(map(EXACT.add, map(EXACT.normalize, products), repeat(Decimal(0))))  # So 1.50 is 1.5, and 3E+2 is 300.


def unused_name(name: str, taken: Sequence[str]) -> str:
    while name in map(str.lower, taken):
        name = f"certkit_{name}"
    return name


def distinct_names(names: Sequence[str]) -> list[str]:
    """Names fit to be keys: an empty or repeated one gets its column's number."""
    keys: dict[str, None] = {}
    for index, name in enumerate(names, 1):
        key = name or f"column_{index}"
        while key in keys:
            key = f"{key}_{index}"
        keys[key] = None
    return list(keys)
