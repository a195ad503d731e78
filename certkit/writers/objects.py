"""A thinned graph, as the kind of object that the user gave."""

import sys
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from certkit.core.errors import InputError
from certkit.readers import Dataset
from certkit.readers.options import UNWEIGHTED
from certkit.writers.listing import exact_factors, thinned
from certkit.writers.values import floats

_CHANGED = "The graph has changed since it was thinned."


def thinned_like(original: Any, dataset: Dataset, weights: Sequence[float | Fraction]) -> Any:
    """A new NetworkX graph, sparse matrix or square array of the class of `original`, which `dataset` was read from.

    Every vertex stays. Only the kept edges do, each with its attributes and its new weight, so loops go.
    """
    is_network = isinstance(original, getattr(sys.modules.get("networkx"), "Graph", ()))
    is_matrix = isinstance(original, np.ndarray) or hasattr(original, "tocoo")
    if dataset.kind != "graph" or not (is_network or (is_matrix and dataset.records.matrix_labels)):
        raise InputError(
            "Only a NetworkX graph or a graph's matrix can be given back thinned; use the weights, or write_split."
        )
    kept = thinned(dataset, exact_factors(weights)).answers
    new_weights = dict(zip(kept, floats(kept.values()).tolist(), strict=True))
    return (_network if is_network else _matrix)(original, dataset, new_weights)


def _network(original: Any, dataset: Dataset, weights: dict[int, float]) -> Any:
    listed = list(original.edges(keys=True, data=True) if original.is_multigraph() else original.edges(data=True))
    if [edge[:2] for edge in listed] != [(edge.source, edge.target) for edge in dataset.records.edges]:
        raise InputError(_CHANGED)
    column = dataset.records.weight_column
    name = "weight" if column is None or dataset.options.weight == UNWEIGHTED else dataset.records.names[column]
    key = next((key for *_, attributes in listed for key in attributes if str(key) == name), name)
    result = original.__class__()
    result.graph.update(original.graph)
    result.add_nodes_from((vertex, dict(attributes)) for vertex, attributes in original.nodes(data=True))
    result.add_edges_from((*listed[row][:-1], listed[row][-1] | {key: weight}) for row, weight in weights.items())
    return result


def _matrix(original: Any, dataset: Dataset, weights: dict[int, float]) -> Any:
    from scipy import sparse

    records = dataset.records
    if original.shape != (len(records.matrix_labels),) * 2:
        raise InputError(_CHANGED)
    row_of = records.matrix_labels.index
    ends = [(row_of(e.source), row_of(e.target)) for row, e in enumerate(records.edges) if row in weights]
    rows, columns = np.array(ends, dtype=np.int64).reshape(-1, 2).T
    matrix = sparse.csr_array((np.array(list(weights.values())), (rows, columns)), shape=original.shape)
    if not records.directed:
        matrix = matrix + matrix.T
    if records.laplacian:
        axis = min((1, 0), key=lambda axis: float(np.abs(original.sum(axis=axis)).max()))
        matrix = sparse.diags_array(matrix.sum(axis=axis)) - matrix
    matrix.eliminate_zeros()
    return matrix.toarray().view(type(original)) if isinstance(original, np.ndarray) else type(original)(matrix)
