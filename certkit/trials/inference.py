"""Randomisation tests on a list of allocations, and the intervals that invert them. docs/trial.md has the argument.

A *unit* is what is randomised: a cluster, or a row that is in none. A *rival* is an allocation that could have been
drawn. Every statistic is linear in the outcomes, so under a supposed effect t it is a line, `value - t * slope`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from certkit.core.linalg import Array
from certkit.grouping.units import indicators

# Statistics that differ by less than this share of the outcomes' spread are tied.
TIE = 1e-9
_CHUNK = 2**20
_BORROWED = 20
"""A few units say little about their own arm's noise, so each borrows from all, as if from so many more."""


class Line(NamedTuple):
    value: Array
    slope: Array


@dataclass(frozen=True, eq=False)
class Test:
    """One comparison: the drawn allocation's statistic, as each rival meets it, and the rival's own."""

    own: Line
    rival: Line
    pick: int
    tolerance: float
    doubled: bool
    """Whether `own` depends on the rival. Only twice the share of rivals that win is then a p-value."""

    @property
    def is_identified(self) -> bool:
        """Whether the covariates leave anything of the difference between the two arms."""
        return bool(self.own.slope[self.pick] > 1e-6)

    @property
    def estimate(self) -> float:
        return float(self.own.value[self.pick] / self.own.slope[self.pick])

    @property
    def variance(self) -> float:
        """The estimate's, over the list, if the effect is constant and as estimated."""
        spread = np.mean((self.rival.value - self.estimate * self.rival.slope) ** 2)
        return float(spread / self.own.slope[self.pick] ** 2)

    def p_value(self, alternative: str, effect: float = 0.0) -> float:
        starts, ends, weights = self._ranges(alternative)
        return min(int(weights[(starts <= effect) & (effect <= ends)].sum()) / len(self.own.value), 1.0)

    def interval(self, alternative: str, alpha: Fraction) -> tuple[float, float]:
        """The least interval that holds the estimate and every effect whose p-value is above `alpha`."""
        starts, ends, weights = self._ranges(alternative)
        # Where one range ends as another starts, the start comes first: both hold that point.
        order = np.argsort(points := np.r_[starts, ends], kind="stable")
        counts = np.cumsum(np.r_[weights, -weights][order])
        kept = np.flatnonzero(counts > int(alpha * len(self.own.value)))
        reach = [self.estimate, *points[order][kept[:1]], *points[order][kept[-1:] + 1]]
        return float(min(reach)), float(max(reach))

    def _ranges(self, alternative: str) -> tuple[Array, Array, Array]:
        """The closed ranges of effects under which a rival is at least as extreme, and how much it counts there."""
        own, rival, sign = self.own, self.rival, -1 if alternative == "less" else 1
        lead = Line(sign * (rival.value - own.value), sign * (rival.slope - own.slope))
        (start, end), tied = self._above(lead), self._is_zero(lead)
        other_start, other_end = np.full_like(start, np.inf), np.full_like(end, -np.inf)
        if alternative == "two-sided":  # |rival| >= |own| where their difference and their sum agree in sign.
            total = Line(rival.value + own.value, rival.slope + own.slope)
            start, end = _common((start, end), self._above(total))
            other_start, other_end = _common(*(self._above(Line(-each.value, -each.slope)) for each in (lead, total)))
            tied |= self._is_zero(total)
        meet = np.maximum(start, other_start) <= np.minimum(end, other_end)
        starts = np.r_[np.where(meet, np.minimum(start, other_start), start), np.where(meet, np.inf, other_start)]
        ends = np.r_[np.where(meet, np.maximum(end, other_end), end), np.where(meet, -np.inf, other_end)]
        held = starts <= ends
        return starts[held], ends[held], np.tile(1 + (self.doubled & ~tied), 2)[held]

    def _above(self, line: Line) -> tuple[Array, Array]:
        """Where a line is not below zero, ties included. An empty range ends before it starts."""
        value, flat = line.value + self.tolerance, np.abs(line.slope) <= TIE
        root, never = value / np.where(flat, 1, line.slope), flat & (value < 0)
        start = np.where(never, np.inf, np.where(line.slope < -TIE, root, -np.inf))
        return start, np.where(never, -np.inf, np.where(line.slope > TIE, root, np.inf))

    def _is_zero(self, line: Line) -> Array:
        result: Array = (np.abs(line.slope) <= TIE) & (np.abs(line.value) <= self.tolerance)
        return result


def _common(one: tuple[Array, Array], other: tuple[Array, Array]) -> tuple[Array, Array]:
    return np.maximum(one[0], other[0]), np.minimum(one[1], other[1])


def chances_of(listed: Array, count: int) -> Array:
    """Each unit's chance of each arm, one arm a row."""
    return np.array([(listed == arm).mean(axis=0) for arm in range(count)])


