"""With few units, list every allocation that the constraints allow, and keep the best."""

import math

import numpy as np

from certkit.core.linalg import Array
from certkit.trials.space import Space

MOST_UNITS = 64
MOST_LISTED = 400_000
MOST_COUNTS = 2**24
LEAST_KEPT = 100
"""Enough for p-values down to 0.01."""


def every_allocation(space: Space) -> Array | None:
    """All of them, but for rotations; or None if they are too many."""
    tallies, n = space.tallies.astype(np.int32), len(space.start)
    if n > MOST_UNITS:
        return None
    order, left = np.argsort(-tallies.sum(axis=1), kind="stable"), tallies.sum(axis=0)
    listed, counts = np.zeros((1, n), np.int8), np.zeros((1, *space.low.shape), np.int32)
    for unit in order:
        left = left - tallies[unit]
        touched, arms = np.flatnonzero(tallies[unit]), range(1 if space.rotated and unit == order[0] else space.count)
        fits = np.zeros((len(listed), space.count), bool)
        for arm in arms:
            held = counts[:, :, touched]
            held[:, arm] += tallies[unit, touched]
            wanting = np.maximum(space.low[:, touched] - held, 0).sum(axis=1)
            fits[:, arm] = ((held[:, arm] <= space.high[arm, touched]) & (wanting <= left[touched])).all(axis=1)
        if fits.sum() > min(MOST_LISTED, MOST_COUNTS // space.low.size):
            return None
        parents, chosen = np.nonzero(fits)
        listed, counts = listed[parents], counts[parents]
        listed[:, unit] = chosen
        counts[np.arange(len(listed)), chosen] += tallies[unit]
    return listed


def usual_count(feasible: int, trade: float) -> int:
    """How many to keep: a tenth at the trade 1/2, and all at 1."""
    return min(max(math.ceil(feasible * trade ** math.log2(10) - 1e-6), LEAST_KEPT), feasible)


def best_of(space: Space, feasible: Array, count: int, rng: np.random.Generator) -> Array:
    """The best balanced. Where no rotation makes the units' chances equal, some give way to others that help to."""
    feasible = rng.permutation(feasible)
    scores = np.concatenate([space.imbalance(some) for some in np.array_split(feasible, 1 + len(feasible) // 8192)])
    pool = feasible[np.argsort(scores.round(9), kind="stable")[: count if space.rotated else 3 * count]]
    if len(pool) == count:
        return pool
    due = space.inside(feasible[:20_000]).mean(axis=0)
    offsets = (space.inside(pool) - due).reshape(len(pool), -1)
    costs, drift = np.arange(len(pool)) / count + (offsets**2).sum(axis=1) / 8, np.zeros(offsets.shape[1])
    kept = []
    for batch in np.array_split(np.arange(count), min(count, 500)):
        chosen = np.argsort(costs + offsets @ drift / (4 * len(batch)), kind="stable")[: len(batch)]
        costs[chosen], drift = np.inf, drift + offsets[chosen].sum(axis=0)
        kept.append(chosen)
    result: Array = pool[np.concatenate(kept)]
    return result
