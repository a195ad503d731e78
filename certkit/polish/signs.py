"""Improve a signing."""

import numpy as np

from certkit.linalg import Array
from certkit.polish.barrier import barrier_search
from certkit.polish.task import Task, repair


def polish_signs(
    vectors: Array,
    signs: Array,
    *,
    offset: Array | None = None,
    plus_counts: range | None = None,
    effort: float = 1.0,
    seed: int = 0,
) -> Array:
    """Signs that make |offset + sum sigma_i A_i| small, and never larger than a feasible start does."""
    n, m = vectors.shape
    counts = range(n + 1) if plus_counts is None else plus_counts
    task = Task(vectors, np.zeros((m, m)) if offset is None else offset, counts[0], counts[-1])
    start = repair(task, np.where(signs > 0, 1.0, -1.0))
    rounds = int(effort * min(2 * n, 2e9 / (1 + n * m * m)))
    return barrier_search(task, start, rounds, np.random.default_rng(seed)).astype(np.int64)
