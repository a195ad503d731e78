"""Improve a signing."""

import numpy as np

from certkit.errors import InputError
from certkit.linalg import Array, leverages
from certkit.polish.barrier import Landscape, barrier_search, typical_size
from certkit.polish.differencing import differencing_search
from certkit.polish.exact import EXACT_ROWS, exact_signs
from certkit.polish.relax import relaxed_signs
from certkit.polish.task import Task, flip_costs, repair
from certkit.polish.work import budget, is_tiny, span_dimension, spectrum_work

WORKING_ROWS = 4096
# The sharpness of each relaxation, and the (gap, heat) of each barrier search.
SHARPNESS = (0.0, 8.0, 3.0)
SCHEDULE = ((0.6, 0.08), (0.25, 0.1), (0.1, 0.15), (0.6, 0.05), (0.25, 0.06), (0.05, 0.1))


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


def _search_all_rows(task: Task, signs: Array, work: float, rng: np.random.Generator) -> Array:
    landscape, n = _landscape(task), len(signs)
    starts, steps = [signs], int(0.08 * work / spectrum_work(task.vectors))
    if steps >= 30:
        starts += [relaxed_signs(task, steps * (1 if s else 2), s, rng) for s in SHARPNESS]
    signs = min((barrier_search(landscape, start, 0.02 * work, 0.25, 0.03, rng) for start in starts), key=task.norm)
    work *= 0.68
    if n > 2 * span_dimension(task.vectors) and task.norm(signs) < 3 * landscape.grain:
        share = 0.9 if task.norm(signs) < 1.5 * landscape.grain else 0.3
        signs, work = differencing_search(task, signs, share * work, rng), (1 - share) * work
    for gap, heat in SCHEDULE:
        if not task.is_solved(signs):
            signs = barrier_search(landscape, signs, work / len(SCHEDULE), gap, heat, rng)
    return signs


def _search_working_sets(task: Task, signs: Array, work: float, rng: np.random.Generator) -> Array:
    """Search in rounds, each over the rows that are cheapest to flip, half of them of either sign."""
    for share in (0.04,) * 6 + (0.1, 0.2, 0.4):
        costs = flip_costs(task.vectors, signs, task.residual(signs))
        order = np.argsort(np.where(leverages(task.vectors) > 0, costs, np.inf))
        free = np.concatenate([order[signs[order] == side][: WORKING_ROWS // 2] for side in (1, -1)])
        signs = signs.copy()
        signs[free] = search_signs(task.restricted(signs, free), signs[free], share * work, rng)
    return signs


def search_signs(task: Task, signs: Array, work: float, rng: np.random.Generator) -> Array:
    """A signing at least as good as the feasible `signs`, by the search that suits the size of the task."""
    if task.is_solved(signs) or not task.vectors.any():
        return signs
    if len(signs) <= EXACT_ROWS:
        return exact_signs(task, signs)
    if is_tiny(task.vectors):
        return _search_tiny(task, signs, work, rng)
    return (_search_all_rows if len(signs) <= WORKING_ROWS else _search_working_sets)(task, signs, work, rng)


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
