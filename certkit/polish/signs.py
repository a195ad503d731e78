"""Improve a signing."""

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array, leverages
from certkit.polish.barrier import barrier_search, sign_landscape
from certkit.polish.beliefs import belief_work, believed_signs
from certkit.polish.differencing import differencing_search
from certkit.polish.exact import EXACT_ROWS, exact_signs
from certkit.polish.task import Task, cheapest_rows, repair
from certkit.polish.work import SMALL, budget, is_tiny, spectrum_work, working_rows

# The gap of each barrier search where the norm is one grain, and its heat.
SCHEDULE = ((1.8, 0.05), (0.8, 0.1), (1.5, 0.08), (0.7, 0.06), (0.3, 0.1))
# Work for fewer spectra than this goes to one barrier search, with this gap and heat.
BRIEF, HASTY = 60, (0.7, 0.03)


def _starts(task: Task, signs: Array, work: float, rng: np.random.Generator) -> tuple[list[Array], float]:
    """`signs`, with as many new signings as suit the task and `work` can pay for; and the work that is left."""
    each = belief_work(len(signs), task.span.dimension)
    count = min(max(int(0.25 * work / each), 1), 24) if task.is_rich and each < 0.5 * work else 0
    return [signs, *(believed_signs(task, rng) for _ in range(count))], work - count * each


def _search_all_rows(task: Task, signs: Array, work: float, rng: np.random.Generator) -> Array:
    """Settle each start by a short search, then anneal the best. Depth is the norm in grains.

    Where a flip is larger than the residual, the barrier has nothing to add to the Frobenius norm, which is cheaper.
    """
    landscape, tiny = sign_landscape(task), is_tiny(task.vectors)
    rich, small = task.is_rich or tiny, task.vectors.size <= SMALL

    def depth(signs: Array) -> float:
        return task.norm(signs) / landscape.grain

    if work < BRIEF * spectrum_work(task.vectors) and not rich:
        return barrier_search(landscape, signs, work, HASTY[0] / min(max(depth(signs), 1), 20), HASTY[1], rng)
    starts, work = _starts(task, signs, work, rng)
    share = 0.25 if len(starts) > 5 else 0.12
    shallow = [start for start in starts if rich and depth(start) < (np.inf if tiny else 1.6 if small else 1.2)]
    each = share * work / len(shallow or starts)
    if shallow:
        starts = [differencing_search(task, start, each, rng) for start in shallow]
    else:
        starts = [barrier_search(landscape, start, each, 0.6 if rich else 0.25, 0.03, rng) for start in starts]
    signs, work = min(starts, key=depth), (1 - share) * work
    if rich and (depth(signs) < 0.8 or (small and shallow)):
        return differencing_search(task, signs, work, rng)
    if rich and depth(signs) < 1.3 and not small:
        signs, work = differencing_search(task, signs, 0.4 * work, rng), 0.6 * work
    for width, heat in SCHEDULE:
        if task.is_solved(signs):
            break
        gap = width / min(max(depth(signs), 1), 20)
        signs = barrier_search(landscape, signs, work / len(SCHEDULE), gap, heat, rng)
    return signs


def _search_working_set(task: Task, signs: Array, trust: float, work: float, rng: np.random.Generator) -> Array:
    free, signs = cheapest_rows(task, signs, working_rows(task.vectors), trust), signs.copy()
    signs[free] = _search_all_rows(task.restricted(signs, free), signs[free], work, rng)
    return signs


def _search_large(task: Task, signs: Array, work: float, rng: np.random.Generator) -> Array:
    """Short searches over one working set after another for as long as they gain much, then two long ones."""
    for _ in range(20):
        before, signs = task.norm(signs), _search_working_set(task, signs, 1.0, 0.04 * work, rng)
        work *= 0.96
        if task.norm(signs) >= 0.85 * before:
            break
    for trust, share in ((0.4, 0.25), (0.05, 0.65)):
        signs = _search_working_set(task, signs, trust, share * work, rng)
    return signs


def _search_nonzero_rows(task: Task, signs: Array, used: Array, work: float, rng: np.random.Generator) -> Array:
    """Search over the rows `used`. The others are zero, and only make up the count."""
    zeros, signs = np.flatnonzero(~used), signs.copy()
    inner = Task(task.vectors[used], task.offset, max(task.fewest - len(zeros), 0), min(task.most, int(used.sum())))
    signs[used] = search_signs(inner, signs[used], work, rng)
    surplus = task.surplus(signs)
    signs[zeros[signs[zeros] * surplus > 0][: abs(surplus)]] *= -1
    return signs


def search_signs(task: Task, signs: Array, work: float, rng: np.random.Generator) -> Array:
    """A signing at least as good as the feasible `signs`, by the search that suits the size of the task."""
    used = leverages(task.vectors) > 0
    if task.is_solved(signs) or not used.any():
        return signs
    if not used.all():
        return _search_nonzero_rows(task, signs, used, work, rng)
    if len(signs) <= EXACT_ROWS:
        return exact_signs(task, signs)
    return (_search_all_rows if len(signs) <= working_rows(task.vectors) else _search_large)(task, signs, work, rng)


def polish_signs(
    vectors: Array,
    signs: Array,
    *,
    offset: Array | None = None,
    plus_counts: range | None = None,
    effort: float = 1.0,
    seed: int = 0,
) -> Array:
    """Signs that make |offset + sum sigma_i A_i| small, and never larger than a feasible start does.

    The number of plus signs ends in `plus_counts`. For up to 20 rows the result is the optimum.
    """
    (n, m), work = vectors.shape, budget(vectors, effort)
    counts = range(n + 1) if plus_counts is None else plus_counts
    fewest, most = max(counts.start, 0), min(counts.stop - 1, n)
    if counts.step != 1 or fewest > most:
        raise InputError(f"The numbers of plus signs must be consecutive and meet 0 to {n}, unlike {counts}.")
    offset = np.zeros((m, m)) if offset is None else offset
    kind = np.result_type(vectors, offset, float)
    task = Task(vectors.astype(kind, copy=False), offset.astype(kind), fewest, most)
    start = repair(task, np.where(signs > 0, 1.0, -1.0))
    found = search_signs(task, start, work, np.random.default_rng(seed)) if work else start
    return min(start, found, key=task.norm).astype(np.int64)
