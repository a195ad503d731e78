"""Graphs given as square matrices: adjacency matrices and Laplacians."""

import math
from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers.coverage import not_covering
from certkit.readers.dataset import Dataset, Records
from certkit.readers.detect.decimal_mark import decimal_mark
from certkit.readers.detect.names import find_ends, says_graph
from certkit.readers.kinds.graph.edges import EdgeList
from certkit.readers.kinds.graph.incidence import graph_dataset
from certkit.readers.limits import TOO_LONG, require_edges, too_many_digits
from certkit.readers.options import UNWEIGHTED, ReadOptions, refuse_options
from certkit.readers.values.cells import holds_numbers
from certkit.readers.values.grid import Grid
from certkit.readers.values.matrix import Entries, group_pairs
from certkit.readers.values.numbers import real_values
from certkit.readers.values.rationals import Rationals

_ROUNDING = 10**4
"""A difference of one part in so many may be rounding."""


def is_laplacian(entries: Entries) -> bool:
    """Whether only the diagonal is positive, and the rows or the columns sum to zero up to rounding."""
    if not entries or ((entries.values.numerators > 0) != entries.diagonal).any():
        return False
    return _sums_vanish(entries, entries.rows) or _sums_vanish(entries, entries.columns)


def resembles_graph(entries: Entries, size: int) -> bool:
    """Whether a dense matrix is too like a graph to be taken for vectors unasked. A permuted basis is not."""
    if size < 3 or len(entries) <= size or not entries.is_symmetric:
        return False
    return is_laplacian(entries) or bool((~entries.diagonal & (entries.values.numerators > 0)).all())


def graph_of_matrix(entries: Entries, labels: Sequence[Hashable], options: ReadOptions) -> Dataset:
    refuse_options(options, ("columns", "ignore", "text_vertices"), "a graph's matrix")
    if options.weight not in (None, UNWEIGHTED):
        raise InputError(f"A matrix has no named weights, so --weight can only be {UNWEIGHTED}.")
    laplacian, warnings = is_laplacian(entries), list(_doubt_symmetry(entries, options))
    if not laplacian and not options.weight:
        for index in np.flatnonzero(entries.values.numerators < 0)[:1]:
            raise InputError(
                f"Row {entries.rows[index] + 1}, column {entries.columns[index] + 1} is a negative weight, and the "
                "matrix is not a Laplacian, whose rows sum to 0; --weight none ignores the weights, and --as vectors "
                "reads the rows."
            )
    entries = _symmetrised(entries) if options.symmetric else entries
    symmetric = entries.is_symmetric
    kept = ~(entries.diagonal & laplacian)
    if symmetric and entries.mirrors is not None:
        kept &= entries.mirrors >= np.arange(len(entries))
    sizes = Rationals(abs(entries.values.integers()[kept]), entries.values.denominator)
    edges = EdgeList(
        labels, entries.rows[kept], entries.columns[kept], Rationals.ones(len(sizes)) if options.weight else sizes
    )
    records = Records(
        names=("source", "target", "weight"),
        rows=lambda: ((edge.source, edge.target, edge.weight) for edge in edges),
        members=(),
        weight_column=2,
        directed=not symmetric,
        matrix_labels=labels,
        laplacian=laplacian,
    )
    form = "a Laplacian, whose off-diagonal entries are minus the weights" if laplacian else "an adjacency matrix"
    numbering = f", with vertices numbered from {labels[0]}" if isinstance(labels, range) else ""
    sizes_unused = [not_covering("the sizes of the matrix's entries")] if options.weight else []
    dataset = graph_dataset(edges, records, lambda row: f"Entry {row + 1}", options)
    return dataset.remarking([f"Read the matrix as {form}{numbering}."], warnings, sizes_unused)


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
    require_edges(size * size // 2, options)
    values = [real_values(grid, column, mark, options) for column in columns_in_order]
    common = math.lcm(*(column.denominator for column in values))
    if common >= TOO_LONG:
        if options.kind is None:
            return None
        raise too_many_digits("The list of weights")
    scales = [common // column.denominator for column in values]
    whole = np.column_stack([column.integers(scale) * scale for column, scale in zip(values, scales, strict=True)])
    rows, places = np.nonzero(whole)
    entries = Entries(rows, places, Rationals(whole[whole != 0], common))
    return (entries, labels) if labelled or is_no_edge_list(entries, size) else None


def is_no_edge_list(entries: Entries, size: int) -> bool:
    """Whether a square of numbers is a graph's matrix. A small one may instead list as many edges as it has columns."""
    if size > 4 or not entries.diagonal.any() or is_laplacian(entries):
        return True
    whole = np.zeros((size, max(size, 2)), dtype=object)
    whole[entries.rows, entries.columns] = entries.values.integers()
    pairs = {frozenset(row[:2]) for row in whole}
    return entries.is_symmetric and (size == 4 or sum(len(pair) == 2 for pair in pairs) < size)


def _sums_vanish(entries: Entries, lines: Array) -> bool:
    """Only the diagonal is positive."""
    used, groups = np.unique(lines, return_inverse=True)
    totals = entries.values.sums(groups, len(used)).integers(_ROUNDING)
    diagonal = entries.values[entries.diagonal].sums(groups[entries.diagonal], len(used)).integers()
    return bool((abs(totals) * _ROUNDING <= diagonal).all())


def _symmetrised(entries: Entries) -> Entries:
    """The mean of the matrix and its transpose."""
    rows, columns = np.concatenate([[entries.rows, entries.columns], [entries.columns, entries.rows]], axis=1)
    halves = Rationals(np.tile(entries.values.numerators, 2), 2 * entries.values.denominator)
    firsts, groups = group_pairs(rows, columns)
    return Entries.nonzero(rows[firsts], columns[firsts], halves.sums(groups, len(firsts)))


def _doubt_symmetry(entries: Entries, options: ReadOptions) -> Iterator[str]:
    if options.symmetric or entries.is_symmetric:
        return
    values = entries.values.floats()
    values /= np.abs(values).max() or 1
    firsts, groups = group_pairs(np.minimum(entries.rows, entries.columns), np.maximum(entries.rows, entries.columns))
    gaps = np.abs(np.bincount(groups, values * np.sign(entries.rows - entries.columns), len(firsts)))
    if gaps.sum() <= 0.01 * np.abs(values[~entries.diagonal]).sum():
        yield (
            "The matrix is almost symmetric, but not exactly, so it was read as directed, which doubles every weight; "
            "--symmetric takes the mean of each pair of entries instead."
        )
