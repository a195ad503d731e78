"""What a design is judged by: its gaps beside complete randomisation's, and its faults."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from certkit.certificate.design import listed_allocations
from certkit.certificate.roster import cells_of
from certkit.core.digits import up
from certkit.core.linalg import Array
from certkit.readers import Dataset
from certkit.readers.values.rationals import Rationals
from certkit.readers.wording import counted, quoted
from certkit.review.standing import LARGE_GAP
from certkit.review.stored import stored_problem
from certkit.trials.doubts import SIGNIFICANT, least_p_value
from proofs_check.certificate import Certificate, Design
from proofs_check.rules.design import free_clusters
from proofs_check.verdict import Verdict

SAMPLE = 400
_SHORT_LIST, _TINY_ARM = 3000, 12
CLEARLY, _WORSE, _FRAGILE = 0.85, 1.5, 4
"""As multiples of what complete randomisation gives: a better gap, a worse one, and too large a robustness."""


class Gaps(NamedTuple):
    """The largest gap between two arms' means, in standard deviations, for each coordinate that varies."""

    names: list[str]
    is_flag: Array
    """Whether it marks a category, or a missing cell."""
    bounds: Array
    """Proved of every allocation."""
    listed: Array
    """In a sample of the list, one allocation a row."""
    complete: Array
    """The same, once the units that are not fixed have been shuffled."""

    @property
    def judged(self) -> Array:
        """The numbers, if there are any. A rare category is far apart under every allocation."""
        return self.is_flag if self.is_flag.all() else ~self.is_flag


def gaps_of(certificate: Certificate, design: Design, dataset: Dataset | None) -> Gaps:
    problem, rng = (
        (dataset.problem if dataset else stored_problem(certificate.problem)).dense(),
        np.random.default_rng(0),
    )
    values = np.column_stack([Rationals(each, max(int(abs(each).max()), 1)).floats() for each in problem.real.T])
    values.flat[list(design.missing)] = np.nan
    varied = np.flatnonzero(np.fmax.reduce(values) > np.fmin.reduce(values))
    scores = (values[:, varied] - np.nanmean(values[:, varied], axis=0)) / np.nanstd(values[:, varied], axis=0, ddof=1)
    totals = np.zeros((len(design.allocations[0]), 2, len(varied)))
    np.add.at(totals, np.array(design.owners), np.stack([np.nan_to_num(scores), ~np.isnan(scores)], axis=1))
    sample = np.array([design.allocations[j] for j in rng.integers(len(design.allocations), size=SAMPLE)])
    shuffled, free = sample.copy(), free_clusters(certificate, design)
    shuffled[:, free] = rng.permuted(sample[:, free], axis=1)

    def gaps(allocations: Array) -> Array:
        sums = np.array([np.tensordot(allocations == arm, totals, 1) for arm in range(len(certificate.shares))])
        means = sums[:, :, 0] / np.where(sums[:, :, 1], sums[:, :, 1], np.nan)
        result: Array = np.fmax.reduce(means) - np.fmin.reduce(means)
        return result

    known = (dataset or certificate).coordinates
    names = [known[j] if j < len(known) else f"column {j + 1}" for j in varied.tolist()]
    is_flag = np.array([len(np.unique(each)) == 2 for each in scores.T], bool)
    is_flag &= np.array(["=" in name or name.endswith(" is missing") for name in names], bool)
    bounds = np.nextafter([float(min(design.mean_gaps[j], Fraction(10**300))) for j in varied.tolist()], np.inf)
    return Gaps(names, is_flag, np.where(bounds < 1e-300, 0, bounds), gaps(sample), gaps(shuffled))


def reach_of(certificate: Certificate, design: Design, verdict: Verdict) -> float:
    """In a long list only the drawn allocation's rotations tie with it, unless there are several tiny arms."""
    count, is_short = len(certificate.shares), (verdict.distinct_allocations or 0) <= _SHORT_LIST
    if is_short or count > max(len(design.allocations[0]) / _TINY_ARM, 2):
        return least_p_value(listed_allocations(certificate, by_cluster=True))
    return (count if design.rotated else 1) / (verdict.distinct_allocations or 1)


def faults_of(
    certificate: Certificate, design: Design, verdict: Verdict, gaps: Gaps, least: float
) -> Iterator[tuple[str, str, str]]:
    """A tone, a title and a warning for each, the gravest first."""
    if least >= SIGNIFICANT:
        yield (
            "bad",
            f"Too small or too tight: this design cannot reach p < {SIGNIFICANT}",
            f"This design cannot reach p < {SIGNIFICANT}{' for a pair of arms' * (len(certificate.shares) > 2)}, "
            "however large the effect: with "
            f"{counted(verdict.allocations or 0, 'allocation')}, the least two-sided p-value is {least:.3g}. It needs "
            "more units, looser constraints or more --draws.",
        )
        return
    own, usual = gaps.listed.mean(axis=0), gaps.complete.mean(axis=0)
    if (is_worse := own > np.maximum(LARGE_GAP, _WORSE * usual)).any():
        j = int((own * is_worse).argmax())
        title = f"Poor: worse balanced than complete randomisation in {quoted(gaps.names[j])}"
        yield "bad", title, f"{title}, where the gap averages {own[j]:.2g} standard deviations against {usual[j]:.2g}."
    if any(2 * low < share for (low, _), share in zip(verdict.arm_chances or (), certificate.shares, strict=True)):
        title = "Fair: some rows have less than half an arm's share as their chance of it"
        yield "fair", title, f"{title}, so only an analysis that weights by the chances is right."
    # The largest eigenvalue that so many independent draws would show (Marchenko and Pastur).
    side = (len(certificate.shares) - 1) * len(free_clusters(certificate, design))
    expected = (1 + math.sqrt(side / len(design.allocations))) ** 2
    if verdict.robustness is not None and verdict.robustness > _FRAGILE * expected:
        title = "Fair: the design is not shown to be robust"
        figures = f"{up(verdict.robustness, 3)}, where complete randomisation would give about {expected:.2g}"
        yield "fair", title, f"The robustness is {figures}: some outcomes would be estimated badly. Raise --trade."


def twins_of(certificate: Certificate, design: Design, dataset: Dataset | None) -> int:
    """How many rows equal one of another unit, in the roster too. Without the input, a roster is taken at its word."""
    if design.roster is not None and dataset is None:
        return 0
    ids: Iterable[list[str | None]] = [[]] * certificate.problem.n
    if design.roster is not None and design.roster.columns and dataset is not None:
        cells = cells_of(dataset, design.roster.columns)
        ids = (row for row, vector in zip(cells, dataset.slots, strict=True) if vector is not None)
    rows = (dataset.problem if dataset else stored_problem(certificate.problem)).dense().real.tolist()
    units = defaultdict(list)
    for row, own, unit in zip(rows, ids, design.owners, strict=True):
        units[*row, *own].append(unit)
    return sum(len(alike) for alike in units.values() if len(set(alike)) > 1)
