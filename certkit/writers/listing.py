"""The rows of a split, before they are given a format."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from certkit.readers import Dataset
from certkit.readers.numerals import ZERO, all_plain, parse


@dataclass(frozen=True, eq=False)
class Listing:
    """The user's records, with the answer in one column."""

    dataset: Dataset
    names: tuple[str, ...]
    answers: dict[int, object]
    """The group or the weight of each record that is written, by the record's position."""
    answer_column: int
    rows: Callable[[], Iterator[list[object]]]
    offset: int
    """How many columns stand before the user's own."""

    def plain_rows(self) -> Iterator[list[object]]:
        """The rows, for a format with numbers of its own: a typed 1.234,5 becomes that number."""
        records = self.dataset.records
        for row in self.rows():
            for column in records.numeric:
                cell = row[self.offset + column]
                if isinstance(cell, str) and (records.decimal == "," or not all_plain([cell])):
                    value = _value(cell, records.decimal)
                    row[self.offset + column] = cell if value is None else value
            yield row


def grouped(dataset: Dataset, groups: Sequence[int | str]) -> Listing:
    """Every record. A loop or a dropped row has no group."""
    labels = [group if isinstance(group, str) else int(group) for group in groups]
    members = enumerate(dataset.records.members)
    answers: dict[int, object] = {row: None if member is None else labels[member] for row, member in members}
    return _listing(dataset, answers, "group", None, numbered=dataset.kind == "vectors")


def thinned(dataset: Dataset, factors: Sequence[Fraction]) -> Listing:
    """The records that are kept. A graph's weights are replaced, so that the file is the sparsifier."""
    records = dataset.records
    answers: dict[int, object] = {
        row: (records.edges[row].weight if records.edges else dataset.problem.weights[member]) * factors[member]
        for row, member in enumerate(records.members)
        if member is not None and factors[member]
    }
    return _listing(dataset, answers, "weight", records.weight_column, numbered=dataset.kind != "graph")


def _listing(dataset: Dataset, answers: dict[int, object], name: str, replaced: int | None, numbered: bool) -> Listing:
    own = dataset.records.names
    before = (_unused("row", own),) if numbered else ()
    after = (_unused(name, own),) if replaced is None else ()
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


def _unused(name: str, taken: Sequence[str]) -> str:
    while name in map(str.lower, taken):
        name = f"certkit_{name}"
    return name
