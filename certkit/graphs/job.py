"""From a graph to the certificate of its sparsifier."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from threadpoolctl import threadpool_limits

from certkit.certificate.document import Answer
from certkit.certificate.encoding import Document
from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.graphs.claiming import LEAST_CLAIM, Claim, claim, margin
from certkit.graphs.graph import WIDEST_SPREAD, Graph
from certkit.graphs.measuring import FINE, measure
from certkit.graphs.solving import Solver
from certkit.jobs import Watcher
from certkit.jobs.duration import announce, sparsify_seconds
from certkit.readers import Dataset
from certkit.readers.options import NOUNS
from certkit.thinning.levelling import HIGHEST
from certkit.thinning.request import Thin

if TYPE_CHECKING:
    from certkit.graphs.request import Sparsify
    from certkit.graphs.search import Thinning

_SURE_SPREAD = 1e9
"""Past this, the solver may lose a weak cut of a large graph, and the error is then near 1."""


def certify(dataset: Dataset, job: Sparsify, watcher: Watcher) -> Document:
    if dataset.problem.columns is None:
        raise InputError(
            f"sparsify takes a graph, but the options read the input as {NOUNS[dataset.kind]}; use thin for that."
        )
    if job.error is not None and job.error >= 1:
        watcher.warn(f"An error of {job.error:g} lets whole directions vanish. It is a fraction: 10% is 0.1.")
    graph = Graph.of(dataset.problem)
    keep = min(job.kept_of(dataset.problem.n) or len(graph), len(graph))
    if keep < graph.rank:
        raise InputError(
            f"To stay connected, the graph's {graph.vertices:,} vertices need {graph.rank:,} edges at the least, not "
            f"{keep:,}; and several times as many for a small error. Raise --keep, or give --error."
        )
    if keep == len(graph) and (job.error is None or job.error < 2 * LEAST_CLAIM or keep == graph.rank):
        return _whole(dataset, graph, job)
    if graph.spread > WIDEST_SPREAD:
        return _by_blocks(dataset, job, watcher, "The weights span too many orders for the solver")
    seconds = partial(sparsify_seconds, dataset.problem, to_error=job.error is not None)
    announce(watcher, seconds(job.effort), [("--effort 0", seconds(0))])
    with threadpool_limits(1):  # A sum's last digits depend on the number of threads.
        solver = Solver(graph)
        if (found := _best(dataset, solver, job, keep, watcher)) is None:
            return _whole(dataset, graph, job)
        if found.error > HIGHEST and graph.spread > _SURE_SPREAD:
            with suppress(InputError):
                return _by_blocks(dataset, job, watcher, "The weights span too many orders for the solver")
        answer = _answer(dataset, graph, found.rounded())
        bounds, is_close = claim(dataset, solver, answer, watcher.progress, found.range)
    if not is_close:
        return _by_blocks(dataset, job, watcher, "The random test cannot decide the error")
    return bounds.document(dataset, graph, answer, job.detach)


def _best(dataset: Dataset, solver: Solver, job: Sparsify, keep: int, watcher: Watcher) -> Thinning | None:
    """None stands for the whole graph."""
    from certkit.graphs import communities  # A refusal need not wait for the compiler to load.
    from certkit.graphs.search import Search, Thinning, afforded

    graph, search = solver.graph, Search(solver, job.effort, job.seed, watcher.progress)
    aim = job.error and job.error / (1.001 + 1.2 * margin(graph))  # The claim is to stay within the error.
    found = search.thinned(keep) if aim is None else search.within(aim, keep)
    if found is None or job.effort < communities.LEAST_EFFORT:
        return found
    effort = afforded(graph, job.effort) / communities.LEAST_EFFORT
    if (weights := communities.pruned(dataset.problem, keep, aim, effort, job.seed, watcher.progress)) is None:
        return found
    rival = Thinning(weights[graph.labels], measure(solver, weights[graph.labels], FINE))
    return min(found, rival, key=lambda one: (max(one.error, aim or 0), one.kept))


def _answer(dataset: Dataset, graph: Graph, factors: Array | float) -> Answer:
    weights = np.zeros(dataset.problem.n)
    weights[graph.labels] = factors
    return Answer(weights=weights)


def _whole(dataset: Dataset, graph: Graph, job: Sparsify) -> Document:
    """Every edge that has a weight, as it is."""
    return Claim(None, 0).document(dataset, graph, _answer(dataset, graph, 1), job.detach)


def _by_blocks(dataset: Dataset, job: Sparsify, watcher: Watcher, cause: str) -> Document:
    unadvised = watcher._replace(warn=lambda message: watcher.warn(message.split(" Faster:")[0]))
    try:
        document = Thin(**asdict(job), blocks=True, proof="answer").certify(dataset, unadvised)
    except InputError as refusal:
        raise InputError(f"{cause}, so blocks were tried. {refusal}") from None
    watcher.warn(f"{cause}, so the graph was thinned and proved block by block. The true error may be below the bound.")
    return document
