"""The signing problem that the searches in this package work on."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from certkit.core.atoms import Atoms
from certkit.core.linalg import Array, gram, spectral_norm
from certkit.polish.span import Span, find_span

# Norms closer than this, relative to the size of the problem, are equal as far as float64 can tell.
ROUNDING = 1e-14
# With so many rows for each dimension of the span, the residual can fall well below one atom.
RICH = 1.5
LARGE = 2**16


@dataclass(frozen=True, eq=False)
class Task:
    """Minimise |offset + sum sigma_i A_i| over the signings with `fewest` to `most` plus signs."""

    vectors: Array
    offset: Array
    fewest: int
    most: int
    _anchor: list[Array] = field(default_factory=list, init=False, repr=False)

    def residual(self, signs: Array) -> Array:
        """A large task keeps the last residual that it formed in full, and adds only the rows that differ from it."""
        result: Array
        if self._anchor:
            changes = signs - self._anchor[0]
            if len(rows := np.flatnonzero(changes)) < len(signs) / 4:
                result = self._anchor[1] + self.atoms.select(rows).combine(changes[rows])
                return result
        result = self.offset + self.atoms.combine(signs)
        if self.vectors.size > LARGE:
            self._anchor[:] = signs.astype(float), result.copy()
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
        return Task(
            self.vectors[free], self.residual(fixed), max(self.fewest - plus, 0), min(self.most - plus, len(free))
        )

    @cached_property
    def atoms(self) -> Atoms:
        return Atoms(self.vectors)

    @cached_property
    def span(self) -> Span:
        return find_span(self.vectors)

    @property
    def is_rich(self) -> bool:
        return len(self.vectors) > RICH * self.span.dimension

    @cached_property
    def total(self) -> Array:
        return self.atoms.combine(np.ones(len(self.vectors)))

    @cached_property
    def tolerance(self) -> float:
        return ROUNDING * (spectral_norm(self.total) + spectral_norm(self.offset))

    @cached_property
    def floors(self) -> Array:
        """Entry k bounds the norm from below over the signings with k plus signs.

        Such a residual is offset - total plus a positive matrix of rank at most k, which leaves one of the k + 1 lowest
        eigenvalues no higher; likewise for the minus signs. Along its own direction, one atom may outweigh all others.
        """
        n, sizes = len(self.vectors), self.atoms.masses
        by_plus, by_minus = (
            np.pad(np.linalg.eigvalsh(self.total + side * self.offset)[::-1], (0, n + 1))[: n + 1] for side in (-1, 1)
        )
        against = self.atoms.probe(self.total) + np.abs(self.atoms.probe(self.offset))
        heavy = (2 * sizes - against / np.where(sizes > 0, sizes, 1)).max(initial=0.0)
        result: Array = np.maximum(np.maximum(by_plus, by_minus[::-1]), heavy)
        return result

    def is_solved(self, signs: Array) -> bool:
        """Whether `signs` meets the lower bound, so that no search can improve on it."""
        return bool(self.norm(signs) <= self.floors[self.fewest : self.most + 1].min() + self.tolerance)


def _flip_costs(task: Task, signs: Array, residual: Array) -> Array:
    """A quarter of what each single flip adds to the squared Frobenius norm of the residual."""
    result: Array = task.atoms.masses**2 - signs * task.atoms.probe(residual)
    return result


def cheapest_rows(task: Task, signs: Array, size: int, trust: float) -> Array:
    """The indices of the `size` rows that are cheapest to flip; where there is a choice, half of either sign.

    The residual counts at `trust` times its size. A long search soon leaves it behind, and wants the smallest atoms.
    """
    order = np.argsort(_flip_costs(task, signs, trust * task.residual(signs)))
    places = np.where(signs[order] > 0, np.cumsum(signs[order] > 0), np.cumsum(signs[order] < 0))
    return np.sort(order[np.argsort(places, kind="stable")[:size]])


def repair(task: Task, signs: Array) -> Array:
    """Bring the number of plus signs into range, by the flips that cost least in the Frobenius norm."""
    if not task.surplus(signs):
        return signs.copy()
    signs, residual = signs.copy(), task.residual(signs)
    while surplus := task.surplus(signs):
        cost = np.where(signs * surplus > 0, _flip_costs(task, signs, residual), np.inf)
        chosen = np.argsort(cost, kind="stable")[: 1 + abs(surplus) // 16]
        residual = residual - 2 * gram(task.vectors[chosen], signs[chosen])
        signs[chosen] *= -1
    return signs
