"""Folds and test sets: classes first, then sizes, then a few features of each column by itself."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from scipy import sparse

from certkit.core.constraints import Constraints
from certkit.core.linalg import Array
from certkit.grouping.annealing import WORKING_UNITS
from certkit.grouping.dealing import deal, deal_greedily
from certkit.grouping.engine import improved
from certkit.grouping.features import fold_features
from certkit.grouping.mending import approach, solved
from certkit.grouping.units import Quotas, Units, indicators
from certkit.readers import Column

EFFORT, MOST_EFFORT = 0.03, 0.5
"""What an effort of 1 is in the terms of `assign`, for a small table and a huge one. Folds are made inside loops."""
WIDTH = 10
MOST_BINS = 10
MOST_TARGETS = 4
"""More numeric targets than this are treated as columns of X, whose features are rationed."""
SIZE_WEIGHT = 0.25
"""What a fold's size weighs beside one class, both relative to their totals."""


def fold_rows(
    n: int,
    columns: Sequence[Column],
    targets: Sequence[Column],
    strata: Sequence[Column] | None,
    wanted: Constraints,
    effort: float,
    seed: int,
) -> Array:
    """A part for each row. `wanted` has the shares, and any clusters. Without `strata`, a lone target gives them."""
    rng, shares = np.random.default_rng(seed), wanted.shares or ()
    leading = targets if strata is None else strata
    outcomes = [*targets, *(strata or ())]
    if len(numbers := [column for column in outcomes if column.levels is None]) > MOST_TARGETS:
        columns, outcomes = [*columns, *numbers], [column for column in outcomes if column.levels is not None]
    features = fold_features(columns or [Column("", np.zeros(n))], shares, rng, outcomes)
    units = Units.of(n, wanted)
    if (classes := _divisible_classes(units, leading)).shape[1] and len(units) >= len(shares):
        dealt = _by_classes(units, classes, shares, rng)
    else:
        if not units.clustered and (strata is not None or len(targets) == 1):
            wanted = replace(wanted, strata=_strata(leading, shares))
        dealt = deal(wanted, len(shares), features.order, None, rng)
    effort *= min(EFFORT * max(len(units) / WORKING_UNITS, 1) ** 0.5, MOST_EFFORT) * bool(features.terms)
    return improved(dealt, features, shares, WIDTH, effort, rng, varied=True)


def _strata(columns: Sequence[Column], shares: tuple[Fraction, ...]) -> Array | None:
    """The combinations of classes, and of numbers cut at their quantiles."""
    if not columns:
        return None
    n, numbers = len(columns[0].values), sum(column.levels is None for column in columns)
    bins = round(min(MOST_BINS, n * min(shares) // 4 + 1) ** (1 / max(numbers, 1)))
    codes = [
        np.searchsorted(np.sort(column.values), column.values) * bins // n if column.levels is None else column.values
        for column in columns
    ]
    result: Array = np.unique(np.transpose(codes), axis=0, return_inverse=True)[1].ravel()
    return result


def _divisible_classes(units: Units, columns: Sequence[Column]) -> Any:
    """If there are clusters, how many rows each has of each class that lies in more than one."""
    codes = [column.values + 1 for column in columns if column.levels is not None and units.clustered]
    blocks = [units.members @ indicators(each, each.max() + 1) for each in codes]
    classes = sparse.hstack([sparse.csr_array((len(units), 0)), *blocks], format="csr")
    return classes[:, np.flatnonzero(classes.sign().sum(axis=0) > 1)]


def _by_classes(
    units: Units, classes: Any, shares: tuple[Fraction, ...], rng: np.random.Generator
) -> tuple[Units, Quotas, Array]:
    """Each class in as many parts as it can be, and then in proportion to the shares. Sizes mostly follow from that."""
    tallies = sparse.hstack([units.tallies(Constraints()), classes], format="csr").sorted_indices()
    fair, parts = Quotas.fair(tallies, shares), units.fixed.copy()
    relative = replace(fair, tallies=(tallies @ sparse.diags_array(fair.totals[0] / fair.totals)).sorted_indices())
    deal_greedily(relative, shares, parts, np.arange(len(units)), rng)
    parts, spread = _spread(units, Quotas.fair(tallies.sign(), shares), shares, parts, rng)
    weights = (fair.totals[0] / fair.totals) ** 2
    # A class that is too scarce to be in every part is nearest to its shares in the largest part.
    weights[0] = SIZE_WEIGHT + (spread.low.min(axis=0) == 0).sum() * (max(shares) / min(shares) - 1)
    approach(units, fair, weights, shares, parts, rng, spread, rounds=0)
    quotas, counts = fair.around(parts), fair.counts(parts)
    return units, replace(quotas, low=np.maximum(quotas.low, counts.clip(max=1))), parts


def _spread(
    units: Units, presence: Quotas, shares: tuple[Fraction, ...], parts: Array, rng: np.random.Generator
) -> tuple[Array, Quotas]:
    """Parts that all hold every class that is in enough units, if there are such; and quotas that keep it so.

    The units of a scarcer class go to different parts, unless that stands in the way.
    """
    totals = np.tile(presence.totals, (len(shares), 1))
    enough = totals >= max(len(shares), math.ceil(1 / min(shares) / 2))
    enough[:, 0] = True
    covered = replace(presence, low=enough.astype(np.int64), high=totals)
    for quotas in (replace(covered, high=np.where(enough, totals, presence.high)), covered):
        found = parts if quotas.are_met(parts) else solved(units, quotas, parts, rng)[0]
        if found is not None:
            return found, quotas
    return parts, covered.around(parts)
