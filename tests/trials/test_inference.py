"""The tests are exact, whichever allocation was drawn; and they agree with their definitions, worked out slowly."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import certkit
from certkit.trials.effect import analyse
from certkit.trials.inference import compare
from certkit.trials.outcomes import Source
from certkit.trials.request import Analysis

DESIGNS = {
    "two arms": (12, None, {"draws": 20}),
    "three arms": (18, None, {"parts": 3, "draws": 15}),
    "unequal shares": (12, None, {"shares": "2,1", "draws": 40}),
    "strata": (12, None, {"strata": "site", "draws": 20}),
    "clusters": (40, 12, {"together": "home", "draws": 20}),
    "fixed rows": (14, None, {"fixed": [0, 0, 1] + [None] * 11, "draws": 40}),
}


def each_draw(design, untreated, effects, **asked):
    """The analysis with each allocation in turn as the one that was drawn."""
    certificate = design._parsed
    for pick, arms in enumerate(design.allocations):
        drawn = replace(certificate, design=certificate.design._replace(pick=pick))
        outcomes = Source(given=untreated + np.array(effects)[arms])
        yield analyse(design._result._dataset, drawn, outcomes, Analysis(**asked))


def assert_valid(p_values):
    """At every level, no more than that share of the draws is significant."""
    ordered = np.sort(p_values)
    assert (np.searchsorted(ordered, ordered, side="right") <= ordered * len(ordered) + 1e-9).all()


@pytest.mark.parametrize("name", DESIGNS)
def test_the_p_value_is_exact_and_the_interval_covers(people, name):
    n, homes, asked = DESIGNS[name]
    table = people(n, homes)
    design = certkit.trial.design(table, **asked)
    untreated = (table.score + 9 * np.random.default_rng(1).standard_t(2, n)).round(1).to_numpy()
    count, total = design.verdict.parts, len(design.allocations)
    null = list(each_draw(design, untreated, [0, 0, 500][:count]))
    assert_valid([found.p_value for found in null])
    found = list(each_draw(design, untreated, effects := [0, 7, -30][:count], level=0.8))
    for j, pair in enumerate(found[0].comparisons):
        truth = effects[pair.arm] - effects[pair.control]
        covered = sum(each.comparisons[j].interval[0] <= truth <= each.comparisons[j].interval[1] for each in found)
        assert 0.8 * total <= covered <= (0.8 * total + 2 if count == 2 else total)
        assert np.isfinite([each.comparisons[j].interval for each in found]).mean() > 0.9
    if count == 2:
        assert min(each.p_value for each in null) == pytest.approx(design.least_p_value)
    if name in ("two arms", "three arms", "strata"):
        assert np.mean([each.estimate for each in found]) == pytest.approx(7)


@pytest.mark.parametrize(("count", "alternative"), [(2, "two-sided"), (3, "less"), (4, "two-sided")])
def test_any_list_gives_valid_tests_with_ties_duplicates_and_covariates(count, alternative):
    rng = np.random.default_rng(count)
    listed = rng.permuted(np.tile(np.arange(14) % count, (36, 1)), axis=1)
    listed, owners = np.r_[listed, listed[:4]], np.r_[np.arange(14), 0, 0, 0, 1, 2]
    untreated, held = rng.integers(3, size=19) / 10, rng.normal(size=(19, 2))
    p_values, overall = [], []
    for pick, arms in enumerate(listed[:, owners]):
        [test], _ = compare(listed, pick, owners, untreated + np.array([0, 0, 3, -1])[arms], [(0, 1)], held)
        p_values.append(test.p_value(alternative))
        overall.append(compare(listed, pick, owners, untreated, [(0, 1)])[1])
    assert_valid(p_values)
    assert_valid(overall)
    assert min(p_values) <= 0.25 and min(overall) <= 0.1


def test_the_other_arms_constant_effects_change_nothing_of_a_pair():
    rng = np.random.default_rng(0)
    listed, noise = rng.permuted(np.tile(np.arange(24) % 4, (300, 1)), axis=1), rng.normal(size=24)
    tests = [
        compare(listed, 5, np.arange(24), noise + np.array([0, 2, *others])[listed[5]], [(0, 1)])[0][0]
        for others in ([0, 0], [40, -7])
    ]
    assert tests[0].p_value("two-sided") == tests[1].p_value("two-sided") < 0.1
    assert tests[0].interval("two-sided", Fraction(1, 10)) == pytest.approx(
        tests[1].interval("two-sided", Fraction(1, 10))
    )


def slow_p_value(listed, pick, outcomes, effect=0, alternative="two-sided"):
    """In exact fractions, with each arm's mean weighted by the inverse chances."""
    untreated = [Fraction(str(y)) - Fraction(effect) * int(arm) for y, arm in zip(outcomes, listed[pick], strict=True)]
    weights = [[Fraction(1, int(times)) for times in (listed == arm).sum(axis=0)] for arm in (0, 1)]

    def mean(arms, arm):
        rows = np.flatnonzero(arms == arm)
        return sum(weights[arm][row] * untreated[row] for row in rows) / sum(weights[arm][row] for row in rows)

    size = {"two-sided": abs, "greater": lambda gap: gap, "less": lambda gap: -gap}[alternative]
    gaps = [size(mean(arms, 1) - mean(arms, 0)) for arms in listed]
    return sum(gap >= gaps[pick] for gap in gaps) / len(gaps)


