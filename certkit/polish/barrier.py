"""Annealed tabu search on the two-sided log-det barrier, for signs and weights alike."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from certkit.core.linalg import Array, adjoint, leverages, row_chunks
from certkit.polish.task import Task
from certkit.polish.work import flip_work, real_rank, spectrum_work

NOISE_SHIFTS = 4096
# A loop reports a state only if it beats the best by this share, which float32 can still resolve.
PROGRESS = 2e-4
# A search with work for fewer refreshes than this is hurried, and its stretches cost this many refreshes each.
HURRIED, STRETCH = 30, 2.0


class Frame(NamedTuple):
    """The rows as the compiled loops read them, with two scratch arrays.

    A complex v is the pair of real vectors v and iv. Columns are padded with zeros to a multiple of four.
    """

    rows: Array
    columns: Array
    images: Array
    overlaps: Array


@dataclass(frozen=True, eq=False)
class Landscape:
    """A problem for the search: make the largest norm in the stack `residuals(state)` small.

    `loop` names the compiled loop, which reads `limits` and changes the state in steps of the atoms of `vectors`.
    A typical move has norm `grain`, and changes every residual alike.
    """

    vectors: Array
    residuals: Callable[[Array], Array]
    is_feasible: Callable[[Array], bool]
    loop: str
    limits: tuple[int, int]
    grain: float


def sign_landscape(task: Task, shifts: Array | None = None) -> Landscape:
    """The signs of `task`. With a stack of `shifts`, its residual is to stay small beside each of them."""
    return Landscape(
        task.vectors,
        residuals=lambda signs: task.residual(signs)[None] + (0 if shifts is None else shifts),
        is_feasible=lambda signs: not task.surplus(signs),
        loop="flip_signs",
        limits=(task.fewest, task.most),
        grain=typical_size(task.vectors),
    )


def typical_size(vectors: Array) -> float:
    """The median norm of the atoms that are not negligible."""
    sizes = leverages(vectors)
    return float(np.median(sizes[sizes >= 1e-6 * sizes.max()]))


def _real_matrices(matrices: Array, size: int) -> Array:
    if np.iscomplexobj(matrices):
        matrices = np.block([[matrices.real, -matrices.imag], [matrices.imag, matrices.real]])
    result = np.zeros((*matrices.shape[:-2], size, size), np.float32)
    result[..., : matrices.shape[-1], : matrices.shape[-1]] = matrices
    return result


def _frame(vectors: Array, scale: float) -> Frame:
    (n, m), halves = vectors.shape, real_rank(vectors)
    size = halves * m + -(halves * m) % 4
    rows = np.zeros((n, halves, size), np.float32)
    np.multiply(vectors.real, scale, out=rows[:, 0, :m])
    if halves == 2:
        np.multiply(vectors.imag, scale, out=rows[:, 0, m : 2 * m])
        rows[:, 1, :m], rows[:, 1, m : 2 * m] = -rows[:, 0, m : 2 * m], rows[:, 0, :m]
    return Frame(rows, rows[:, 0].T.copy(), np.zeros((2, size), np.float32), np.zeros((2, n), np.float32))


def _barrier(frame: Frame, residuals: Array, values: Array, bases: Array, edge: float) -> tuple[Array, Array, Array]:
    """The residuals, both inverses of each, and the loads of the rows on these."""
    size, slacks = len(frame.columns), edge + np.stack([-values, values], axis=1)
    inverses = _real_matrices(bases[:, None] / slacks[:, :, None] @ adjoint(bases)[:, None], size)
    chunks = (frame.columns[:, rows] for rows in row_chunks(len(frame.rows), size))
    loads = np.concatenate([(inverses @ columns * columns).sum(axis=2) for columns in chunks], axis=2)
    return _real_matrices(residuals, size), inverses, loads


def barrier_search(
    landscape: Landscape, state: Array, work: float, gap: float, heat: float, rng: np.random.Generator
) -> Array:
    """The best feasible state met on a walk from the feasible `state`.

    The barrier stands `gap` grains beyond the best norm so far. Each move maximises the barrier plus Gumbel noise,
    whose scale falls from `heat` to a fifth of that.
    """
    from certkit.polish import kernels

    vectors, grain, n = landscape.vectors, landscape.grain, len(state)
    frame, loop = _frame(vectors, grain**-0.5), getattr(kernels, landscape.loop)
    residuals = landscape.residuals(state) / grain
    step_work, refresh_work = len(residuals) * flip_work(vectors), len(residuals) * (120 + 2 * spectrum_work(vectors))
    longest = int(min(max(12 * refresh_work / step_work, 200), 4000))
    # A hurried search cannot afford to stop for a record, so each stretch runs to its end.
    hurried = work < HURRIED * refresh_work
    longest = int(min(max(STRETCH * refresh_work / step_work, 50), 4000)) if hurried else longest
    best, lowest, state, spent = state, np.inf, state.astype(np.float32), 0.0
    until, history, gains, patience = np.zeros(n, np.int32), np.zeros(3), np.zeros(n, np.float32), 0
    factor = np.zeros((len(frame.columns),) * 2, np.float32)
    scratch = gains, gains.view(np.int32), factor
    gumbel = rng.gumbel(size=n + 2 * NOISE_SHIFTS).astype(np.float32)
    while True:
        values, bases = np.linalg.eigh(residuals)
        now = float(np.abs(values).max())
        if now < lowest and landscape.is_feasible(state):
            best, lowest = state.astype(best.dtype) if spent else best, now
        if spent >= work:
            return best
        margin = max(gap, 1e-3 * now)
        barrier = _barrier(frame, residuals, values, bases, max(lowest + margin, now + margin / 4))
        steps = min(longest, 2 + int((work - spent) / step_work))
        tenures, shifts = rng.integers(2, 7, steps), rng.integers(NOISE_SHIFTS, size=steps)
        noise = np.exp(heat * (1 - 0.8 * spent / work) * gumbel)
        tabu = until, tenures, noise, shifts, history, steps if hurried else patience, lowest * (1 - PROGRESS), *scratch
        made = loop(tuple(frame), barrier, tabu, state, landscape.limits)
        until -= made
        # While records come thick and fast, stopping for each one would cost more than the moves between them.
        patience = min(2 * patience + 2, longest // 2) if (made - patience) * step_work < refresh_work / 4 else 0
        spent += made * step_work + refresh_work
        residuals = landscape.residuals(state) / grain
