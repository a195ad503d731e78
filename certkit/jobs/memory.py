"""Whether a run fits in memory."""

import math
from functools import partial

from certkit.core.errors import InputError
from certkit.core.memory import run_bytes
from certkit.core.problem import Problem
from certkit.readers import Dataset
from certkit.readers.limits import require_bytes
from proofs_check.limits import Limits


def require_room(dataset: Dataset, walked_parts: int = 2) -> None:
    """Refuse a problem that a whole run has no room for, or that the checker would refuse under its default limits."""
    problem, options, digits = dataset.problem, dataset.options, _digits(dataset.problem)
    n, d, entries = problem.n, problem.d, None if problem.columns is None else problem.real.shape[1]
    estimate = partial(run_bytes, is_complex=problem.imag is not None, digits=digits, parts=walked_parts)
    what, remedy = f"A run on {n:,} vectors of length {d:,}", ""
    if dataset.kind == "graph":
        what = f"A run on {n:,} edges and {d:,} vertices"
    elif dataset.kind == "table":
        what, remedy = f"A run on {n:,} rows and {d:,} coordinates", "leave columns out with --ignore, or "
    elif n < d:
        remedy = f"{'drop' if options.transpose else 'add'} --transpose if the vectors lie the other way, or "
    require_bytes(estimate(n, d, entries_per_row=entries), what, options, remedy)
    if options.max_memory is None and (n > Limits.vectors or d > Limits.dimension):
        raise InputError(
            f"{what} is beyond the checker's default limits of {Limits.vectors:,} vectors and {Limits.dimension:,} "
            f"coordinates; {remedy}give --max-memory to go on, and have reviewers raise --limit."
        )


def _digits(problem: Problem) -> float:
    """The average length of the exact entries, where they are Python's integers."""
    if problem.real.dtype != object:
        return 0
    sample = problem.real[:: 1 + problem.n // 100].ravel().tolist()
    return math.log10(2) * sum(map(int.bit_length, sample)) / len(sample)
