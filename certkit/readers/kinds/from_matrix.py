"""Dense and sparse arrays, which hold vectors unless they are a graph's matrix."""

from dataclasses import replace
from typing import Any

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers.dataset import Dataset
from certkit.readers.detect.kind import square_doubt
from certkit.readers.detect.resemblance import lists_edges_by_column
from certkit.readers.kinds.from_grid import by_column, read_grid
from certkit.readers.kinds.graph.adjacency import graph_of_matrix, is_no_edge_list, resembles_graph
from certkit.readers.kinds.vectors import vectors_of_array
from certkit.readers.limits import BYTES_PER_CELL, require_edges, require_vectors
from certkit.readers.numerals import numeral
from certkit.readers.options import ReadOptions, implied_kind, settled
from certkit.readers.values.exact import require_finite
from certkit.readers.values.grid import grid_of_array, grid_of_values
from certkit.readers.values.matrix import Entries, TypedMatrix, require_room
from certkit.readers.values.rationals import Rationals


def read_dense(array: Array, options: ReadOptions, first_vertex: int = 0) -> Dataset:
    if array.ndim not in (1, 2) or array.size == 0:
        raise InputError(f"Expected a non-empty array with one vector a row, but its shape is {array.shape}.")
    require_room(array.shape, array.dtype, options)
    if array.dtype.names and array.ndim == 1:
        return read_grid(grid_of_values(array.tolist(), options, array.dtype.names), options, "table")
    if array.ndim == 1:
        note = f"Read the one-dimensional array as one column of {len(array):,} numbers."
        return read_dense(array[:, None], options, first_vertex).remarking([note])
    kind, size = implied_kind(options), len(array)
    numeric = array.dtype.kind in "biufc"
    square = array.shape[1] == size and array.dtype.kind in "biuf"
    if kind == "graph" and square and is_no_edge_list(entries := _dense_entries(array, options), size):
        return graph_of_matrix(entries, range(first_vertex, first_vertex + size), settled(options, kind))
    if kind == "graph" and lists_edges_by_column(size, array.shape[1], options):
        return by_column(read_grid(grid_of_array(array.T, options), options, "graph"))
    if not numeric or kind in ("graph", "table"):
        return read_grid(grid_of_array(array, options), options, "vectors")
    if kind is None and square and _has_a_graphs_signs(array) and resembles_graph(_dense_entries(array, options), size):
        raise square_doubt(size)
    return vectors_of_array(array, settled(options, "vectors"))


def read_sparse(matrix: Any, options: ReadOptions, first_vertex: int = 0) -> Dataset:
    """Read a SciPy sparse matrix, which is made dense only once it is known to fit."""
    require_edges(matrix.nnz, options)
    kind, shape = implied_kind(options), matrix.shape
    if kind in (None, "graph") and len(shape) == 2 and shape[0] == shape[1] and matrix.dtype.kind != "c":
        listed = matrix.tocoo(copy=True)
        listed.sum_duplicates()
        entries = _entries(listed.row, listed.col, listed.data)
        if kind or sparse_kind(entries, shape[0]) == "graph":
            labels = range(first_vertex, first_vertex + shape[0])
            return graph_of_matrix(entries, labels, settled(options, "graph"))
    if kind == "graph":
        raise not_a_graph(shape)
    require_room(shape, matrix.dtype, options)
    return read_dense(matrix.toarray(), replace(options, kind=kind or "vectors"))


def read_typed(matrix: TypedMatrix, options: ReadOptions) -> Dataset:
    kind, shape, real, imag = implied_kind(options), matrix.shape, matrix.real, matrix.imag
    square = shape[0] == shape[1] and not imag
    if kind is None and matrix.sparse:
        kind = ("graph" if matrix.pattern else sparse_kind(real, shape[0])) if square else "vectors"
    if kind == "graph":
        if not square:
            raise not_a_graph(shape)
        return graph_of_matrix(real, range(1, shape[0] + 1), settled(options, kind))
    require_vectors(*shape, 2 * BYTES_PER_CELL, options)
    rows: list[list[object]] = [[0] * shape[1] for _ in range(shape[0])]
    for row, column, value in zip(real.rows, real.columns, real.values.fractions(), strict=True):
        rows[row][column] = value
    for row, column, value in zip(imag.rows, imag.columns, imag.values.fractions(), strict=True):
        rows[row][column] = f"{numeral(rows[row][column])}{'+' * (value > 0)}{numeral(value)}j"
    return read_grid(grid_of_values(rows, options), replace(options, kind=kind), "vectors")


def sparse_kind(entries: Entries, size: int) -> str:
    """The kind of a real, square, sparse matrix."""
    if entries.diagonal.all():
        return "vectors"
    if entries.is_symmetric:
        return "graph"
    raise square_doubt(size)


def not_a_graph(shape: tuple[int, ...]) -> InputError:
    return InputError(f"A graph's matrix is real and square, and this {' x '.join(map(str, shape))} matrix is not.")


def _dense_entries(array: Array, options: ReadOptions) -> Entries:
    require_finite(array)
    require_edges(int(np.count_nonzero(array)), options)
    rows, columns = np.nonzero(array)
    return _entries(rows, columns, array[rows, columns])


def _entries(rows: Array, columns: Array, values: Array) -> Entries:
    for index in np.flatnonzero(~np.isfinite(values))[:1]:
        raise InputError(f"Row {rows[index] + 1}, column {columns[index] + 1} is {values[index]}, not a finite number.")
    return Entries.nonzero(rows, columns, Rationals.of_array(values))


def _has_a_graphs_signs(array: Array) -> bool:
    """Whether a square array is symmetric, with the signs of an adjacency matrix or of a Laplacian."""
    if not (array == array.T).all():
        return False
    diagonal = array.diagonal()
    return bool(np.count_nonzero(array > 0) == np.count_nonzero(diagonal) if diagonal.any() else array.min() >= 0)
