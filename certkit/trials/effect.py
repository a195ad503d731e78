"""The analysis of a drawn trial: which rows count, each pair of arms, and what the reader must be told."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations
from statistics import NormalDist

import numpy as np

from certkit.certificate.design import listed_allocations
from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers import Column, Dataset
from certkit.readers.wording import counted, listed, quoted
from certkit.trials.covariates import covariates
from certkit.trials.findings import Comparison, Effect, title
from certkit.trials.inference import Test, chances_of, compare
from certkit.trials.outcomes import Outcomes, Source, Warn, read_outcomes
from certkit.trials.request import Analysis
from proofs_check.certificate import Certificate

_UNLIKE_SIZES, _UNLIKE_SPREADS, _ENOUGH_ROWS = 1.3, 1.5, 8


def analyse(dataset: Dataset, certificate: Certificate, source: Source, asked: Analysis) -> Effect:
    """`certificate` is verified, and is about `dataset`."""
    design, warnings = certificate.design, list[str]()
    if design is None or design.pick is None:
        step = "`certkit trial design`, and then " * (design is None)
        raise InputError(
            f"This certificate holds no random draw, so it allows no test. Use {step}`certkit trial draw`."
        )
    whole, owners = listed_allocations(certificate, by_cluster=True), np.array(design.owners)
    names: tuple[str | int, ...] = tuple(certificate.part_names) or tuple(range(len(certificate.shares)))
    pairs, outcomes = _pairs(names, asked.control), read_outcomes(dataset, source, warnings.append)
    arms, chances = whole[design.pick, owners], chances_of(whole, len(names))[:, owners]
    rows = _analysed(dataset, outcomes.values, arms, chances.min(axis=0) > 0, names, asked, warnings.append)
    warnings += _mix_ups(dataset, outcomes, np.array(names, str)[arms], asked)
    values, arms, owners = outcomes.values[rows], arms[rows], owners[rows]
    weights, sizes = 1 / chances[arms, rows], np.bincount(arms)
    means, yes_no = np.bincount(arms, weights * values) / np.bincount(arms, weights), set(values.tolist()) <= {0, 1}
    held = covariates(dataset, np.array(design.owners))[rows] if asked.adjust else None
    tests, overall = compare(whole, design.pick, owners, values, pairs, held)
    alpha, comparisons = 1 - Fraction(str(float(asked.level))), []
    for (control, arm), test in zip(pairs, tests, strict=True):
        if not test.is_identified:
            raise InputError("The covariates are so many that they explain the arms, so leave out --adjust.")
        p_value, interval = test.p_value(asked.alternative), test.interval(asked.alternative, alpha)
        if yes_no:
            effective = sizes[[control, arm]] / _design_effect(
                test, values - means[arms], owners, sizes[[control, arm]]
            )
            interval = _of_shares(test, interval, means[[control, arm]], effective, asked, p_value <= float(alpha))
        comparisons.append(Comparison(names[arm], names[control], test.estimate, p_value, interval))
        spreads = [values[arms == each] for each in (control, arm)]
        warnings += _doubts(comparisons[-1], asked, spreads, yes_no)
    if np.ptp(values) == 0:
        warnings.append("Every outcome is the same, so the trial shows nothing of their spread.")
    return Effect(
        comparisons=tuple(comparisons),
        overall_p_value=overall if len(names) > 2 else tests[0].p_value("two-sided"),
        outcome=outcomes.name,
        yes_no=yes_no,
        matched_by=outcomes.matched_by,
        arms=names,
        rows=tuple(sizes.tolist()),
        means=tuple(means.tolist()),
        adjusted=bool(asked.adjust),
        level=float(asked.level),
        alternative=asked.alternative,
        allocations=len(whole),
        weighted=bool(np.ptp(chances[:, rows], axis=1).any()),
        missing=int((chances.min(axis=0) > 0).sum()) - len(rows),
        design_digest=design.digest,
        lot=str(design.lot),
        warnings=tuple(warnings),
    )


def _pairs(names: tuple[str | int, ...], control: str | int | None) -> list[tuple[int, int]]:
    titles = list(map(str, names))
    if control is not None and str(control) not in titles:
        raise InputError(f"--control names {quoted(control)}, but the arms are {listed(map(quoted, titles))}.")
    first = 0 if control is None else titles.index(str(control))
    return list(combinations(sorted(range(len(names)), key=lambda arm: arm != first), 2))


def _analysed(
    dataset: Dataset,
    values: Array,
    arms: Array,
    random: Array,
    names: tuple[str | int, ...],
    asked: Analysis,
    warn: Warn,
) -> Array:
    """The rows that were randomised, and have an outcome."""
    if len(barred := np.flatnonzero(~random)):
        warn(f"Left out {_named(dataset, barred)}: a row that is fixed, or cannot get each arm, is not randomised.")
    if len(missing := np.flatnonzero(np.isnan(values) & random)):
        counts = np.bincount(arms[missing], minlength=len(names))
        where = listed(f"{count:,} in {title(name)}" for count, name in zip(counts, names, strict=True))
        said = f"There is no outcome for {_named(dataset, missing)}; that is {where}."
        if not asked.drop_missing:
            raise InputError(f"{said} Fill them in, or leave them out with --drop-missing.")
        warn(f"{said} They are left out, which is sound only if the arm has no bearing on whose outcome is missing.")
    rows = np.flatnonzero(random & ~np.isnan(values))
    if empty := [title(name) for arm, name in enumerate(names) if arm not in arms[rows]]:
        raise InputError(f"No randomised row of {listed(empty)} has an outcome, so the arms cannot be compared.")
    return rows


def _mix_ups(dataset: Dataset, outcomes: Outcomes, drawn: Array, asked: Analysis) -> Iterator[str]:
    """Signs that these are not the outcomes of this draw. `drawn` has the name of each row's arm."""
    known = ~np.isnan(outcomes.values)
    for column in (*dataset.variables, *dataset.outcomes):
        if np.ptp(outcomes.values[known]) and _is_copy(column, outcomes, known):
            said = f"The outcomes repeat the table's {quoted(column.name)}, which the design balanced"
            if asked.adjust:
                raise InputError(f"{said}, so --adjust would leave nothing of them.")
            yield f"{said}. What was known before the draw cannot show an effect of it."
    for name, cells in outcomes.groups.items():
        stated = np.flatnonzero([cell is not None for cell in cells])
        if set(cells[stated]) <= set(drawn) and len(others := stated[cells[stated] != drawn[stated]]):
            yield (
                f"In the outcomes, {quoted(name)} is not the arm that this certificate drew for "
                f"{_named(dataset, others)}. They are analysed as drawn; make sure that this is the trial's own draw."
            )


