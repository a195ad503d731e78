"""Graphs given as square matrices: adjacency matrices and Laplacians."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from fractions import Fraction

from certkit.core.errors import InputError
from certkit.readers.dataset import Dataset, Edge, Records
from certkit.readers.detect.decimal_mark import decimal_mark
from certkit.readers.detect.names import find_ends, says_graph
from certkit.readers.kinds.graph.incidence import graph_dataset
from certkit.readers.options import UNWEIGHTED, ReadOptions, refuse_options
from certkit.readers.values.exact import exact_sum
from certkit.readers.values.grid import Grid, holds_numbers
from certkit.readers.values.matrix import Entries
from certkit.readers.values.numbers import real_values

_ROUNDING = Fraction(1, 10**4)


def is_symmetric(entries: Entries) -> bool:
    return all(entries.get((column, row)) == value for (row, column), value in entries.items())


def is_laplacian(entries: Entries) -> bool:
    """Whether only the diagonal is positive, and the rows or the columns sum to zero up to rounding."""
    if not entries or any((value > 0) != (row == column) for (row, column), value in entries.items()):
        return False
    return _sums_vanish(entries, 0) or _sums_vanish(entries, 1)


def resembles_graph(entries: Entries, size: int) -> bool:
    """Whether a dense matrix is too like a graph to be taken for vectors unasked. A permuted basis is not."""
    if size < 3 or len(entries) <= size or not is_symmetric(entries):
        return False
    return is_laplacian(entries) or all(row != column and value > 0 for (row, column), value in entries.items())


def graph_of_matrix(entries: Entries, labels: Sequence[Hashable], options: ReadOptions) -> Dataset:
    refuse_options(options, ("columns", "ignore"), "a graph's matrix")
    if options.weight not in (None, UNWEIGHTED):
        raise InputError(f"A matrix has no named weights, so --weight can only be {UNWEIGHTED}.")
    laplacian, symmetric = is_laplacian(entries), is_symmetric(entries)
    listed: dict[tuple[int, int], Fraction] = {}
    for (row, column), value in entries.items():
        if value < 0 and not laplacian and not options.weight:
            raise InputError(
                f"Row {row + 1}, column {column + 1} is a negative weight, and the matrix is not a Laplacian, whose "
                "rows sum to 0; --weight none ignores the weights, and --as vectors reads the rows."
            )
        if not (laplacian and row == column) and not (symmetric and (column, row) in listed):
            listed[row, column] = Fraction(1) if options.weight else abs(value)
    edges = [Edge(labels[row], labels[column], weight) for (row, column), weight in listed.items()]
    records = Records(
        names=("source", "target", "weight"),
        rows=lambda: ((edge.source, edge.target, edge.weight) for edge in edges),
        members=(),
        edges=edges,
        weight_column=2,
        directed=not symmetric,
        matrix_labels=labels,
        laplacian=laplacian,
    )
    form = "a Laplacian, whose off-diagonal entries are minus the weights" if laplacian else "an adjacency matrix"
    numbering = f", with vertices numbered from {labels[0]}" if isinstance(labels, range) else ""
    dataset = graph_dataset(records, lambda row: f"Entry {row + 1}", options, len(labels))
    return dataset.remarking([f"Read the matrix as {form}{numbering}."])


def square_in_grid(grid: Grid, options: ReadOptions) -> tuple[Entries, Sequence[Hashable]] | None:
    """The matrix and its vertices, if the grid is a square of numbers, with or without labels, and no edge list."""
    size = grid.height
    if size < 3 or options.columns or options.ignore or find_ends(grid.names) or says_graph(grid.comments):
        return None
    labelled = grid.width == size + 1 and grid.has_header and set(grid.names[1:]) == set(grid.columns[0])
    columns = range(labelled, grid.width)
    if len(columns) != size or not all(holds_numbers(grid.columns[column]) for column in columns):
        return None
    labels: Sequence[Hashable] = grid.names[labelled:] if grid.has_header else grid.keys or range(1, size + 1)
    if len(set(labels)) < size:
        return None
    if labelled:
        columns_in_order = [grid.names.index(label, 1) for label in grid.columns[0]]
        labels = grid.columns[0]
    else:
        columns_in_order = list(columns)
    mark = decimal_mark(grid, columns, options)
    values = [real_values(grid, column, mark) for column in columns_in_order]
    entries = {(i, j): values[j][i] for i in range(size) for j in range(size) if values[j][i]}
    return (entries, labels) if labelled or is_no_edge_list(entries, size) else None


def is_no_edge_list(entries: Entries, size: int) -> bool:
    """Whether a square of numbers is a graph's matrix. A small one may instead list as many edges as it has columns."""
    if size > 4 or all(row != column for row, column in entries) or is_laplacian(entries):
        return True
    pairs = {frozenset(entries.get((row, end), 0) for end in (0, 1)) for row in range(size)}
    return is_symmetric(entries) and (size == 4 or sum(len(pair) == 2 for pair in pairs) < size)


def _sums_vanish(entries: Entries, axis: int) -> bool:
    lines = defaultdict(list)
    for position, value in entries.items():
        lines[position[axis]].append(value)
    return all(abs(exact_sum(line, "A row's sum")) <= _ROUNDING * max(line) for line in lines.values())
