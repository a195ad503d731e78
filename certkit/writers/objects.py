"""A thinned graph, as the kind of object that the user gave."""

import sys
from collections.abc import Sequence
from fractions import Fraction
from operator import eq
from typing import Any

import numpy as np

from certkit.core.errors import InputError
from certkit.readers import Dataset
from certkit.readers.answers.numbering import numbering_of
from certkit.readers.options import UNWEIGHTED
from certkit.writers.listing import Listing, thinned
from certkit.writers.matrices import sparse_matrix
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
    return (_network if is_network else _matrix)(original, thinned(dataset, weights))


def _network(original: Any, listing: Listing) -> Any:
    dataset, edges = listing.dataset, listing.edges
    listed = list(original.edges(keys=True, data=True) if original.is_multigraph() else original.edges(data=True))
    ends = (map(edges.vertices.__getitem__, side.tolist()) for side in (edges.sources, edges.targets))
    if len(listed) != len(edges) or not all(map(eq, (edge[:2] for edge in listed), zip(*ends, strict=True))):
        raise InputError(_CHANGED)
    column = dataset.records.weight_column
    name = "weight" if column is None or dataset.options.weight == UNWEIGHTED else dataset.records.names[column]
    key = next((key for *_, attributes in listed for key in attributes if str(key) == name), name)
    result = original.__class__()
    result.graph.update(original.graph)
    result.add_nodes_from((vertex, dict(attributes)) for vertex, attributes in original.nodes(data=True))
    kept = zip(listing.pick(listed), floats(listing.answers).tolist(), strict=True)
    result.add_edges_from((*edge[:-1], edge[-1] | {key: weight}) for edge, weight in kept)
    return result


def _matrix(original: Any, listing: Listing) -> Any:
    records = listing.dataset.records
    if original.shape != (len(records.matrix_labels),) * 2:
        raise InputError(_CHANGED)
    matrix = sparse_matrix(listing, numbering_of(records, first=0)).tocsr()
    if records.laplacian and records.directed and abs(original.sum(axis=0)).max() < abs(original.sum(axis=1)).max():
        matrix.setdiag(matrix.diagonal() - matrix.sum(axis=0))  # It is the columns that sum to 0.
        matrix.eliminate_zeros()
    return matrix.toarray().view(type(original)) if isinstance(original, np.ndarray) else type(original)(matrix)
