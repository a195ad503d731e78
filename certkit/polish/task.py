"""The signing problem that the searches in this package work on."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from certkit.linalg import Array, gram, leverages, probes, spectral_norm

# Norms closer than this, relative to the size of the problem, are equal as far as float64 can tell.
ROUNDING = 1e-14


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

    def restricted(self, signs: Array, free: Array) -> "Task":
        """The task that is left when only the rows with the indices `free` may change."""
        fixed = signs.copy()
        fixed[free] = 0
        plus = int((fixed > 0).sum())
        return Task(self.vectors[free], self.residual(fixed), max(self.fewest - plus, 0), self.most - plus)

    @cached_property
    def total(self) -> Array:
        return gram(self.vectors, np.ones(len(self.vectors)))

    @cached_property
    def tolerance(self) -> float:
        return ROUNDING * (spectral_norm(self.total) + spectral_norm(self.offset))

    @cached_property
    def floors(self) -> Array:
        """Entry k bounds the norm from below over the signings with k plus signs.

        Such a residual is offset - total plus a positive matrix of rank at most k, which leaves one of the k + 1 lowest
        eigenvalues no higher; likewise for the minus signs. Along its own direction, one atom may outweigh all others.
        """
        n, sizes = len(self.vectors), leverages(self.vectors)
        by_plus, by_minus = (
            np.pad(np.linalg.eigvalsh(self.total + side * self.offset)[::-1], (0, n + 1))[: n + 1] for side in (-1, 1)
        )
        against = probes(self.vectors, self.total) + np.abs(probes(self.vectors, self.offset))
        heavy = (2 * sizes - against / np.where(sizes > 0, sizes, 1)).max(initial=0.0)
        result: Array = np.maximum(np.maximum(by_plus, by_minus[::-1]), heavy)
        return result

    def is_solved(self, signs: Array) -> bool:
        """Whether `signs` meets the lower bound, so that no search can improve on it."""
        return bool(self.norm(signs) <= self.floors[self.fewest : self.most + 1].min() + self.tolerance)


def _flip_costs(vectors: Array, signs: Array, residual: Array) -> Array:
    """A quarter of what each single flip adds to the squared Frobenius norm of the residual."""
    result: Array = leverages(vectors) ** 2 - signs * probes(vectors, residual)
    return result


def cheapest_rows(task: Task, signs: Array, size: int) -> Array:
    """The indices of the `size` rows that are cheapest to flip; where there is a choice, half of either sign."""
    costs = _flip_costs(task.vectors, signs, task.residual(signs))
    order = np.argsort(np.where(task.vectors.any(axis=1), costs, np.inf), kind="stable")
    places = np.where(signs[order] > 0, np.cumsum(signs[order] > 0), np.cumsum(signs[order] < 0))
    return np.sort(order[np.argsort(places, kind="stable")[:size]])


def repair(task: Task, signs: Array) -> Array:
    """Bring the number of plus signs into range, by the flips that cost least in the Frobenius norm."""
    signs, residual = signs.copy(), task.residual(signs)
    while surplus := task.surplus(signs):
        cost = np.where(signs * surplus > 0, _flip_costs(task.vectors, signs, residual), np.inf)
        chosen = np.argsort(cost, kind="stable")[: 1 + abs(surplus) // 16]
        residual = residual - 2 * gram(task.vectors[chosen], signs[chosen])
        signs[chosen] *= -1
    return signs
