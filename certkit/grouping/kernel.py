"""The compiled inner loop. Importing this module loads numba, so do it only where the loop is about to run."""

from typing import Any

import numpy as np

from certkit.core.compiled import lean
from certkit.core.linalg import Array

BARRED = np.float32(1e30)
NOISES = 4096
# How much one uphill move cools the search.
COOLING = 0.01


@lean
def exchange(form: Any, limits: Any, parts: Array, best: Array, noise: Array, state: Array, plan: Any) -> None:
    """Swap units between parts, at a temperature that is steered so that `rate` of the steps go uphill.

    A step weighs one unit against every unit of another part at once. The last unit is zero and lies in every part, so
    to swap with it is to move. `best` receives the feasible state of least energy from step `first` on.

    `state` holds the temperature, the energy, the energy of `best`, and the number of moves that ended feasible and
    that did not. `offers[k, j]` is minus the weighted field of part k on unit j, or `BARRED` if j lies elsewhere.
    """
    distances, fields, offers, bars, weights = form
    tallies, above, below, roam = limits
    steps, first, rate, random = plan
    n, count = len(parts), len(weights)
    heat, energy, lowest, breach, i = state[0], state[1], state[2], 0, 0
    for k in range(count):
        for c in range(tallies.shape[1]):
            breach += (above[k, c] < 0) + (below[k, c] < 0)
    for step in range(steps):
        random = random * 6364136223846793005 + 1442695040888963407
        i = i + 1 if i + 1 < n else 0
        a = parts[i]
        b = a + 1 + ((((random >> 48) & 0xFFFF) * (count - 1)) >> 16)
        b -= count * (b >= count)
        heat += heat * COOLING * rate * (heat < 1e20)
        mine, mean = weights[a], np.float32(0.5) * (weights[a] + weights[b])
        own = mine * fields[a, i] - weights[b] * fields[b, i]
        limit, hits = np.float32(own + heat * noise[(random >> 36) & (NOISES - 1)]), np.int32(0)
        for j in range(distances.shape[1]):
            cost = mean * distances[i, j] + mine * fields[a, j] + offers[b, j]
            hits = np.int32(hits + np.int32((cost < limit) & (distances[i, j] > 0)))
        if hits == 0:
            continue
        chosen, j = (((random >> 20) & 0xFFFF) * hits) >> 16, -1
        while chosen >= 0 and j < n:
            j += 1
            cost = mean * distances[i, j] + mine * fields[a, j] + offers[b, j]
            chosen -= (cost < limit) & (distances[i, j] > 0)
        if chosen >= 0:
            continue
        change = np.float64(mean) * distances[i, j] + np.float64(mine) * fields[a, j] + offers[b, j] - own
        if change > 0:
            heat -= heat * COOLING * (change / heat if change < heat else 1.0) * (heat > 1e-3)
        after = breach
        for c in range(tallies.shape[1]):
            d = tallies[i, c] - tallies[j, c]
            after += (above[a, c] < -d) + (below[a, c] < d) + (above[b, c] < d) + (below[b, c] < -d)
            after -= (above[a, c] < 0) + (below[a, c] < 0) + (above[b, c] < 0) + (below[b, c] < 0)
        if after > breach and not roam:
            continue
        for c in range(tallies.shape[1]):
            d = tallies[i, c] - tallies[j, c]
            above[a, c] += d
            below[a, c] -= d
            above[b, c] -= d
            below[b, c] += d
        parts[i], bars[a, i], bars[b, i] = b, BARRED, 0
        if j < n:
            parts[j], bars[a, j], bars[b, j] = a, 0, BARRED
        shift = distances[i, n] - distances[j, n]
        for side in range(2):
            k, half = (b, np.float32(-0.5)) if side else (a, np.float32(0.5))
            weight = weights[k]
            for u in range(distances.shape[1]):
                field = fields[k, u] + half * (distances[i, u] - distances[j, u] - shift)
                fields[k, u], offers[k, u] = field, bars[k, u] - weight * field
        energy, breach = energy + change, after
        state[3 + (breach > 0)] += 1
        if breach == 0 and energy < lowest and step >= first:
            lowest = energy
            for u in range(n):
                best[u] = parts[u]
    state[0], state[1], state[2] = heat, energy, lowest
