"""From a plain value to an exact problem, as vectors, a graph or a table."""

from dataclasses import replace

import numpy as np

from certkit.readers.dataset import Dataset
from certkit.readers.detect.resemblance import graph_hint
from certkit.readers.kinds.from_grid import read_cells, read_sheet
from certkit.readers.kinds.from_matrix import read_dense, read_sparse, read_typed
from certkit.readers.kinds.graph.attributed import graph_of_network
from certkit.readers.options import implied_kind
from certkit.readers.values.content import Content
from certkit.readers.values.grid import Grid
from certkit.readers.values.matrix import Matrix, TypedMatrix
from certkit.readers.values.network import Network
from certkit.readers.values.rationals import Rationals
from certkit.readers.values.selection import unambiguous
from certkit.readers.values.sheet import Sheet

_MOST_COMPARED = 1000


def dataset_of(content: Content) -> Dataset:
    value, options = content.value, content.options
    match value:
        case Sheet():
            dataset = read_sheet(value, options)
        case Grid():
            dataset = read_cells(value, options)
        case Network():
            dataset = graph_of_network(value, options)
        case TypedMatrix():
            dataset = read_typed(value, options)
        case Matrix(array, first):
            dataset = (read_dense if isinstance(array, np.ndarray) else read_sparse)(array, options, first)
    hint = _graph_hint(dataset) if dataset.kind == "vectors" and not implied_kind(options) else None
    dataset = replace(dataset, origin=content.origin, options=unambiguous(dataset.records.names, dataset.options))
    return dataset.remarking(content.notes, [*content.warnings, *filter(None, [hint])], content.uncovered)


def _graph_hint(dataset: Dataset) -> str | None:
    problem = dataset.problem
    if problem.imag is not None or dataset.warnings or (problem.n != problem.d and min(problem.n, problem.d) > 3):
        return None
    corner = problem.real[:_MOST_COMPARED, :_MOST_COMPARED]
    pairs = zip(corner.T, problem.denominators, strict=False)
    return graph_hint(np.column_stack([Rationals(column, denominator).floats() for column, denominator in pairs]))