@pytest.mark.parametrize("origin", [0, 1e9])
def test_outcomes_that_tie_as_decimals_tie(design, drawn, origin):
    outcomes = origin + np.random.default_rng(3).integers(1, 4, 16) / 10
    assert certkit.trial.effect(drawn, outcomes).p_value == slow_p_value(
        design.allocations, drawn.verdict.pick, outcomes
    )


@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
def test_the_interval_ends_where_the_test_starts_to_reject(alternative):
    rng = np.random.default_rng(4)
    listed, outcomes = rng.permuted(np.tile(np.arange(12) % 3 // 2, (60, 1)), axis=1), rng.normal(size=12).round(2)
    [test], _ = compare(listed, 7, np.arange(12), outcomes, [(0, 1)])
    assert test.p_value(alternative) == slow_p_value(listed, 7, outcomes, 0, alternative)
    ends = test.interval(alternative, Fraction(1, 10))
    assert np.isinf(ends).tolist() == [alternative == "less", alternative == "greater"]
    for end, outward in zip(ends, (-1e-6, 1e-6), strict=True):
        if np.isfinite(end):
            inner, outer = (slow_p_value(listed, 7, outcomes, end + step, alternative) for step in (-outward, outward))
            assert outer <= 0.1 < inner


def test_the_adjusted_estimate_is_that_of_least_squares(table, drawn):
    outcomes = 2 * table.score + np.random.default_rng(5).normal(size=16) + 3 * drawn.assignment
    columns = np.c_[drawn.assignment, np.ones(16), table.age, table.score, table.site == "north"]
    plain, adjusted = (certkit.trial.effect(drawn, outcomes, adjust=adjust) for adjust in (False, True))
    assert adjusted.estimate == pytest.approx(np.linalg.lstsq(columns, outcomes)[0][0])
    assert np.ptp(adjusted.interval) < np.ptp(plain.interval) / 2


def test_covariates_that_explain_the_arms_are_refused():
    result = certkit.trial.design(np.random.default_rng(0).normal(size=(10, 9))).draw("lot")
    with pytest.raises(certkit.InputError, match="leave out --adjust"):
        certkit.trial.effect(result, np.arange(10), adjust=True)


def test_a_list_too_short_for_the_level_gives_an_unbounded_interval(drawn):
    found = certkit.trial.effect(drawn, np.arange(16), level=0.999)
    assert found.interval == (-np.inf, np.inf) and "unbounded" in found.warnings[0]


def test_a_trial_with_no_events_does_not_claim_that_the_arms_are_alike(drawn):
    found = certkit.trial.effect(drawn, ["no"] * 16)
    assert found.yes_no and found.p_value == 1
    assert found.interval == pytest.approx((-0.3244, 0.3244), abs=1e-4)  # Wilson's bound for 0 of 8.


def test_an_interval_for_shares_stays_within_one_and_agrees_with_the_test(drawn):
    found = certkit.trial.effect(drawn, drawn.assignment == 1)
    assert (found.estimate, found.p_value) == pytest.approx((1, 1 / 200))
    assert 0 < found.interval[0] < 0.7 and found.interval[1] == 1
