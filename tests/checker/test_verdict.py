"""A verdict holds what a rule proved, and nothing that could be taken for more."""

import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from proofs_check.rules.robustness import side
from tests.checker.forge import check, parsed, put, sample
from tests.checker.forgeries import HONEST
from tests.checker.forgeries.designs import KINDS, listed
from tests.checker.reference import light

CASES = Path(__file__).parents[1] / "cases" / "verdicts"


def case(name):
    verdict = check((CASES / f"{name}.json").read_bytes())
    assert verdict.verdict == "verified", verdict.reason
    return verdict


def test_near_halves_are_not_halves():
    verdict = case("near_halves")
    assert verdict.shares[1] < 0.5 < verdict.shares[0] and verdict.equal_shares is False
    assert verdict.discrepancy is verdict.discrepancy_lower is None
    assert verdict.rest_count == 2


def test_one_part_that_holds_everything_has_its_error_and_sizes():
    verdict = case("one_part")
    assert (verdict.error, verdict.sizes, verdict.equal_shares, verdict.discrepancy) == (2, (4, 0), False, None)


def test_without_a_walk_its_figures_are_null():
    verdict = case("no_walk")
    assert verdict.ledger_start is verdict.ceiling is verdict.discrepancy is verdict.walk_discrepancy is None
    assert (verdict.error, verdict.kept, verdict.proof) == (1, 0, "answer")


def test_exact_halves_keep_their_discrepancy():
    verdict = check(HONEST["answer_alone-real"]())
    assert (verdict.discrepancy, verdict.shares, verdict.equal_shares) == (verdict.error, (0.5, 0.5), True)
    assert (verdict.chance, verdict.rest_count, verdict.warnings) == (0, None, ())


def test_heavy_vectors_are_counted_also_with_workers():
    document = sample("clustered")
    with ThreadPoolExecutor(1) as pool:
        counts = {check(document, executor=executor).rest_count for executor in (None, pool)}
    assert counts == {sum(not one for one in light(document))} == {1}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("within_the_slack-0 0 0 0 1-1", ("slack",)),
        ("stratum_within_its_slack-0 0 1 1 1-0", ("strata",)),
        ("stratum_within_its_slack-0 0 0 0 1-2", ("loose_strata",)),
        ("clusters_of_a_stratum_divided-0 0 0 0 1-0 0 0 0 4-0 0 0 0 0", ("together", "cluster_strata")),
        ("clusters_of_a_stratum_divided-0 0 1 1 1-0 0 2 3 4-0 0 0 0 0-1", ("together", "loose_cluster_strata")),
    ],
)
def test_a_weaker_constraint_has_another_name(name, expected):
    assert check(HONEST[name]()).constraints == expected


def test_a_design_that_is_not_drawn_has_no_answer():
    verdict = check(HONEST["whole_design-fixed"]())
    assert verdict.error is verdict.discrepancy is verdict.sizes is verdict.floor is verdict.epsilon is None
    assert (verdict.task, verdict.lot, verdict.arm_chances) == ("design", None, ((0.5, 0.5),) * 2)  # Of the free rows.


@pytest.mark.parametrize("name", ["whole_design-fixed", "whole_design-unequal"])
def test_rotation_is_refused_where_it_could_break_a_constraint(name):
    document = put(json.loads(json.dumps(HONEST[name]())), "design.rotated", True)
    assert check(document).reason == "$.design.rotated must be False"


def test_robustness_has_a_matrix_only_where_it_is_claimed():
    names = ["answer_alone-real", "design_without_robustness", "whole_design-fixed", "whole_design-thirds"]
    assert [side(parsed(HONEST[name]())) for name in names] == [0, 0, 3, 12]


@pytest.mark.parametrize("kind", KINDS)
def test_figures_of_a_design_are_those_of_its_list(kind):
    verdict, everything = check(document := KINDS[kind]()), listed(document)
    assert (verdict.allocations, verdict.distinct_allocations) == (len(everything), len(set(map(tuple, everything))))
    free = [history for history in zip(*everything, strict=True) if len(set(history)) > 1 or kind != "fixed"]
    chances = [[history.count(arm) / len(everything) for history in free] for arm in range(verdict.parts)]
    assert verdict.arm_chances == tuple(pytest.approx((min(one), max(one))) for one in chances)
