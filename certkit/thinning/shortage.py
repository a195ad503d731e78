"""Keeping fewer vectors than the rank. Some direction then vanishes, so any subset at its own weights is optimal."""

import numpy as np

from certkit.certificate.document import Answer, graph_document
from certkit.certificate.encoding import Document
from certkit.core.linalg import Array
from certkit.core.problem import Problem
from certkit.core.rank import independent_columns, is_graph
from certkit.readers import Dataset
from certkit.readers.wording import noun_of

WHITENED_VERTICES = 400
"""A larger graph takes too long to whiten for so plain an answer."""


def most_rank(problem: Problem) -> int:
    """Exact for a graph."""
    return len(independent_columns(problem, _weighty(problem))) if is_graph(problem) else min(problem.n, problem.d)


def explained(dataset: Dataset, keep: int, rank: int) -> str:
    noun = noun_of(dataset.kind)
    cause = f"Fewer than m = {rank} {noun}s cannot span the input, so the error will be 1 or more."
    if dataset.kind == "graph":
        return f"{cause} Raise --keep to several times that, or give --error."
    return (
        f"{cause} Raise --keep; or, for {keep:,} {noun}s that look like the rest, use "
        f"`certkit assign --shares {keep},{dataset.problem.n - keep}`."
    )


def disconnected(dataset: Dataset, keep: int, detach: bool) -> Document:
    """The first edges of a graph. A piece that they leave cut off is the witness of an error of 1."""
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components

    problem, weighty = dataset.problem, _weighty(dataset.problem)
    ends, kept = np.asarray(problem.columns), weighty & (np.cumsum(weighty) <= keep)
    links = sparse.coo_array((np.ones(keep), tuple(ends[kept].T)), shape=(problem.d, problem.d))
    pieces = connected_components(links, directed=False)[1]
    cut = ends[weighty & (pieces[ends[:, 0]] != pieces[ends[:, 1]])][0]
    return graph_document(dataset, Answer(weights=1.0 * kept), 1 - 1e-9, 1, 1.0 * (pieces == pieces[cut[0]]), detach)


def _weighty(problem: Problem) -> Array:
    return np.fromiter(map(bool, problem.weight_numerators), bool, problem.n)
