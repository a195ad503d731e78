"""The true optimum of a small signing problem."""

import numpy as np

from certkit.core.linalg import Array
from certkit.polish.task import Task

EXACT_ROWS = 20
CUTS = 6


def _subset_sums(terms: Array) -> Array:
    """Entry c is the signed sum of `terms` in which term i is positive if bit i of c is set."""
    sums = np.zeros(1)
    for term in terms:
        sums = np.concatenate([sums - term, sums + term])
    return sums


def _decode(codes: Array, n: int) -> Array:
    result: Array = 2.0 * (codes[..., None] >> np.arange(n) & 1) - 1
    return result


def exact_signs(task: Task, signs: Array) -> Array:
    """The best feasible signing, up to rounding; `signs`, which is feasible, if there is none better.

    Every signing carries a lower bound. The most promising are diagonalised, and each extreme eigenvector u then raises
    all the other bounds at once, since u* H u is linear in the signs. A signing goes when its bound reaches the best.
    """
    vectors, (n, m) = task.vectors, task.vectors.shape
    half, lowest = n // 2, task.norm(signs)
    codes = np.arange(1 << (n if task.offset.any() or task.fewest + task.most != n else n - 1))
    counts = np.bitwise_count(codes)
    codes = codes[(counts >= task.fewest) & (counts <= task.most)]
    bounds, batch = task.floors[np.bitwise_count(codes)], 16
    directions = np.linalg.eigh(task.residual(signs))[1].T[[0, -1]]
    while True:
        low, high = codes & ((1 << half) - 1), codes >> half
        for direction in directions:
            terms = np.abs(vectors @ direction.conj()) ** 2
            first = _subset_sums(terms[:half]) + np.vdot(direction, task.offset @ direction).real
            np.maximum(bounds, np.abs(first[low] + _subset_sums(terms[half:])[high]), out=bounds)
        alive = bounds < lowest - task.tolerance
        codes, bounds = codes[alive], bounds[alive]
        if not len(codes):
            return signs
        chosen = np.argpartition(bounds, min(batch, len(codes)) - 1)[:batch]
        trials = _decode(codes[chosen], n)
        values, bases = np.linalg.eigh(task.offset + (vectors.T * trials[:, None]) @ vectors.conj())
        norms, bounds[chosen] = np.abs(values).max(axis=1), np.inf
        if norms.min() < lowest - task.tolerance:
            signs, lowest = trials[norms.argmin()], norms.min()
        cuts = np.argsort(-norms)[:CUTS]
        directions = bases[cuts, :, np.abs(values[cuts]).argmax(axis=1)]
        batch = min(batch + batch // 4, 1 + 2_000_000 // (m * (m + n)))
