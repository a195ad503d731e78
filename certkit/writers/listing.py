"""The rows of a split, before they are given a format."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import Any

from certkit.core.errors import InputError
from certkit.readers import Dataset
from certkit.readers.answers.groups import SHARED, SHARED_NAME
from certkit.readers.numerals import ZERO, all_plain, numeral, parse, whole_number
from certkit.readers.values.selection import role_columns

_BATCH = 1024


@dataclass(frozen=True, eq=False)
class Listing:
    """The user's records, with the answer in one column."""

    dataset: Dataset
    names: tuple[str, ...]
    answers: dict[int, Any]
    """The group or the weight of each record that is written, by the record's position."""
    answer_column: int
    rows: Callable[[], Iterator[list[object]]]
    offset: int
    """How many columns stand before the user's own."""
    is_thinning: bool = False
    part_names: tuple[str, ...] = ()

    def part_number(self, group: int | str) -> int:
        """A group as an array of integers holds it."""
        return self._part_numbers.get(group, SHARED) if isinstance(group, str) else group

    @cached_property
    def _part_numbers(self) -> dict[str, int]:
        return {name: part for part, name in enumerate(self.part_names)}

    def plain_rows(self) -> Iterator[list[object]]:
        """The rows, for a format with numbers of its own: a typed 1.234,5 becomes that number."""
        records = self.dataset.records
        for batch in batches(self.rows()):
            for column in (self.offset + column for column in records.numeric):
                typed = [(row, cell) for row in batch if isinstance(cell := row[column], str)]
                if records.decimal == "." and all_plain([cell for _, cell in typed]):
                    continue
                for row, cell in typed:
                    if records.decimal == "," or not all_plain([cell]):
                        value = _value(cell, records.decimal)
                        row[column] = cell if value is None else value
            yield from batch


def batches(rows: Iterator[list[object]]) -> Iterator[list[list[object]]]:
    """Rows by the thousand, so that a column's cells can be looked at together."""
    while batch := list(islice(rows, _BATCH)):
        yield batch


def exact_factors(weights: Iterable[float | Fraction]) -> list[Fraction]:
    """A float counts as the decimal that the certificate shows."""
    known: dict[float, Fraction] = {}
    factors = []
    for weight in weights:
        if isinstance(weight, Fraction):
            factors.append(weight)
            continue
        if weight not in known:
            known[weight] = Fraction(Decimal(str(weight)))
        factors.append(known[weight])
    return factors


def grouped(dataset: Dataset, groups: Sequence[int | str], names: Sequence[str] = ()) -> Listing:
    """Every record. The column that fixed some is filled in. A loop or a dropped row gets no group."""
    labels = [group if isinstance(group, str) else int(group) for group in groups]
    if names:
        if len(set(names)) < len(names) or (SHARED_NAME in names and SHARED_NAME in labels):
            raise InputError(f"The parts need names that differ from one another, and from {SHARED_NAME!r}.")
        labels = [group if isinstance(group, str) else names[group] for group in labels]
    members = enumerate(dataset.records.members)
    answers: dict[int, object] = {row: None if member is None else labels[member] for row, member in members}
    fixed = role_columns(dataset.records.names, dataset.options)["fixed"][0] if "fixed" in dataset.roles else None
    if fixed is not None and None in answers.values():
        for row, record in enumerate(dataset.records.rows()):
            if answers[row] is None:
                answers[row] = _earlier_group(numeral(record[fixed]).strip(), bool(names))
    return replace(_listing(dataset, answers, "group", fixed, dataset.kind == "vectors"), part_names=tuple(names))


def _earlier_group(cell: str, is_named: bool) -> int | str | None:
    """What a dropped row keeps of its fixed cell."""
    return (cell or None) if is_named else whole_number(cell)


def thinned(dataset: Dataset, factors: Sequence[Fraction]) -> Listing:
    """The records that are kept. A graph's weights are replaced, so that the file is the sparsifier."""
    records, answers = dataset.records, {}
    for row, member in enumerate(records.members):
        if member is not None and (factor := factors[member]):
            own = records.edges[row].weight if dataset.kind == "graph" else dataset.problem.weights[member]
            answers[row] = factor if own == 1 else own * factor
    listing = _listing(dataset, answers, "weight", records.weight_column, numbered=dataset.kind != "graph")
    return replace(listing, is_thinning=True)


def _listing(dataset: Dataset, answers: dict[int, Any], name: str, replaced: int | None, numbered: bool) -> Listing:
    own = dataset.records.names
    before = (unused_name("row", own),) if numbered else ()
    after = (unused_name(name, own),) if replaced is None else ()
    column = len(before) + (len(own) if replaced is None else replaced)

    def rows() -> Iterator[list[object]]:
        for index, record in enumerate(dataset.records.rows()):
            if index in answers:
                cells = [index + 1, *record] if numbered else list(record)
                cells[column : column + 1] = [answers[index]]
                yield cells

    return Listing(dataset, (*before, *own, *after), answers, column, rows, len(before))


def _value(cell: str, mark: str) -> Fraction | None:
    try:
        parts = parse(cell.strip(), mark)
    except OverflowError:  # Only in a row that was dropped, and so never read.
        return None
    return Fraction(*parts[0]) if parts and parts[1] == ZERO else None


def unused_name(name: str, taken: Sequence[str]) -> str:
    while name in map(str.lower, taken):
        name = f"certkit_{name}"
    return name