def compare(
    listed: Array,
    pick: int,
    owners: Array,
    outcomes: Array,
    pairs: Sequence[tuple[int, int]],
    covariates: Array | None = None,
) -> tuple[list[Test], float]:
    """A test of each (control, arm) in `pairs`, and the p-value of "no arm differs from any other".

    `listed` has each allocation that could have been drawn, by unit, and `owners` has each outcome's unit. Each of
    those units must have some chance of every arm. An arm's mean weighs its rows by the inverse of that chance.
    """
    count = int(listed.max()) + 1
    used, owners = np.unique(owners, return_inverse=True)
    listed, members = listed[:, used], indicators(owners, len(used)).T.tocsr()
    centred = outcomes - np.median(outcomes)
    tolerance = float(TIE * np.abs(centred).max() + 8 * np.finfo(float).eps * np.abs(outcomes).max())
    basis = _basis(np.ones((len(owners), 1)) if covariates is None else np.c_[np.ones(len(owners)), covariates])
    totals = members @ (centred - basis @ (basis.T @ centred))
    chances, sizes = chances_of(listed, count), np.bincount(owners)
    lines, spreads = [], []
    for sums in _sums(listed, pick, chances, sizes, members @ basis, totals):
        lines.append(np.array([_lines(sums, count, *pair) for pair in pairs]))
        spreads.append(np.sqrt(sums.means[:, count:, 0] ** 2 @ (chances @ sizes / len(owners))))
    spread = np.concatenate(spreads)
    tests = [
        Test(Line(*each[:2]), Line(*each[2:]), pick, tolerance, count > 2) for each in np.concatenate(lines, axis=2)
    ]
    return tests, float(np.mean(spread >= spread[pick] - tolerance))


class _Sums(NamedTuple):
    """For each of some rivals, a row for each of the K drawn arms and then for each of the rival's K arms.

    Column 0 is about the outcome, and the next 2K are about being in those arms; all less what the covariates explain.
    """

    totals: Array
    means: Array
    noise: Array
    """For each arm, the variance of its mean, judged by what neither allocation explains."""


def _sums(listed: Array, pick: int, chances: Array, sizes: Array, basis: Array, totals: Array) -> Iterator[_Sums]:
    count, arms = len(chances), np.arange(len(chances))[:, None]
    for some in np.array_split(listed, min(1 + 2 * count * listed.size // _CHUNK, len(listed))):
        both = np.stack(np.broadcast_arrays(listed[pick], some), axis=1)
        inside = (both[:, :, None] == arms).reshape(len(some), 2 * count, -1).astype(float)
        weights = inside / np.tile(chances, (2, 1))
        weights /= np.maximum(weights @ sizes, 1)[:, :, None]
        columns = np.empty((len(some), 1 + 2 * count, len(sizes)))
        explained = (inside.reshape(-1, len(sizes)) @ basis @ basis.T).reshape(inside.shape)
        columns[:, 0], columns[:, 1:] = totals, inside * sizes - explained
        summed, noise = inside @ columns.mT, np.ones((len(some), 2 * count))
        if count > 2:
            squares = (totals - (_fitted(summed[:, :, 1:], summed[:, :, :1]).mT @ columns[:, 1:])[:, 0]) ** 2
            squares += squares.mean(axis=1, keepdims=True) * _BORROWED / len(sizes)
            squares += max(1e-14 * np.mean(totals**2), 1e-200)
            noise = (weights**2 @ squares[:, :, None])[:, :, 0]
        yield _Sums(summed, weights @ columns.mT, noise)


def _lines(sums: _Sums, count: int, control: int, arm: int) -> Array:
    """The value and the slope of the drawn allocation's statistic, and of the rival's.

    Being in any other arm, of either allocation, is regressed out. So no constant effect of those arms changes either
    statistic, and the two allocations are treated alike.
    """
    others = np.array([k for k in range(2 * count) if k % count not in (control, arm)], int)
    wanted = [0, 1 + arm, 1 + count + arm]
    gaps = sums.means[:, [arm, count + arm]] - sums.means[:, [control, count + control]]
    lines = gaps[:, :, wanted]
    if len(others):
        totals = sums.totals[:, others]
        lines -= gaps[:, :, 1 + others] @ _fitted(totals[:, :, 1 + others], totals[:, :, wanted])
        noise = sums.noise[:, [arm, count + arm]] + sums.noise[:, [control, count + control]]
        left = np.abs(lines[:, [0, 1], [1, 2]])  # Of each allocation's own contrast, and so of its variance.
        noise = np.where(noise.all(axis=1, keepdims=True), noise, 1) * left.clip(1e-3)
        lines *= np.sqrt(noise.min(axis=1, keepdims=True) / noise)[:, :, None]
    return lines[:, :, :2].reshape(-1, 4).T


def _fitted(grams: Array, products: Array) -> Array:
    """The coefficients of many small regressions on counts of rows, whose columns may be dependent."""
    values, directions = np.linalg.eigh(grams)
    inverses = 1 / np.where(values > 1e-9 * np.maximum(values[:, -1:], 1), values, np.inf)
    result: Array = directions @ (inverses[:, :, None] * (directions.mT @ products))
    return result


def _basis(columns: Array) -> Array:
    directions, lengths, _ = np.linalg.svd(columns, full_matrices=False)
    result: Array = directions[:, lengths > 1e-9 * lengths[0]]
    return result
