"""Improve a partition."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array, gram, leverages, probes, spectral_norm
from certkit.polish.barrier import Landscape, barrier_search, typical_size
from certkit.polish.flat import flat_atoms, flatten
from certkit.polish.signs import search_signs
from certkit.polish.span import find_span
from certkit.polish.task import ROUNDING, Task, repair
from certkit.polish.work import budget, is_tiny, spectrum_work, working_rows

GROUP_PARTS = 12
# The least work that is worth spending on one split in two, or on one group of parts.
LEAST_WORK = 20_000
# The (gap, heat) of each barrier search.
SCHEDULE = ((0.3, 0.6), (0.2, 0.4), (0.1, 0.15))


@dataclass(frozen=True, eq=False)
class Division:
    """Deal `vectors` into `count` parts of `smallest` to `largest` rows, each with a sum near `share`."""

    vectors: Array
    count: int
    smallest: int
    largest: int
    share: Array

    def residual(self, members: Array) -> Array:
        rows = self.vectors[members]
        result: Array = rows.T @ rows.conj() - self.share
        return result

    def members(self, parts: Array) -> list[Array]:
        return np.split(np.argsort(parts, kind="stable"), np.cumsum(np.bincount(parts, minlength=self.count))[:-1])

    def residuals(self, parts: Array) -> Array:
        return np.array([self.residual(members) for members in self.members(parts)])

    def errors(self, parts: Array) -> Array:
        return np.array([spectral_norm(self.residual(members)) for members in self.members(parts)])

    def error(self, parts: Array) -> float:
        return float(self.errors(parts).max())

    def is_solved(self, error: float) -> bool:
        """Whether `error` is only what the heaviest atom forces on its part, along its own direction."""
        return error <= self._floor

    @cached_property
    def _floor(self) -> float:
        sizes = leverages(self.vectors)
        excess = sizes - probes(self.vectors, self.share) / np.where(sizes > 0, sizes, 1)
        return float(excess.max(initial=0.0) + ROUNDING * sizes.sum())

    def is_feasible(self, parts: Array) -> bool:
        sizes = np.bincount(parts, minlength=self.count)
        return bool(self.smallest <= sizes.min() and sizes.max() <= self.largest)


def _repair_sizes(parts: Array, count: int, equal_sizes: bool, rng: np.random.Generator) -> Array:
    """Move as few rows as it takes to leave no part empty, or to make the sizes equal."""
    parts, sizes = parts.astype(np.int64), np.bincount(parts, minlength=count)
    wanted = np.maximum(sizes, 1)
    if equal_sizes:
        wanted[np.argsort(-sizes, kind="stable")] = len(parts) // count + (np.arange(count) < len(parts) % count)
    for _ in range(wanted.sum() - len(parts)):
        wanted[wanted.argmax()] -= 1
    order = np.lexsort((rng.random(len(parts)), parts))
    places = np.arange(len(parts)) - (np.cumsum(sizes) - sizes)[parts[order]]
    spare = rng.permutation(order[places >= wanted[parts[order]]])
    parts[spare] = np.repeat(np.arange(count), np.maximum(wanted - sizes, 0))
    return parts


def _bisect(
    division: Division, vectors: Array, hints: Array, count: int, work: float, rng: np.random.Generator
) -> Array:
    """Deal `vectors` into `count` parts by nested splits in two, each of which starts from the labels `hints`."""
    n, left, right = len(vectors), count // 2, count - count // 2
    if count == 1:
        return np.zeros(n, np.int64)
    fewest = max(left * division.smallest, n - right * division.largest)
    most = min(left * division.largest, n - right * division.smallest)
    task = Task(vectors, (right - left) / count * gram(vectors, np.ones(n)), fewest, most)
    each = work / (count - 1)
    plus = search_signs(task, repair(task, np.where(hints < left, 1.0, -1.0)), each, rng) > 0
    parts = np.empty(n, np.int64)
    parts[plus] = _bisect(division, vectors[plus], hints[plus] % left, left, each * (left - 1), rng)
    parts[~plus] = left + _bisect(
        division, vectors[~plus], (hints[~plus] - left) % right, right, each * (right - 1), rng
    )
    return parts


def _exchange(division: Division, parts: Array, work: float, rng: np.random.Generator) -> Array:
    """Tabu search in NumPy over all swaps and moves, on a Frobenius objective in which the worst parts weigh most."""
    n, count, best, lowest = len(parts), division.count, parts, division.error(parts)
    # Each part gets a zero atom of its own. To swap with that one is to move there.
    atoms = np.pad(flat_atoms(division.vectors), ((0, count), (0, 0)))
    parts, products, until = np.r_[parts, :count], atoms @ atoms.T, np.zeros(n + count)
    distances = products.diagonal() + products.diagonal()[:, None] - 2 * products
    residuals, weights, ideal = division.residuals(parts[:n]), np.ones(count), atoms @ flatten(division.share)
    errors, sizes = division.errors(parts[:n]), np.bincount(parts[:n])
    for step in range(int(work / (110 + n * (n + count) / 100))):
        weights = weights**0.9 * (errors / errors.max() + 0.1) ** 0.4
        fields = (np.equal.outer(np.arange(count), parts) @ products - ideal)[parts]
        changes = weights[parts, None] * (2 * (fields - fields.diagonal()[:, None]) + distances)
        changes = changes[:n] + changes.T[:n]
        changes[parts[:n, None] == parts] = changes[until[:n] > step] = changes[:, until > step] = np.inf
        changes[sizes[parts[:n]] <= division.smallest, n:] = changes[
            :, n + np.flatnonzero(sizes >= division.largest)
        ] = np.inf
        i, j = divmod(int(changes.argmin()), n + count)
        if changes[i, j] == np.inf:
            continue
        pair, moved = parts[[i, j]], [i, j] if j < n else [i]
        parts[moved], until[moved] = pair[::-1][: len(moved)], step + rng.integers(2, 4 + n // 10)
        residuals[pair] = [division.residual(np.flatnonzero(parts[:n] == k)) for k in pair]
        errors[pair], sizes = np.abs(np.linalg.eigvalsh(residuals[pair])).max(axis=1), np.bincount(parts[:n])
        if errors.max() < lowest:
            best, lowest = parts[:n].copy(), errors.max()
        if division.is_solved(lowest):
            break
    return best


def _anneal(division: Division, parts: Array, work: float, rng: np.random.Generator) -> Array:
    if not division.vectors.any() or division.is_solved(division.error(parts)):
        return parts
    landscape = Landscape(
        division.vectors,
        residuals=division.residuals,
        is_feasible=division.is_feasible,
        loop="move_rows",
        limits=(division.smallest, division.largest),
        grain=typical_size(division.vectors),
        updates=2 + division.count / 4,
    )
    schedule = SCHEDULE if work > 20 * LEAST_WORK else SCHEDULE[1:2]
    for gap, heat in schedule:
        parts = barrier_search(landscape, parts, work / len(schedule), gap, heat, rng)
    return parts


def _anneal_groups(division: Division, parts: Array, work: float, rng: np.random.Generator) -> Array:
    """Anneal a few parts at a time: the worst ones, with as many others drawn at random."""
    size = min(GROUP_PARTS, max(2, working_rows(division.vectors) * division.count // len(parts)))
    if size >= division.count:
        return _anneal(division, parts, work, rng)
    parts, errors = parts.copy(), division.errors(parts)
    rounds = min(12 * division.count // size, int(work / LEAST_WORK))
    for _ in range(rounds):
        if division.is_solved(errors.max()):
            break
        order = np.argsort(-errors, kind="stable")
        group = np.sort(np.r_[order[: size // 2], rng.choice(order[size // 2 :], size - size // 2, replace=False)])
        rows = np.flatnonzero(np.isin(parts, group))
        inner = Division(division.vectors[rows], size, division.smallest, division.largest, division.share)
        found = _anneal(inner, np.searchsorted(group, parts[rows]), work / rounds, rng)
        parts[rows], errors[group] = group[found], inner.errors(found)
    return parts


def _search(division: Division, parts: Array, work: float, rng: np.random.Generator) -> Array:
    vectors, count = division.vectors, division.count
    if count == 2:
        return _bisect(division, vectors, parts, count, work, rng)
    refine = _exchange if is_tiny(vectors) else _anneal_groups
    # Splits in two reach far below the size of one atom where the parts are large; moves of single rows cannot.
    large = len(vectors) > count * min(2 * find_span(vectors).dimension, working_rows(vectors) // 2)
    # Heavy rows hardly move under a barrier, so small problems try several placings of them.
    tries = 1 if large else int(min(max(work / spectrum_work(vectors) / 6000, 1), 6))
    splitting = work * (0.75 if large else 0.12 if tries == 1 else 0.3)
    if splitting / tries >= LEAST_WORK * (count - 1) / 2:
        # Polished hints would win every first split, and leave all tries with the same placing.
        hints = [parts, *(rng.permutation(parts) for _ in range(tries - 1))]
        starts = [_bisect(division, vectors, hint, count, splitting / tries, rng) for hint in hints]
        work -= splitting
        if tries > 1:
            work /= 2
            starts = [refine(division, start, work / tries, rng) for start in starts]
        parts = min(parts, *starts, key=division.error)
    return refine(division, parts, work, rng)


def polish_parts(
    vectors: Array, parts: Array, count: int, *, equal_sizes: bool, effort: float = 1.0, seed: int = 0
) -> Array:
    """Labels that make the largest |count G_k - G| small, and never larger than a feasible start does.

    No part is empty, and with `equal_sizes` the sizes differ by at most one.
    """
    n, rng = len(vectors), np.random.default_rng(seed)
    if not 1 <= count <= n:
        raise InputError(f"{n} vectors cannot be dealt into {count} parts.")
    work = budget(vectors, effort) * (1 if count == 2 or is_tiny(vectors) else 2)
    limits = (n // count, math.ceil(n / count)) if equal_sizes else (1, n - count + 1)
    division = Division(vectors, count, *limits, gram(vectors, np.ones(n)) / count)
    start = _repair_sizes(parts, count, equal_sizes, rng)
    if count in (1, n) or division.is_solved(division.error(start)):
        return start
    return min(start, _search(division, start, work, rng), key=division.error)
