"""Match the rows of an answer with the input's: by their numbers, by the cells that they carry, or by their order."""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers import Dataset
from certkit.readers.numerals import is_missing, numeral, whole_number
from certkit.readers.values.cells import factorised
from certkit.readers.values.grid import Grid
from certkit.readers.wording import listed, quoted
from certkit.runs.auditing.cells import cell_codes
from certkit.runs.auditing.listed import (
    NO_VECTOR,
    Listed,
    Warn,
    in_order,
    is_counting,
    members_of,
    name_key,
    named_column,
    wrong_length,
)
from certkit.runs.labels import rows_labelled
from certkit.writers.tabular import distinct_names


def listed_rows(dataset: Dataset, grid: Grid, noun: str, warn: Warn) -> Listed:
    carried = _carried(dataset, grid)
    added = [column for column in range(grid.width) if column not in carried]
    numbers = next((column for column in added if re.fullmatch("(certkit)*row", name_key(grid.names[column]))), None)
    added = [column for column in added if column != numbers]
    column = _answer_column(dataset, grid, added, carried, noun)
    carried = {theirs: own for theirs, own in carried.items() if theirs != column}
    members = members_of(dataset)
    if numbers is None and not carried:
        if (vectors := in_order(dataset, grid.height)) is None:
            raise wrong_length(dataset, grid, noun)
        return Listed(grid, column, _by_labels(dataset, grid, [c for c in added if c != column], vectors, warn))
    if noun == "group" and in_order(dataset, grid.height) is None:
        raise wrong_length(dataset, grid, noun)
    rows = None if numbers is None else _numbered(grid, numbers, len(members))
    if carried:
        rows = _by_cells(dataset, grid, carried, rows, members)
    as_written = numbers is not None and column is not None and name_key(grid.names[column]).endswith("weight")
    return Listed(grid, column, members[rows], absolute=as_written)


def _carried(dataset: Dataset, grid: Grid) -> dict[int, int]:
    """The input's column that each of the grid's repeats."""
    own, keys = list(map(name_key, dataset.records.names)), list(map(name_key, grid.names))
    if grid.width == 1 or dataset.kind == "graph":
        return {}
    if not any(keys):
        return {column: column for column in range(len(own))} if grid.width - len(own) in (0, 1) else {}
    written = list(map(name_key, distinct_names(dataset.records.names)))
    numbered = list(map(name_key, distinct_names(("row", *dataset.records.names))))[1:]
    for start in (0, 1):
        if keys[start : start + len(own)] in (own, written, numbered):
            return {start + column: column for column in range(len(own))}
    return {column: own.index(key) for column, key in enumerate(keys) if key and own.count(key) == 1 == keys.count(key)}


def _answer_column(dataset: Dataset, grid: Grid, added: list[int], carried: dict[int, int], noun: str) -> int | None:
    if (column := named_column(grid.names, added, noun)) is not None:
        return column
    if grid.width > 1 and added[:1] == [0] and (len(added) > 1 or carried) and _labels_rows(grid):
        added = added[1:]
    if len(added) == 1:
        return added[0]
    if not added and noun == "group" and len(filled := _filled_columns(dataset, grid, carried)) == 1:
        return filled[0]
    unused = [c for c, own in carried.items() if dataset.records.names[own] not in dataset.coordinates]
    if not added and (column := named_column(grid.names, unused, noun)) is not None:
        return column
    if not added and noun == "weight":
        return None
    if not added:
        raise InputError("No column is there besides the input's own; add one that is called 'group'.")
    raise InputError(f"It is unclear which of {listed(map(grid.title, added))} holds the {noun}s; call it {noun!r}.")


def _filled_columns(dataset: Dataset, grid: Grid, carried: dict[int, int]) -> list[int]:
    """The columns with fewer free cells than the input's, as --fixed leaves its own."""

    def free(cells: Iterable[str]) -> int:
        return sum(count for cell, count in Counter(cells).items() if is_missing(cell) or whole_number(cell) == -1)

    if dataset.kind != "table":
        return []
    own = list(zip(*dataset.records.rows(), strict=True))
    return [c for c, j in carried.items() if free(grid.columns[c]) < free(numeral(cell).strip() for cell in own[j])]


def _labels_rows(grid: Grid) -> bool:
    """Whether the first column tells the rows apart, as an index does."""
    cells = grid.columns[0]
    if grid.has_header and name_key(grid.names[0]) in ("", "id", "index", "unnamed0"):
        return len(set(cells)) == grid.height
    return is_counting(cells)


