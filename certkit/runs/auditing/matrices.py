"""A graph's answer as a matrix: its new weights, or each edge's part plus 1, as `writers.matrices` has it."""

from collections.abc import Hashable, Sequence

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers import Dataset
from certkit.readers.kinds.graph.adjacency import is_laplacian
from certkit.readers.lazy import Lazy
from certkit.readers.values.cells import NumberCells
from certkit.readers.values.grid import Grid
from certkit.readers.values.matrix import Entries, Matrix, TypedMatrix
from certkit.readers.values.rationals import Rationals
from certkit.runs.auditing.edges import FOREIGN, Graph, foreign_edge, positions_of
from certkit.runs.auditing.listed import Listed, Warn
from certkit.writers.matrices import numbering_of


def listed_matrix(
    dataset: Dataset, matrix: Matrix | TypedMatrix, row_names: Sequence[str], noun: str, warn: Warn
) -> Listed:
    entries, size, first = _entries(matrix)
    graph, kept, values = Graph(dataset), ~entries.diagonal, entries.values
    if not kept.any():
        raise InputError("The matrix has no edges.")
    if noun == "weight" and is_laplacian(entries):
        values = Rationals(-values.integers(), values.denominator)
    named: dict[int, Hashable] = dict(enumerate(row_names))
    orders = [("", named)] if named else _orders(dataset, size, first)
    tried = [(how, names, *_ends(graph, entries, names)) for how, names in orders]
    fitting = [order for order in tried if (graph.vectors(*order[2:])[kept] != FOREIGN).all()]
    how, names, sources, targets = (fitting or tried)[0]
    vectors = graph.vectors(sources, targets)
    if entries.is_symmetric and not _lists_arcs(dataset, graph, sources[kept], targets[kept]):
        kept &= entries.rows < entries.columns
    elif entries.is_symmetric and noun == "weight":
        warn("The input is directed, so each of two opposite entries of the matrix was taken as an arc of its own.")
    rows, columns, vectors = entries.rows[kept], entries.columns[kept], vectors[kept]
    for index in (strangers := np.flatnonzero(vectors == FOREIGN))[:1]:
        pair = [names.get(int(row), int(row) + first) for row in (rows[index], columns[index])]
        raise foreign_edge("The matrix", pair, len(strangers))
    if how or any(order[1] != names for order in fitting):
        warn(f"Took the matrix's rows to be the input's vertices {how or 'by their numbers'}.")
    numbers = np.array(values[kept].fractions(), dtype=object)
    if noun == "group":
        numbers = np.where(numbers > 0, numbers - 1, numbers) if _counts_parts(numbers) else numbers
    places = Lazy(len(rows), lambda index: f"({rows[index] + first}, {columns[index] + first})")
    grid = Grid(("",), [NumberCells(numbers)], places, tuple, "entry")  # type: ignore[arg-type]
    unweighted = isinstance(matrix, TypedMatrix) and matrix.pattern and noun == "weight"
    return Listed(grid, None if unweighted else 0, vectors, absolute=True)


def _entries(matrix: Matrix | TypedMatrix) -> tuple[Entries, int, int]:
    """The entries, the size, and the number of the first row."""
    from scipy.sparse import coo_array

    if isinstance(matrix, TypedMatrix):
        if matrix.imag:
            raise InputError("The matrix is complex, so it is not a graph's.")
        return matrix.real, matrix.shape[0], 1
    array, first = matrix.array, matrix.first_index
    listed = coo_array(array.astype(float) if array.dtype == np.float16 else array, copy=True)
    listed.sum_duplicates()
    for index in np.flatnonzero(~np.isfinite(listed.data))[:1]:
        place = f"({listed.row[index] + first}, {listed.col[index] + first})"
        raise InputError(f"Entry {place} is {listed.data[index]}, not a finite number.")
    return Entries.nonzero(listed.row, listed.col, Rationals.of_array(listed.data)), array.shape[0], first


def _orders(dataset: Dataset, size: int, first: int) -> list[tuple[str, dict[int, Hashable]]]:
    """The vertex of each row, in each usual order that suits the matrix's size, with a word on any but that of --split.

    Only a graph that declares its vertices has a second order beside their numbers.
    """
    records = dataset.records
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


def _ends(graph: Graph, entries: Entries, names: dict[int, Hashable]) -> tuple[Array, Array]:
    used, ends = np.unique([entries.rows, entries.columns], return_inverse=True)
    places = positions_of((names.get(row, "") for row in used.tolist()), graph.vertices)[ends.reshape(2, -1)]
    return places[0], places[1]


def _lists_arcs(dataset: Dataset, graph: Graph, sources: Array, targets: Array) -> bool:
    """Whether the input is directed, and has each of these arcs in its own direction."""
    size = len(graph.vertices)
    return dataset.records.directed and bool(
        np.isin(sources * size + targets, graph.sources * size + graph.targets).all()
    )


def _counts_parts(numbers: Array) -> bool:
    """Whether the entries are 1 to K with K at least 2, and perhaps -1."""
    used = set(numbers.tolist()) - {-1}
    return len(used) > 1 and used == set(range(1, len(used) + 1))
