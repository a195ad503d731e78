"""Choosing the edges and their weights together.

Each edge starts near a middle factor, and follows the barrier, while a growing force parts it from the middle: toward
0, or toward 1/chance. Meanwhile the chances shift to where the barrier is closest. Last, the kept edges settle.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from certkit.core.linalg import Array
from certkit.graphs.barrier import Barrier
from certkit.graphs.drawing import chosen, drawn, matched
from certkit.graphs.importance import chances_of
from certkit.graphs.kernels import CEILING, MIDDLE
from certkit.graphs.solving import Solver

_CHOICE = 3
"""There are at most so many candidates for each edge that is kept."""
_HEAD_START = 0.3
"""The factors start this share of the way to a draw."""
_FIRST_LEVEL = 0.55
"""As a share of a draw's error."""
_SETTLING = 0.2
"""The share of the steps that comes after the choice."""
_REVIEW = 10
"""The steps between two changes of the chances."""
_SURE_CEILING = 1.3


def anneal(
    solver: Solver,
    leverages: Array,
    probes: Array,
    keep: int,
    error: float,
    steps: int,
    rng: np.random.Generator,
    progress: Callable[[int, int], None],
) -> Array:
    """Factors for `keep` edges that leave no component in pieces. `error` is that of a draw."""
    graph, importance, chances = solver.graph, leverages, chances_of(leverages, keep)
    entries = np.minimum(1, _CHOICE * chances)
    candidates = matched(graph, drawn(graph, entries, rng))
    lot = drawn(replace(graph, weights=graph.weights * np.maximum(candidates, 1e-9)), chances / entries, rng)
    barrier = Barrier(solver, leverages, probes, candidates * (1 + _HEAD_START * (lot - 1)), _FIRST_LEVEL * error, rng)
    rate, choosing = min(0.05 * (300 / steps) ** 0.4, 0.06), round(steps * (1 - _SETTLING))
    parting, lag, pressure = 0.6 * rate, 0.0, 1.0
    for done in range(choosing):
        if done % _REVIEW == 0:
            progress(done, steps)
            if done:
                importance = 0.7 * importance + 0.3 * leverages * barrier.heats()
                chances = chances_of(np.maximum(importance, 0.8 * leverages), keep)
            free = np.flatnonzero((chances < 1) & (candidates > 0))
            open_chances, room = chances[free], keep - np.count_nonzero(chances == 1)
            middles = np.minimum(1, open_chances / entries[free])
            barrier.edges[:, MIDDLE], barrier.edges[:, CEILING] = 0, _SURE_CEILING * (chances == 1) / entries
            barrier.edges[free, MIDDLE], barrier.edges[free, CEILING] = 1 / entries[free], 1 / open_chances
        barrier.step(rate * (done > 4), parting * math.exp(4 * lag), pressure)
        if done % 3 == 0:
            presence = barrier.factors[free] * open_chances
            parted = float((presence - middles) @ (presence - middles) / (middles @ (1 - middles) + 1e-9))
            pressure = 1 + 5 * (float(presence.sum()) / max(int(room), 1) - 1)
        # The force is steered so that the edges part at an even pace, and have just done so at the end.
        lag = max(_HEAD_START**2 + (1.05 - _HEAD_START**2) * done / choosing - parted, -1)
        parting = min(parting * math.exp(25 * lag / choosing), 1)
    kept = chosen(graph, barrier.factors * np.maximum(importance, 0.8 * leverages) + 1e-9 * leverages, keep)
    barrier.factors[:] = kept * np.maximum(barrier.factors, 0.3 / chances)
    barrier.edges[:, CEILING] = kept * 4 / chances
    for done in range(choosing, steps):
        progress(done, steps)
        barrier.step(rate * (steps - done) / (steps - choosing))
    factors: Array = kept * np.maximum(barrier.factors, 0.02 / chances)
    return factors
