"""The signing problem that every search in this package works on."""

from dataclasses import dataclass

import numpy as np

from certkit.linalg import Array, gram, leverages, probes, spectral_norm


@dataclass(frozen=True, eq=False)
class Task:
    """Minimise |offset + sum sigma_i A_i| over the signings with `fewest` to `most` plus signs."""

    vectors: Array
    offset: Array
    fewest: int
    most: int

    def residual(self, signs: Array) -> Array:
        result: Array = self.offset + gram(self.vectors, signs)
        return result

    def norm(self, signs: Array) -> float:
        return spectral_norm(self.residual(signs))

    def surplus(self, signs: Array) -> int:
        """How many plus signs there are too many; negative if there are too few."""
        count = int((signs > 0).sum())
        return count - min(max(count, self.fewest), self.most)


def repair(task: Task, signs: Array) -> Array:
    """Bring the number of plus signs into range, by the flips that cost least in the Frobenius norm."""
    signs, own = signs.copy(), leverages(task.vectors) ** 2
    residual = task.residual(signs)
    while surplus := task.surplus(signs):
        side = np.sign(surplus)
        cost = np.where(signs == side, own - side * probes(task.vectors, residual), np.inf)
        chosen = np.argsort(cost, kind="stable")[: 1 + abs(surplus) // 16]
        residual = residual - 2 * gram(task.vectors[chosen], signs[chosen])
        signs[chosen] *= -1
    return signs
