"""Thinning by blocks. The whole error is the worst block's, so the blocks get equal errors and not equal densities."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from certkit.blocks.cover import row_ranges
from certkit.blocks.workshop import Division, Workshop, documents_of
from certkit.certificate.document import Answer, block_document
from certkit.certificate.encoding import Document
from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.core.problem import Problem
from certkit.core.whitening import whiten
from certkit.rounds import Search
from certkit.thinning import halving
from certkit.thinning.graph_blocks import GraphThinning

_UNEVEN = 1.1
"""The ranges are thinned again, to other sizes, if that promises to divide the worst error by this."""


@dataclass(frozen=True, eq=False)
class _Thinned:
    weights: Array
    document: Document
    rank: int

    @property
    def error(self) -> float:
        return float(self.document["claims"]["error"]["bounds"][1])


def thin(problem: Problem, workshop: Workshop, keep: int | None, error: float | None) -> Division:
    """At most `keep` vectors; and if `error` is given, as few as are found to meet it.

    Raises `InputError` if a graph is too sparse for that.
    """
    if error is None and keep is not None and keep >= problem.n:
        labels = [np.arange(1)]
        return _division(problem, labels, _thin_each(problem, workshop, labels, [1], None))
    if problem.columns is not None:
        return _thin_graph(problem, workshop, keep, error)
    most = problem.n if keep is None else keep // (4 * problem.d)
    labels = row_ranges(problem.n, workshop.range_count(problem, 2, most), 1)
    if error is not None and (found := _within(problem, workshop, labels, keep, error)):
        return found
    return _thin_rows(problem, workshop, labels, keep or problem.n)


def _thin_graph(problem: Problem, workshop: Workshop, keep: int | None, error: float | None) -> Division:
    graph = GraphThinning(problem, workshop)
    if workshop.search.polish:
        level = graph.solve(keep, error)
        labels, weights, documents = graph.prove(level)
        found = _division(problem, labels, [_Thinned(*block, 0) for block in zip(weights, documents, strict=True)])
    elif error is not None and (within := _within(problem, workshop, graph.labels, keep, error)):
        found = within
    else:
        counts = [int(np.count_nonzero(weights)) for weights in graph.survey(keep or problem.n).weights]
        found = _division(problem, graph.labels, _thin_each(problem, workshop, graph.labels, counts, None))
    return replace(found, warnings=graph.warnings(_kept(found)))


def _within(
    problem: Problem, workshop: Workshop, labels: Sequence[Array], keep: int | None, error: float
) -> Division | None:
    """Every block thinned to `error`, unless that keeps too many."""
    found = _division(problem, labels, _thin_each(problem, workshop, labels, [None] * len(labels), error))
    return found if keep is None or _kept(found) <= keep else None


def _thin_rows(problem: Problem, workshop: Workshop, labels: Sequence[Array], keep: int) -> Division:
    """Equal counts; then, if the errors differ, counts that follow from an error which falls as the count's root."""
    sizes = np.array(list(map(len, labels)))
    if keep < len(labels):
        raise InputError(f"The rows need {len(labels)} blocks, and --keep must leave each at least one.")
    counts = _apportioned(keep, np.ones(len(labels)), sizes)
    blocks = _thin_each(problem, workshop, labels, counts.tolist(), None)
    errors, ranks = np.array([block.error for block in blocks]), np.array([block.rank for block in blocks])
    worst = errors.max()
    if worst > 1e-9:
        needs = np.maximum(counts * (errors / worst) ** 1.25, np.minimum(counts, 2 * ranks + 1))
        if needs.sum() * _UNEVEN**1.25 < counts.sum():
            again = _thin_each(problem, workshop, labels, _apportioned(keep, needs, sizes).tolist(), None)
            blocks = min(blocks, again, key=lambda found: max(block.error for block in found))
    found = _division(problem, labels, blocks)
    if keep >= ranks.sum():
        return found
    warning = f"The {len(labels)} blocks need {ranks.sum():,} vectors to span them, so the error is 1 or more."
    return replace(found, warnings=(warning,))


def _apportioned(total: int, needs: Array, sizes: Array) -> Array:
    """Whole counts from 1 to `sizes`, in proportion to `needs`, that add up to `total` at most."""
    ends = np.rint(np.cumsum(needs) / needs.sum() * (total - len(needs))).astype(int)
    counts: Array = np.minimum(1 + np.diff(ends, prepend=0), sizes)
    return counts


def _thin_each(
    problem: Problem, workshop: Workshop, labels: Sequence[Array], counts: Sequence[int | None], error: float | None
) -> list[_Thinned]:
    calls = (
        (problem.select(rows), workshop.quiet_search, count, error, workshop.walks)
        for rows, count in zip(labels, counts, strict=True)
    )
    return workshop.run("Thinning blocks", _thin_block, calls, len(labels))


def _thin_block(problem: Problem, search: Search, keep: int | None, error: float | None, walks: bool) -> _Thinned:
    frame = whiten(problem)
    answer, rounds = halving.thin(frame, search, keep, error)
    assert answer.weights is not None
    return _Thinned(answer.weights, block_document(frame, answer, documents_of(rounds, walks)), frame.m)


def _kept(found: Division) -> int:
    assert found.answer.weights is not None
    return int(np.count_nonzero(found.answer.weights))


def _division(problem: Problem, labels: Sequence[Array], blocks: Sequence[_Thinned]) -> Division:
    weights = np.ones(problem.n)
    for rows, block in zip(labels, blocks, strict=True):
        weights[rows] = block.weights
    return Division(
        Answer(weights=weights), [(rows, block.document) for rows, block in zip(labels, blocks, strict=True)]
    )
