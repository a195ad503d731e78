"""Notice vectors that look like a graph, though not so much that the kind must be asked for."""

import numpy as np

from certkit.core.linalg import Array
from certkit.readers.options import ReadOptions

_ROUNDING = 1e-6


def graph_hint(rows: Array) -> str | None:
    """A warning, if a matrix of floats looks like a graph's, or like a list of edges."""
    n, d = rows.shape
    if 3 <= n == d:
        return _square_hint(rows)
    if (d in (2, 3) and _lists_edges(rows[:, :2])) or (n in (2, 3) and _lists_edges(rows[:2].T)):
        return "Read the input as vectors, though it looks like a list of edges; if it is, add --as graph."
    return None


def _square_hint(matrix: Array) -> str | None:
    size, diagonal = len(matrix), matrix.diagonal()
    others = matrix[~np.eye(size, dtype=bool)]
    if np.count_nonzero(others) <= size:
        return None
    matrix = matrix / np.abs(matrix).max()
    symmetric = np.abs(matrix - matrix.T).max() <= _ROUNDING
    if others.max() <= 0 and diagonal.min() >= 0 and (symmetric or np.allclose(diagonal, 1)):
        return (
            "Read the matrix as vectors, though it looks like a graph's Laplacian. If it is a normalised one, it no "
            "longer holds the weights; give the adjacency matrix or the plain Laplacian, with --as graph."
        )
    if matrix.min() >= 0 and (symmetric or (size > 4 and not diagonal.any())):
        return (
            "Read the matrix as vectors, though it looks like a graph's weights or similarities; "
            "if it is, add --as graph, which leaves out the diagonal."
        )
    return None


def _lists_edges(ends: Array) -> bool:
    if len(ends) < 5 or ends.min() < 0 or (ends != np.floor(ends)).any():
        return False
    shared = len(np.intersect1d(*ends.T)) > 0 and len(np.unique(ends)) > 3
    return shared and 10 * int((ends[:, 0] == ends[:, 1]).sum()) < len(ends)


def lists_edges_by_column(height: int, width: int, options: ReadOptions) -> bool:
    """Whether a graph of this shape has an edge in each column, as PyTorch Geometric's edge_index has."""
    few_attributes = 16 if options.weight else height + 1
    return height in (2, 3) and width > few_attributes and not (options.columns or options.ignore)
