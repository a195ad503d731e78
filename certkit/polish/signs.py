"""Improve a signing."""

from itertools import cycle, islice

import numpy as np

from certkit.errors import InputError
from certkit.linalg import Array
from certkit.polish.barrier import Landscape, barrier_search, typical_size
from certkit.polish.beliefs import belief_work, believed_signs
from certkit.polish.differencing import differencing_search
from certkit.polish.exact import EXACT_ROWS, exact_signs
from certkit.polish.relax import relaxed_signs
from certkit.polish.task import Task, cheapest_rows, repair
from certkit.polish.work import budget, is_tiny, span_dimension, spectrum_work, working_rows

# The sharpness of each relaxation in turn.
SHARPNESS = (8.0, 0.0, 16.0, 3.0)
# The gap of each barrier search where the norm is one grain, and its heat.
SCHEDULE = ((1.8, 0.05), (0.8, 0.1), (1.5, 0.08), (0.7, 0.06), (0.3, 0.1))


def _landscape(task: Task) -> Landscape:
    return Landscape(
        task.vectors,
        residuals=lambda signs: task.residual(signs)[None],
        is_feasible=lambda signs: not task.surplus(signs),
        loop="flip_signs",
        limits=(task.fewest, task.most),
        grain=typical_size(task.vectors),
    )


def _search_tiny(task: Task, signs: Array, work: float, rng: np.random.Generator) -> Array:
    """Search without compiled code: differencing, then the exact optimum over a few rows at a time."""
    signs = differencing_search(task, signs, 0.5 * work, rng)
    for _ in range(int(work / 10_000)):
        free = rng.choice(len(signs), 13, replace=False)
        signs = signs.copy()
        signs[free] = exact_signs(task.restricted(signs, free), signs[free])
    return signs


def _restart(landscape: Landscape, task: Task, signs: Array, work: float, rng: np.random.Generator) -> Array:
    """The best of `signs` and of fresh relaxations, each judged after a short barrier search."""
    steps = int(0.8 * work / spectrum_work(task.vectors))
    count = max(steps // 1000, min(steps // 400, 3), int(steps >= 100))
    sharpnesses = islice(cycle(SHARPNESS), count)
    starts = [signs, *(relaxed_signs(task, steps // count * (1 if s else 2), s, rng) for s in sharpnesses)]
    settled = (barrier_search(landscape, start, 0.2 * work / len(starts), 0.25, 0.03, rng) for start in starts)
    return min(settled, key=task.norm)


def _search_deep(task: Task, signs: Array, work: float, rng: np.random.Generator) -> Array:
    """Search on the Frobenius norm, whose landscape is the smoother where a flip is as large as the residual."""
    each = belief_work(len(signs), span_dimension(task.vectors))
    starts = [signs, *(believed_signs(task, rng) for _ in range(int(0.3 * work / each)))]
    settled = [differencing_search(task, start, 0.3 * work / len(starts), rng) for start in starts]
    return differencing_search(task, min(settled, key=task.norm), 0.4 * work, rng)


def _search_all_rows(task: Task, signs: Array, work: float, rng: np.random.Generator) -> Array:
    landscape, richness = _landscape(task), len(signs) / span_dimension(task.vectors)
    share = 0.1 if richness > 5 else 0.35
    signs, work = _restart(landscape, task, signs, share * work, rng), (1 - share) * work
    if richness > 1.5 and (depth := task.norm(signs) / landscape.grain) < 3 and not task.is_solved(signs):
        share = 0.95 if depth < 1.5 else 0.3
        signs, work = _search_deep(task, signs, share * work, rng), (1 - share) * work
    for width, heat in SCHEDULE:
        if task.is_solved(signs):
            break
        gap = width / min(max(task.norm(signs) / landscape.grain, 1), 20)
        signs = barrier_search(landscape, signs, work / len(SCHEDULE), gap, heat, rng)
    return signs


def _search_working_set(task: Task, signs: Array, work: float, rng: np.random.Generator) -> Array:
    free, signs = cheapest_rows(task, signs, working_rows(task.vectors)), signs.copy()
    signs[free] = _search_all_rows(task.restricted(signs, free), signs[free], work, rng)
    return signs


def _search_large(task: Task, signs: Array, work: float, rng: np.random.Generator) -> Array:
    """Short searches over one working set after another for as long as they gain much, then two long ones."""
    for _ in range(20):
        before, signs = task.norm(signs), _search_working_set(task, signs, 0.03 * work, rng)
        work *= 0.97
        if task.norm(signs) >= 0.85 * before:
            break
    for share in (0.3, 0.7):
        signs = _search_working_set(task, signs, share * work, rng)
    return signs


def search_signs(task: Task, signs: Array, work: float, rng: np.random.Generator) -> Array:
    """A signing at least as good as the feasible `signs`, by the search that suits the size of the task."""
    if task.is_solved(signs) or not task.vectors.any():
        return signs
    if len(signs) <= EXACT_ROWS:
        return exact_signs(task, signs)
    if is_tiny(task.vectors):
        return _search_tiny(task, signs, work, rng)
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
    found = search_signs(task, start, work, np.random.default_rng(seed))
    return min(start, found, key=task.norm).astype(np.int64)
