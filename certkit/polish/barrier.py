"""Tabu search on the two-sided log-det barrier."""

import numpy as np

from certkit.linalg import Array, probes, spectral_norm
from certkit.polish.task import Task


def barrier_search(task: Task, signs: Array, rounds: int, rng: np.random.Generator) -> Array:
    """The best feasible signing that the search meets, starting from the feasible `signs`."""
    vectors, (n, m) = task.vectors, task.vectors.shape
    best, lowest, signs, until, clock = signs, task.norm(signs), signs.copy(), np.zeros(n), 0
    for _ in range(rounds):
        residual = task.residual(signs)
        now = spectral_norm(residual)
        if now < lowest and not task.surplus(signs):
            best, lowest = signs.copy(), now
        edge = max(lowest * 1.2, now * 1.05) + 1e-9
        inverses = [np.linalg.inv(edge * np.eye(m) - side * residual) for side in (1, -1)]
        loads = [probes(vectors, inverse) for inverse in inverses]
        for _ in range(2 * max(2, m // 8)):
            clock += 1
            ratios = [1 + 2 * signs * loads[0], 1 - 2 * signs * loads[1]]
            allowed = (np.minimum(*ratios) > 1e-6) & (until <= clock) & (signs * task.surplus(signs) >= 0)
            if not allowed.any():
                break
            i = np.where(allowed, ratios[0] * ratios[1], -1).argmax()
            for j, side in enumerate((1, -1)):
                image, factor = inverses[j] @ vectors[i], 2 * side * signs[i] / ratios[j][i]
                inverses[j] -= factor * np.outer(image, image.conj())
                loads[j] -= factor * np.abs(vectors @ image.conj()) ** 2
            signs[i] *= -1
            until[i] = clock + rng.integers(3, 10 + n // 50)
    return best
