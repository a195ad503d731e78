"""The signing problem that the searches in this package work on."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from certkit.core.atoms import Atoms
from certkit.core.linalg import Array, adjoint, gram, spectral_norm
from certkit.polish.span import Span, find_span

# Norms closer than this, relative to the size of the problem, are equal as far as float64 can tell.
ROUNDING = 1e-14
BATCH = 512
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


def _least(costs: Array, size: int) -> Array:
    """The indices of the `size` least costs, in order."""
    chosen = np.argpartition(costs, size)[:size] if size < len(costs) else np.arange(len(costs))
    return chosen[np.argsort(costs[chosen])]


def _alternating(signs: Array, costs: Array, size: int) -> Array:
    """The first `size` rows with plus and minus signs in turn, each kind in the order of `costs`."""
    kinds = np.flatnonzero(signs > 0), np.flatnonzero(signs <= 0)
    order = np.concatenate([kind[_least(costs[kind], size)] for kind in kinds])
    order = order[np.argsort(costs[order])]
    places = np.where(signs[order] > 0, np.cumsum(signs[order] > 0), np.cumsum(signs[order] < 0))
    return order[np.argsort(places, kind="stable")[:size]]


def cheapest_rows(task: Task, signs: Array, size: int, trust: float) -> Array:
    """The indices of the `size` rows that are cheapest to flip; where there is a choice, half of either sign.

    The residual counts at `trust` times its size. A long search soon leaves it behind, and wants the smallest atoms.
    """
    costs = _flip_costs(task, signs, trust * task.residual(signs))
    return np.sort(_alternating(signs, costs, size))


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


def greedy_descent(task: Task, signs: Array, rounds: int) -> Array:
    """Bring a poor feasible signing near a local minimum of the Frobenius norm, by flipping many signs at a time."""
    residual = task.residual(signs)
    for _ in range(rounds):
        costs = _flip_costs(task, signs, residual)
        # Plus and minus signs in turn leave the trace alone, and are the better batch unless the trace is the fault.
        lopsided = abs(residual.trace()) ** 2 > len(residual) * np.vdot(residual, residual).real / 2
        chosen = _least(costs, BATCH) if lopsided else _alternating(signs, costs, BATCH)
        rows = task.vectors[chosen]
        couplings = np.tril(np.abs(rows @ adjoint(rows)) ** 2, -1)
        changes = np.cumsum(costs[chosen] + 2 * signs[chosen] * (couplings @ signs[chosen]))
        if changes.min() >= 0:
            break
        chosen, signs = chosen[: changes.argmin() + 1], signs.copy()
        residual = residual - 2 * gram(task.vectors[chosen], signs[chosen])
        signs[chosen] *= -1
    return repair(task, signs)
