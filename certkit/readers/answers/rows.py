"""Match the rows of an answer with the input's: by their numbers, by the cells that they carry, or by their order."""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers.answers.cells import cell_codes
from certkit.readers.answers.listed import NO_VECTOR, Asked, Listed, name_key
from certkit.readers.dataset import Dataset
from certkit.readers.labels import rows_labelled
from certkit.readers.numerals import is_missing, numeral, whole_number
from certkit.readers.values.cells import factorised
from certkit.readers.values.grid import Grid
from certkit.readers.wording import counted, listed, quoted


def listed_rows(asked: Asked, grid: Grid) -> Listed:
    carried = _carried(asked.dataset, grid)
    added = [column for column in range(grid.width) if column not in carried]
    numbers = next((column for column in added if re.fullmatch("(certkit)*row", name_key(grid.names[column]))), None)
    added = [column for column in added if column != numbers]
    column = _answer_column(asked, grid, added, carried)
    carried = {theirs: own for theirs, own in carried.items() if theirs != column}
    vectors = asked.in_order(grid.height)
    if vectors is not None and numbers is None and not carried:
        return Listed(grid, column, _by_labels(asked, grid, 0 in added and column != 0, vectors))
    if vectors is None and (asked.noun == "group" or (numbers is None and not carried)):
        raise _wrong_length(asked, grid)
    rows = None if numbers is None else _numbered(grid, numbers, len(asked.members))
    if carried:
        rows = _by_cells(asked.dataset, grid, carried, rows, asked.members)
    as_written = numbers is not None and column is not None and name_key(grid.names[column]).endswith("weight")
    return Listed(grid, column, asked.members[rows], absolute=as_written)


def _wrong_length(asked: Asked, grid: Grid) -> InputError:
    dataset, noun, rows, hint = asked.dataset, asked.noun, len(asked.members), ""
    expected = counted(rows, {"graph": "edge", "table": "row"}.get(dataset.kind, "vector"))
    if rows != dataset.problem.n:
        expected += f", which make {counted(dataset.problem.n, 'vector')}"
    if dataset.kind == "graph" and grid.height == dataset.problem.d:
        hint = f" A {noun} belongs to an edge, and not to a vertex."
    elif grid.from_sheet and not grid.has_header and asked.fits(grid.height - 1):
        hint = f" If {grid.place(0).lower()} is a header, make it the word {noun!r}."
    header = " below the header" * (grid.from_sheet and grid.has_header)
    return InputError(f"Found {counted(grid.height, noun)}{header}, but the input has {expected}.{hint}")


def _carried(dataset: Dataset, grid: Grid) -> dict[int, int]:
    """The input's column that each of the grid's repeats. An empty or repeated name may have been given a number."""
    own, keys = list(map(name_key, dataset.records.names)), list(map(name_key, grid.names))
    if grid.width == 1 or dataset.kind == "graph":
        return {}
    if not any(keys):
        return {column: column for column in range(len(own))} if grid.width - len(own) in (0, 1) else {}
    for start in range(min(2, grid.width - len(own) + 1)):
        if all(keys[start + column] == name or name in ("", *own[:column]) for column, name in enumerate(own)):
            return {start + column: column for column in range(len(own))}
    return {column: own.index(key) for column, key in enumerate(keys) if key and own.count(key) == 1 == keys.count(key)}


def _answer_column(asked: Asked, grid: Grid, added: list[int], carried: dict[int, int]) -> int | None:
    if (column := asked.column(grid.names, added)) is not None:
        return column
    if grid.width > 1 and added[:1] == [0] and (len(added) > 1 or carried) and _labels_rows(grid):
        added = added[1:]
    if len(added) > 1:
        raise asked.unclear(grid, added)
    if added or (asked.noun == "group" and len(added := _filled_columns(asked.dataset, grid, carried)) == 1):
        return added[0]
    unused = [c for c, own in carried.items() if asked.dataset.records.names[own] not in asked.dataset.coordinates]
    if (column := asked.column(grid.names, unused)) is None and asked.noun == "group":
        raise InputError("No column is there besides the input's own; add one that is called 'group'.")
    return column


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
    return _is_counting(cells)


def _is_counting(cells: Iterable[str]) -> bool:
    """Whether the cells are the numbers from 0 or from 1, in any order."""
    try:
        numbers = np.sort(np.array(list(cells), dtype=float))
    except ValueError:
        return False
    return bool(numbers[0] in (0, 1) and (np.diff(numbers) == 1).all())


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


def _by_labels(asked: Asked, grid: Grid, first_is_spare: bool, vectors: Array) -> Array:
    """Labels that are the input's own, in another order, are followed only where that can have but one meaning."""
    dataset = asked.dataset
    own = list(map(str, dataset.row_keys)) if dataset.kind != "graph" else list(map(str, range(len(vectors))))
    plain = list(map(str, range(grid.height)))
    if grid.index_name is not None and grid.keys is not None:
        labels = list(map(str, grid.keys))
    elif first_is_spare and _labels_rows(grid):
        labels = list(grid.columns[0])
    else:
        return vectors
    if labels == own or len(set(labels)) < len(labels):
        return vectors
    if set(labels) == set(own) and len(own) == len(vectors):
        is_frame = dataset.records.array is None and dataset.records.typed and dataset.kind != "graph"
        if is_frame and labels != plain and grid.index_name is not None and (rows := rows_labelled(labels, own)):
            return vectors[rows]
    elif not _is_counting(labels) or (np.diff(np.array(labels, dtype=float)) > 0).all():
        if not _is_counting(labels) and grid.index_name is None:
            asked.warn("The answer's rows have labels that the input lacks, so they were taken in the input's order.")
        return vectors
    expected = own if set(labels) == set(own) else sorted(labels, key=float)
    row = next((row for row, (label, due) in enumerate(zip(labels, expected, strict=False)) if label != due), 0)
    raise InputError(
        f"{grid.place(row)} is labelled {quoted(labels[row])}, so the rows may not be in the input's order. "
        "Give their numbers from 1 in a column 'row', or put them in order and leave the labels out."
    )


def _by_cells(dataset: Dataset, grid: Grid, carried: dict[int, int], numbered: Array | None, members: Array) -> Array:
    """The input's row for each of the grid's. Rows that are alike in all that is used are taken in turn."""
    orders = (np.arange(len(members)), np.flatnonzero(members != NO_VECTOR))
    rows = next((order for order in orders if len(order) == grid.height), None) if numbered is None else numbered
    keys, codes = np.zeros(len(members) + grid.height, dtype=np.int64), list(cell_codes(dataset, grid, carried))
    unlike = [] if rows is None else [np.flatnonzero(both[rows] != both[len(members) :]) for both in codes]
    differing = [(int(found[0]), column) for found, column in zip(unlike, carried, strict=False) if len(found)]
    if rows is not None and not differing:
        return rows
    if numbered is None:
        for both in codes:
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
