"""A rival for a graph that falls into small communities: each is annealed alone, with exact inverses."""

import numpy as np

from certkit.blocks import Workshop
from certkit.core.compiled import Progress
from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.core.problem import Problem
from certkit.potential import Potential
from certkit.rounds import Search
from certkit.thinning.graph_blocks import GraphThinning

LEAST_EFFORT = 2
_COVERED, _OVERLAP = 0.9, 1.25
"""The share of the edges that blocks must hold, and the most blocks that a vertex may be in on average. Each block
needs several edges for each of its vertices, so with more overlap the annealing of the whole graph does better."""


def pruned(
    problem: Problem, keep: int, error: float | None, effort: float, seed: int, progress: Progress
) -> Array | None:
    """Weights for `keep` edges at most, and as few as meet `error`; or None if the graph is not of that kind."""
    assert problem.columns is not None
    try:
        blocks = GraphThinning(problem, Workshop(Search("tight", True, effort, seed, Potential, progress), walks=False))
        members = [np.unique(problem.columns[labels]) for labels in blocks.labels]
        overlap = sum(map(len, members)) / len(np.unique(np.concatenate(members)))
        if sum(map(len, blocks.labels)) < _COVERED * problem.n or overlap > _OVERLAP:
            return None
        level = blocks.solve(keep, error)
    except InputError:
        return None
    weights = np.ones(problem.n)
    weights[np.concatenate(blocks.labels)] = np.concatenate(level.weights)
    return weights
