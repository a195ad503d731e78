"""Whether a run fits in memory."""

from certkit.core.errors import InputError
from certkit.readers import Dataset
from certkit.readers.limits import require_bytes
from proofs_check.limits import Limits


def require_room(dataset: Dataset, walked_parts: int = 2) -> None:
    """Refuse a problem that a whole run has no room for, or that the checker would refuse under its default limits."""
    problem, options = dataset.problem, dataset.options
    n, d = problem.n, problem.d
    what, remedy = f"A run on {n:,} vectors of length {d:,}", ""
    if dataset.kind == "graph":
        what = f"A run on {n:,} edges and {d:,} vertices"
    elif dataset.kind == "table":
        what, remedy = f"A run on {n:,} rows and {d:,} coordinates", "leave columns out with --ignore, or "
    elif n < d:
        remedy = f"{'drop' if options.transpose else 'add'} --transpose if the vectors lie the other way, or "
    require_bytes(problem.run_bytes(n, walked_parts), what, options, remedy)
    if options.max_memory is None and (n > Limits.vectors or d > Limits.dimension):
        raise InputError(
            f"{what} is beyond the checker's default limits of {Limits.vectors:,} vectors and {Limits.dimension:,} "
            f"coordinates; {remedy}give --max-memory to go on, and have reviewers raise --limit."
        )
