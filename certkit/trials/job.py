"""From a table to the certificate of a design, and from that to the certificate of a draw."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from certkit.certificate.design import design_document, drawn_document
from certkit.certificate.document import stamped
from certkit.certificate.encoding import Document
from certkit.core.constraints import FREE, Constraints
from certkit.core.errors import InputError
from certkit.core.executors import open_executor
from certkit.core.linalg import Array
from certkit.grouping.dealing import deal
from certkit.grouping.outline import outline_of
from certkit.grouping.tolerances import concessions, reached, relaxing
from certkit.grouping.units import Quotas, Units
from certkit.jobs import Watcher
from certkit.jobs.duration import announce
from certkit.readers import Dataset
from certkit.readers.wording import counted
from certkit.trials import doubts
from certkit.trials.covariates import covariates, directions
from certkit.trials.enumeration import best_of, every_allocation, usual_count
from certkit.trials.request import DRAWS
from certkit.trials.search import search
from certkit.trials.space import Space

if TYPE_CHECKING:
    from certkit.trials.request import Draw, Plan

MOST_ROWS, MOST_UNITS, MOST_ARMS, MOST_ENTRIES = 100_000, 3000, 20, 18_000_000
ROOMY = 0.025
"""A list is lengthened, where it can be, until its least p-value is no more than this."""
LARGEST_PROVED = 2000
"""The side of the largest matrix whose test of positivity, for the robustness, is thought worth its time."""


def certify_design(dataset: Dataset, job: Plan, watcher: Watcher) -> Document:
    outline, n = outline_of(dataset, job, watcher.warn), dataset.problem.n
    count, units = outline.count or 2, Units.of(n, outline.constraints)
    free, rng = units.fixed == FREE, np.random.default_rng(job.seed)
    _admit(units, count, job.draws or DRAWS)
    seconds = partial(_seconds, int(free.sum()), count, job.effort)
    announce(watcher, seconds(job.draws or DRAWS), [("--draws 1000", seconds(1000))])
    wanted, used, quotas, start = _dealt(dataset, job, outline.constraints, count, units, rng)
    space = _space(dataset, units, quotas, start, np.array(wanted.shares_of(count), float))
    found, notes = _listed(space, job, watcher, rng)
    listed = np.tile(units.fixed.astype(np.int8), (len(found), 1))
    listed[:, free] = found
    extremes = _extremes(listed, units, used, count)[:, units.owner]
    stated = reached(used, extremes, count)
    names = doubts.unit_names(dataset, units)[free].tolist()
    for message in (*concessions(wanted, stated, extremes, count), *doubts.of_design(space, found, names)):
        watcher.warn(message)
    if not (is_proved := (count - 1) * len(space.start) <= LARGEST_PROVED):
        watcher.warn(
            f"The robustness is left out: it is proved for up to {LARGEST_PROVED // (count - 1):,} units in {count} "
            "arms. The list was made in the same way, and its p-values are exact all the same."
        )
    watcher.progress("Writing the proof", 0, 0)
    document = design_document(
        dataset,
        listed,
        count,
        rotated=space.rotated,
        constraints=stated,
        equal_sizes=stated.slack is None,
        names=outline.names,
        robustness=is_proved,
        detach=job.detach,
    )
    return stamped(document, job.seed, job.effort, trade=str(job.trade), **notes)


def certify_draw(dataset: Dataset, job: Draw, lot: str) -> Document:
    document = drawn_document(dataset, job.design, lot, job.detach)
    return stamped(document, lot_from="system" if job.lot is None else "user")


def _admit(units: Units, count: int, draws: int) -> None:
    noun, free = "clusters" if units.clustered else "rows", int((units.fixed == FREE).sum())
    if len(units.owner) > MOST_ROWS or free > MOST_UNITS:
        size = f"{free:,} {noun} to randomise" if free > MOST_UNITS else f"{len(units.owner):,} rows"
        raise InputError(
            f"The table has {size}, but a design takes {MOST_UNITS:,} rows at most, or {MOST_ROWS:,} rows in "
            f"{MOST_UNITS:,} clusters. Name the clusters with --together, or make a design for each site."
        )
    if count > MOST_ARMS:
        raise InputError(f"A design has {MOST_ARMS} arms at most, not {count}.")
    if draws * len(units) > MOST_ENTRIES:
        raise InputError(f"For {len(units):,} {noun}, --draws can be {MOST_ENTRIES // len(units):,} at most.")
    if not free:
        raise InputError("Every row is fixed, so there is nothing to randomise.")
    if len(units) < count:
        raise InputError(f"{count} arms need as many {noun}, but there are {len(units)}.")


def _seconds(units: int, count: int, effort: float, draws: int) -> float:
    """Roughly, on one core: the search's matrices, its runs, and the proofs of the gaps and of the robustness."""
    side = (count - 1) * units
    runs = draws * (count - 1) * effort * (3e-4 + 1.5e-6 * units)
    return 4e-6 * units**2 + runs + 1e-6 * draws * side + 3.5e-6 * side**2 * (side <= LARGEST_PROVED)