def _numbered(grid: Grid, column: int, count: int) -> Array:
    """Rows count from 1, unless all are there and count from 0."""
    cells, positions = factorised(grid.columns[column])
    numbers = list(map(whole_number, cells))
    first = 0 if len(numbers) == count and set(numbers) == set(range(count)) else 1
    for cell, number in zip(cells, numbers, strict=True):
        if number is None or not first <= number < count + first:
            place = grid.place(grid.columns[column].index(cell), column)
            raise InputError(f"{place} is {quoted(cell)}, but the input's rows are numbered from 1 to {count:,}.")
    rows: Array = np.array(numbers)[positions] - first
    for row in np.flatnonzero(_turns(rows))[:1].tolist():
        raise InputError(f"{grid.place(row)} is about row {rows[row] + first} again.")
    return rows


def _by_labels(dataset: Dataset, grid: Grid, others: list[int], vectors: Array, warn: Warn) -> Array:
    """Labels that are the input's own, in another order, are followed only where that can have but one meaning."""
    own = list(map(str, dataset.row_keys)) if dataset.kind != "graph" else list(map(str, range(len(vectors))))
    plain = list(map(str, range(grid.height)))
    if grid.index_name is not None and grid.keys is not None:
        labels = list(map(str, grid.keys))
    elif others[:1] == [0] and _labels_rows(grid):
        labels = list(grid.columns[0])
    else:
        return vectors
    if labels == own or len(set(labels)) < len(labels):
        return vectors
    if set(labels) == set(own) and len(own) == len(vectors):
        is_frame = dataset.records.array is None and dataset.records.typed and dataset.kind != "graph"
        if is_frame and labels != plain and grid.index_name is not None and (rows := rows_labelled(labels, own)):
            return vectors[rows]
    elif not is_counting(labels) or (np.diff(np.array(labels, dtype=float)) > 0).all():
        if not is_counting(labels) and grid.index_name is None:
            warn("The answer's rows have labels that the input lacks, so they were taken in the input's order.")
        return vectors
    row = _first_moved(labels, own)
    raise InputError(
        f"{grid.place(row)} is labelled {quoted(labels[row])}, so the rows may not be in the input's order. "
        "Give their numbers from 1 in a column 'row', or put them in order and leave the labels out."
    )


def _first_moved(labels: list[str], own: list[str]) -> int:
    expected = own if set(labels) == set(own) else sorted(labels, key=float)
    return next((row for row, (label, due) in enumerate(zip(labels, expected, strict=False)) if label != due), 0)


def _by_cells(dataset: Dataset, grid: Grid, carried: dict[int, int], numbered: Array | None, members: Array) -> Array:
    """The input's row for each of the grid's. Rows that are alike in all that is used are taken in turn."""
    orders = (np.arange(len(members)), np.flatnonzero(members != NO_VECTOR))
    rows = next((order for order in orders if len(order) == grid.height), None) if numbered is None else numbered
    keys, differing = np.zeros(len(members) + grid.height, dtype=np.int64), []
    codes = list(cell_codes(dataset, grid, carried))
    for column, (own, theirs) in zip(carried, codes, strict=True):
        if rows is not None:
            differing += [(row, column) for row in np.flatnonzero(own[rows] != theirs)[:1].tolist()]
    if rows is not None and not differing:
        return rows
    if numbered is None:
        for both in map(np.concatenate, codes):
            keys = np.unique(keys * (np.ptp(both) + 1) + both - both.min(), return_inverse=True)[1]
        own, theirs = keys[: len(members)], keys[len(members) :]
        counts = np.bincount(own, minlength=len(keys))
        unmatched = np.flatnonzero(_turns(theirs) >= counts[theirs])
        is_whole = len(carried) == len(dataset.records.names)
        if not len(unmatched) and (is_whole or counts[theirs].max() == 1):
            matched: Array = np.argsort(own, kind="stable")[(np.cumsum(counts) - counts)[theirs] + _turns(theirs)]
            return matched
        tells_apart = is_whole or counts.max() == 1
        if len(unmatched) and (not differing or (tells_apart and unmatched[0] != min(differing)[0])):
            again = " that is not listed already" * bool(counts[theirs[unmatched[0]]])
            raise InputError(f"{grid.place(int(unmatched[0]))} matches no row of the input{again}.")
    if rows is None:
        columns = listed(map(grid.title, carried))
        raise InputError(f"The cells of {columns} do not tell the rows apart; give their numbers in a column 'row'.")
    row, column = min(differing)
    raise InputError(
        f"{grid.place(row, column)} holds {quoted(grid.columns[column][row])}, unlike row {rows[row] + 1} of the "
        "input. The rows have been changed or sorted, or are another input's."
    )


def _turns(keys: Array) -> Array:
    """How often each key has come before."""
    order = np.argsort(keys, kind="stable")
    turns = np.empty_like(order)
    turns[order] = np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
    return turns
