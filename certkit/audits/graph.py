"""The audit of a graph that is too large to whiten."""

from threadpoolctl import threadpool_limits

from certkit.certificate.document import Answer
from certkit.certificate.encoding import Document
from certkit.graphs.claiming import Claim, claim, plain_bound
from certkit.graphs.graph import WIDEST_SPREAD, Graph
from certkit.graphs.solving import Solver
from certkit.jobs import Job, Watcher
from certkit.jobs.duration import announce
from certkit.readers import Dataset
from proofs_check.limits import Limits

_FEW_VERTICES, _FEW_ENTRIES = 1000, 5 * 10**7
"""A graph within both is whitened, which also proves its leverages, and gives its error to many digits."""
_LARGEST_FACTOR = 1e100
"""The search squares the factors, in floats."""


def of_large_graph(dataset: Dataset, job: Job, watcher: Watcher, answer: Answer) -> Document | None:
    """None, if the graph had better be whitened."""
    problem = dataset.problem
    if problem.d <= _FEW_VERTICES and problem.n * problem.d <= _FEW_ENTRIES:
        return None
    tests = answer.count if answer.count and answer.count > 2 else 1
    announce(watcher, 2 + 1.5e-5 * (problem.n + 5 * problem.d) * (1 + tests))
    graph = Graph.of(problem)
    bounds = Claim(None, plain_bound(graph, answer))
    is_close = not (len(graph) and bounds.upper)
    if not is_close and graph.spread <= WIDEST_SPREAD and bounds.upper < _LARGEST_FACTOR:
        with threadpool_limits(1):
            bounds, is_close = claim(dataset, Solver(graph), answer, watcher.progress)
    if not is_close:
        if problem.d <= Limits.dimension and problem.n * problem.d <= 10 * _FEW_ENTRIES:
            return None
        watcher.warn(
            "The test of the whole graph cannot decide its error, as happens with very long paths or cycles, and with "
            "weights over twenty orders. The upper bound is only the largest change of an edge's weight, and the "
            "true error may be far below it."
        )
    return bounds.document(dataset, graph, answer, job.detach)