def _dealt(
    dataset: Dataset, job: Plan, wanted: Constraints, count: int, units: Units, rng: np.random.Generator
) -> tuple[Constraints, Constraints, Quotas, Array]:
    """The constraints that are wanted, those that can be met, their quotas, and an arm for each unit."""
    n, names, firsts = len(units.owner), dataset.row_names, np.unique(units.owner, return_index=True)[1]
    strata = np.zeros(n, int) if wanted.strata is None else wanted.strata
    # To hold unlike clusters to an exact number of rows would leave few allocations, and badly balanced ones.
    has_spare_rows = (units.sizes == 1).sum() >= count * units.sizes.max() and not wanted.by_clusters
    is_nested = (strata == strata[firsts][units.owner]).all()
    if not units.clustered or job.slack is not None or job.divide == "rows" or has_spare_rows or not is_nested:
        if units.clustered and job.slack is None and job.divide != "rows" and not has_spare_rows:
            wanted = replace(wanted, slack=n)
        order = rng.permutation(n)
        (_, quotas, start), used = relaxing(lambda each: deal(each, count, order, names, rng), wanted, n, job.divide)
        return wanted, used, quotas, start
    whole = Constraints(wanted.shares, None, strata[firsts], None if wanted.fixed is None else units.fixed)
    order, names = rng.permutation(len(units)), doubts.unit_names(dataset, units).tolist()
    (_, quotas, start), _ = relaxing(lambda each: deal(each, count, order, names, rng), whole, len(units), "rows")
    wanted = replace(wanted, strata=strata, by_clusters=True, slack=n)
    return wanted, replace(wanted, strata_slack=n), quotas, start


def _space(dataset: Dataset, units: Units, quotas: Quotas, start: Array, shares: Array) -> Space:
    free, totals = units.fixed == FREE, units.members @ covariates(dataset, units.owner)
    if units.sizes.std():  # The number of rows is balanced as a column is.
        spread = np.sqrt(np.mean(totals**2)) if totals.any() else 1
        totals = np.c_[totals, (units.sizes - units.sizes.mean()) / units.sizes.std() * spread]
    leaning, held = directions(totals, int(free.sum()), units.clustered), quotas.counts(units.fixed)
    low, high, rotated = quotas.low - held, quotas.high - held, bool(free.all() and np.ptp(shares) == 0)
    if rotated:
        low[:], high[:] = low.min(axis=0), high.max(axis=0)
    offsets = (units.fixed == np.arange(len(shares))[:, None]) @ leaning
    tallies = quotas.tallies[np.flatnonzero(free)].toarray()
    low, high = low.clip(0), np.minimum(high, tallies.sum(axis=0).astype(int))
    return Space(tallies, low, high, start[free], shares, rotated, leaning[free], offsets)


def _listed(space: Space, job: Plan, watcher: Watcher, rng: np.random.Generator) -> tuple[Array, dict[str, str]]:
    """The allocations of the free units, and notes on how they were found."""
    draws, feasible = job.draws or DRAWS, every_allocation(space)
    if feasible is None:
        with open_executor(job.jobs or 1, job.scheduler, retries=2) as executor:
            found = search(space, draws, job.trade, job.effort, job.seed, executor, watcher.progress)
        if len(found) < draws:
            watcher.warn(f"The search found only {len(found):,} different allocations of the {draws:,} asked for.")
        return found, {"method": "search"}
    count = min(usual_count(len(feasible), job.trade), draws)
    if job.draws and 2 * job.draws <= len(feasible):
        count = job.draws
    found = best_of(space, feasible, count, rng)
    while count < min(len(feasible), draws) and doubts.least_p_value(space.whole(found)) > ROOMY:
        found = best_of(space, feasible, count := min(2 * count, len(feasible), draws), rng)
    if job.draws and count < job.draws:
        watcher.warn(
            f"The constraints allow only {counted(len(feasible), 'allocation')}{', but for rotations' * space.rotated}"
            f", so the list has {count:,} and not {job.draws:,}."
            + " A larger --trade keeps more."
            * (count < len(feasible))
        )
    possible = len(feasible) * (space.count if space.rotated else 1)
    return found, {"method": "enumeration", "feasible": str(possible)}


def _extremes(listed: Array, units: Units, constraints: Constraints, count: int) -> Array:
    """The few allocations in which some arm has its least or its most of the rows, or of a stratum."""
    tallies = units.tallies(constraints if constraints.strata_slack is not None else Constraints())
    counts = np.hstack([(listed == arm) @ tallies for arm in range(count)])
    result: Array = listed[np.unique([counts.argmin(axis=0), counts.argmax(axis=0)])]
    return result