def _is_copy(column: Column, outcomes: Outcomes, known: Array) -> bool:
    own, theirs = column.values[known], outcomes.values[known]
    if column.levels is None:
        return bool(np.allclose(own, theirs, rtol=1e-12, atol=0))
    return column.name == outcomes.name and len(set(zip(own, theirs, strict=True))) == len(set(own)) == len(set(theirs))


def _named(dataset: Dataset, rows: Array) -> str:
    shown = ", ".join(dataset.row_names[row] for row in rows[:4].tolist())
    return f"{counted(len(rows), 'row')} ({shown}{', ...' * (len(rows) > 4)})"


def _design_effect(test: Test, residuals: Array, owners: Array, sizes: Array) -> float:
    """The estimate's variance over that for independent rows. Where nothing varies, each cluster counts as one row."""
    if (spread := float(np.mean(residuals**2))) < 1e-12:
        return float((np.bincount(owners) ** 2).sum() / len(owners))
    return max(test.variance / (spread * float((1 / sizes).sum())), 1e-3)


def _of_shares(
    test: Test, interval: tuple[float, float], shares: Array, sizes: Array, asked: Analysis, rejects: bool
) -> tuple[float, float]:
    """A yes or no cannot move by a constant, and its spread depends on its share, so the test's interval may be short.

    It is widened to hold Newcombe's, for the arms' effective sizes; but not as far as a zero that the test rejects.
    """
    z = NormalDist().inv_cdf((1 + asked.level) / 2 if asked.alternative == "two-sided" else asked.level)
    middles = (shares * sizes + z**2 / 2) / (sizes + z**2)
    halves = z * np.sqrt(sizes * (shares * (1 - shares)).clip(0) + z**2 / 4) / (sizes + z**2)
    below, above = shares - middles + halves, middles + halves - shares
    low = min(interval[0], test.estimate - math.hypot(below[1], above[0]))
    high = max(interval[1], test.estimate + math.hypot(above[1], below[0]))
    if rejects:
        low, high = interval[0] if low <= 0 < interval[0] else low, interval[1] if interval[1] < 0 <= high else high
    return max(low, -1.0), min(high, 1.0)


def _doubts(found: Comparison, asked: Analysis, outcomes: list[Array], yes_no: bool) -> Iterator[str]:
    pair, (low, high) = f"{title(found.arm)} and {title(found.control)}", found.interval
    if math.isinf(low) + math.isinf(high) > (asked.alternative != "two-sided"):
        cause = "the design has too few units or allocations" + ", or the covariates are too many," * bool(asked.adjust)
        yield f"The interval for {pair} is unbounded: {cause} to rule out large effects at this level."
    elif low <= 0 <= high and found.p_value <= round(1 - asked.level, 12):
        yield f"For {pair} the effects that the test accepts have gaps, and 0 lies in one. The interval spans them."
    small, large = sorted(outcomes, key=len)
    is_lopsided = len(small) >= _ENOUGH_ROWS and len(large) > _UNLIKE_SIZES * len(small)
    if is_lopsided and small.std() > _UNLIKE_SPREADS * large.std():
        weaker = "the p-value is too small for" if yes_no else "the p-value and the interval overstate the evidence on"
        yield (
            f"Of {pair}, the smaller has outcomes that are much more spread out. The effect may then differ from row "
            f"to row, and {weaker} the average effect."
        )
