"""A graph's answer as a matrix: its new weights, or each edge's part plus 1, as `writers.matrices` has it."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from certkit.core.errors import InputError
from certkit.readers.answers.edges import FOREIGN, Graph, foreign_edge, positions_of
from certkit.readers.answers.listed import Asked, Listed
from certkit.readers.answers.numbering import numbering_of
from certkit.readers.dataset import Records
from certkit.readers.kinds.graph.adjacency import is_laplacian, square_in_grid
from certkit.readers.lazy import Lazy
from certkit.readers.values.cells import NumberCells
from certkit.readers.values.grid import Grid
from certkit.readers.values.matrix import Entries, Matrix, TypedMatrix
from certkit.readers.values.rationals import Rationals


class Square(NamedTuple):
    entries: Entries
    numbers: range
    """Of the rows, as the user's tools count them."""
    names: Sequence[Hashable]
    pattern: bool = False


def square_of(asked: Asked, value: Grid | Matrix | TypedMatrix, names: Sequence[str]) -> Square | None:
    """The value as a graph's matrix. A small dense square may instead list as many edges as it has columns."""
    from scipy.sparse import coo_array

    is_graph = asked.dataset.kind == "graph"
    if isinstance(value, Grid):
        is_large = is_graph and min(value.width, value.height) >= asked.dataset.problem.d
        found = square_in_grid(value, asked.options) if is_large else None
        return found and Square(found[0], range(1, len(found[1]) + 1), () if isinstance(found[1], range) else found[1])
    if isinstance(value, TypedMatrix):
        if value.imag:
            raise InputError("The entries are complex numbers.")
        size = value.shape[0]
        return Square(value.real, range(1, size + 1), names, value.pattern) if value.shape[1] == size > 1 else None
    array, first = value.array, value.first_index
    if array.ndim != 2 or not array.shape[0] == array.shape[1] > 1 or array.dtype.kind not in "biuf":
        return None
    if isinstance(array, np.ndarray) and not (is_graph and (len(array) > 3 or (array == array.T).all())):
        return None
    listed = coo_array(array.astype(float) if array.dtype == np.float16 else array, copy=True)
    listed.sum_duplicates()
    for at in np.flatnonzero(~np.isfinite(listed.data))[:1]:
        raise InputError(f"Entry ({listed.row[at] + first}, {listed.col[at] + first}) is not a finite number.")
    entries = Entries.nonzero(listed.row, listed.col, Rationals.of_array(listed.data))
    return Square(entries, range(first, first + array.shape[0]), names)


def listed_matrix(asked: Asked, square: Square) -> Listed:
    entries, records, graph, first = square.entries, asked.dataset.records, Graph(asked), square.numbers[0]
    kept, is_weight = ~entries.diagonal, asked.noun == "weight"
    if not kept.any():
        raise InputError("The matrix has no edges.")
    used, ends = np.unique([entries.rows, entries.columns], return_inverse=True)
    orders = [("", dict(enumerate(square.names)))] if square.names else _orders(records, len(square.numbers), first)
    tried = [
        (how, names, positions_of((names.get(row, "") for row in used.tolist()), graph.vertices)[ends.reshape(2, -1)])
        for how, names in orders
    ]
    fitting = [order for order in tried if (graph.vectors(*order[2])[kept] != FOREIGN).all()]
    how, names, pairs = (fitting or tried)[0]
    if entries.is_symmetric and not (records.directed and graph.has_arcs(*pairs[:, kept])):
        kept &= entries.rows < entries.columns
    elif entries.is_symmetric and is_weight:
        asked.warn("The input is directed, so each of two opposite entries of the matrix is an arc of its own.")
    rows, columns, vectors = entries.rows[kept], entries.columns[kept], graph.vectors(*pairs[:, kept])
    for index in (strangers := np.flatnonzero(vectors == FOREIGN))[:1]:
        pair = [names.get(int(row), int(row) + first) for row in (rows[index], columns[index])]
        raise foreign_edge("The matrix", pair, len(strangers))
    if how or any(order[1] != names for order in fitting):
        asked.warn(f"Took the matrix's rows to be the input's vertices {how or 'by their numbers'}.")
    numbers = np.array(entries.values[kept].fractions(), dtype=object)
    if is_weight and is_laplacian(entries):
        numbers = -numbers
    elif not is_weight and len(parts := set(numbers) - {-1}) > 1 and parts == set(range(1, len(parts) + 1)):
        numbers = np.where(numbers > 0, numbers - 1, numbers)
    places = Lazy(len(rows), lambda index: f"({rows[index] + first}, {columns[index] + first})")
    grid = Grid(("",), [NumberCells(numbers)], places, tuple, "entry")  # type: ignore[arg-type]
    return Listed(grid, None if square.pattern and is_weight else 0, vectors, absolute=True)


def _orders(records: Records, size: int, first: int) -> list[tuple[str, dict[int, Hashable]]]:
    """The vertex of each row, in each usual order that suits the matrix's size, with a word on any but that of --split.

    Only a graph that declares its vertices has a second order beside their numbers.
    """
    numberings = [numbering_of(records, start) for start in (first, 1 - first)]
    usual = next((numbering for numbering in numberings if numbering.size == size), numberings[0])
    by_row = [("", {row: vertex for vertex, row in usual.rows.items()})]
    if records.matrix_labels or usual.names:
        if usual.size != size:
            raise InputError(f"The matrix has {size:,} rows, but the input has {usual.size:,} vertices.")
        return by_row
    vertices = list(records.vertices or usual.rows)
    if len(vertices) != size:
        return by_row
    declared = [("in the input's order", dict(enumerate(vertices)))]
    if usual.size == size:
        return by_row + declared * bool(records.vertices)
    return [*declared, ("in rising order", dict(enumerate(sorted(vertices, key=usual.rows.__getitem__))))]
