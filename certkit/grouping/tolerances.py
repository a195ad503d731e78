"""Constraints that cannot be met as asked: what is tried in their place, what was reached, and how to say so."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

import numpy as np

from certkit.core.constraints import FREE, Constraints, misfit
from certkit.core.linalg import Array
from certkit.grouping.conflicts import StrataConflict
from certkit.grouping.units import Quotas, Units

Found = TypeVar("Found")


def relaxing(
    attempt: Callable[[Constraints], Found], wanted: Constraints, n: int, divide: str | None
) -> tuple[Found, Constraints]:
    """What `attempt` gives for the first constraints that it can meet, and those. State them only by way of `reached`.

    If the rows of the strata cannot be divided, their clusters are, unless `divide` has settled it. If fixed rows are
    in the way, or clusters that lie in several strata, the strata are divided as nearly as can be.
    """
    tries = [wanted]
    if divide is None and not wanted.by_clusters and Units.of(n, wanted).clustered:
        tries.append(replace(wanted, by_clusters=True))
    if tries[-1].by_clusters or (wanted.fixed is not None and (wanted.fixed != FREE).any()):
        tries.append(replace(tries[-1], strata_slack=n))
    for constraints in tries[:-1]:
        try:
            return attempt(constraints), constraints
        except StrataConflict:
            continue
    return attempt(tries[-1]), tries[-1]


def reached(constraints: Constraints, splits: Array, count: int) -> Constraints:
    """The constraints with the least slacks that hold of `splits`: a part for each row, or several such, one a row.

    `slack` is None just if each size is less than a row from its share.
    """
    splits = np.atleast_2d(splits)
    slack = math.floor(_size_misfit(splits, constraints.shares_of(count)))
    strata_slack = None
    if constraints.strata_slack is not None:
        worst = _strata_misfit(constraints, splits, count)
        strata_slack = None if worst < 1 or (worst == 1 and not constraints.by_clusters) else math.floor(worst)
    return replace(constraints, slack=slack or None, strata_slack=strata_slack)


def concessions(wanted: Constraints, stated: Constraints, splits: Array, count: int) -> Iterator[str]:
    """A sentence for each way in which what was `reached` is less than was wanted."""
    splits = np.atleast_2d(splits)
    if stated.by_clusters and not wanted.by_clusters:
        yield (
            "No way was found to divide each stratum's rows by the shares and keep the clusters whole, so its clusters "
            "are divided by the shares instead. --divide clusters asks for that outright."
        )
    if stated.strata_slack:
        off, noun = _strata_misfit(stated, splits, count), "cluster" if stated.by_clusters else "row"
        is_fixed = stated.fixed is not None and (stated.fixed != FREE).any()
        cause = "The fixed rows" if is_fixed else "Clusters that lie in several strata"
        yield f"{cause} leave a group {_amount(off, noun)} off its share of a stratum."
    if (stated.slack or 0) > (wanted.slack or 0):
        off = _size_misfit(splits, stated.shares_of(count))
        yield f"The constraints leave a group's size {_amount(off, 'row')} off its share."


def _amount(off: Fraction, noun: str) -> str:
    return f"{round(float(off), 2):,.12g} {noun}{'s' * (off != 1)}"


def _size_misfit(splits: Array, shares: tuple[Fraction, ...]) -> Fraction:
    return _worst([np.bincount(parts, minlength=len(shares)) for parts in splits], shares)


def _strata_misfit(constraints: Constraints, splits: Array, count: int) -> Fraction:
    units, shares = Units.of(splits.shape[1], constraints), constraints.shares_of(count)
    quotas, firsts = Quotas.fair(units.tallies(constraints), shares), np.unique(units.owner, return_index=True)[1]
    return _worst([counts for parts in splits for counts in quotas.counts(parts[firsts]).T[1:]], shares)


def _worst(counts: list[Array], shares: tuple[Fraction, ...]) -> Fraction:
    return max(misfit(each, shares) for each in np.unique(counts, axis=0))
