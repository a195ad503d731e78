"""Whether a run fits in memory whole, or must go block by block."""

import math
from collections.abc import Callable
from functools import partial

from certkit.certificate.document import Answer
from certkit.core.errors import InputError
from certkit.core.memory import run_bytes
from certkit.core.problem import Problem
from certkit.readers import Dataset
from certkit.readers.limits import allowance, require_bytes
from certkit.runs.request import Request
from proofs_check.limits import Limits


def goes_by_blocks(dataset: Dataset, request: Request, outline: Answer, warn: Callable[[str], None]) -> bool:
    problem, obstacle = dataset.problem, _obstacle(request, outline)
    if request.blocks:
        if obstacle:
            raise InputError(f"--blocks does not go with {obstacle}.")
        return True
    if request.blocks is not None or obstacle or (problem.columns is None and problem.n < 100 * problem.d):
        return False
    from certkit.blocks import needs_blocks

    if needed := needs_blocks(problem, allowance(dataset.options), outline.count or 2):
        warn("The input is too large to treat whole, so it is treated block by block; --no-blocks forbids that.")
    return needed


def require_room(dataset: Dataset, request: Request, outline: Answer) -> None:
    """Refuse a problem that a whole run has no room for, or that the checker would refuse under its default limits."""
    problem, options, digits = dataset.problem, dataset.options, _digits(dataset.problem)
    n, d, entries = problem.n, problem.d, None if problem.columns is None else problem.real.shape[1]
    is_complex, parts = problem.imag is not None, outline.count or 2
    estimate = partial(run_bytes, is_complex=is_complex, digits=digits, parts=parts if request.proof == "walk" else 2)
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


def _obstacle(request: Request, outline: Answer) -> str | None:
    """What in the request needs the whole problem at once."""
    wanted = {f"--{name}": value is not None for name, value in vars(outline.constraints).items()}
    wanted |= {"--prove-floor": request.prove_floor, "--literal": request.literal}
    wanted |= {"assign": request.balance, "audit": request.given is not None}
    return next((name for name, given in wanted.items() if given), None)


def _digits(problem: Problem) -> float:
    """The average length of the exact entries, where they are Python's integers."""
    if problem.real.dtype != object:
        return 0
    sample = problem.real[:: 1 + problem.n // 100].ravel().tolist()
    return math.log10(2) * sum(map(int.bit_length, sample)) / len(sample)
