"""The words of a verdict stay true however wide a certificate makes its enclosures."""

from decimal import Decimal

import pytest

import certkit
from certkit.core.digits import down, up
from certkit.review.summary import statements


def said(epsilon, discrepancy):
    bounds = zip(("epsilon_lower", "epsilon", "discrepancy_lower", "discrepancy"), epsilon + discrepancy, strict=True)
    return dict(statements(certkit.Verdict("verified", n=100, d=1, task="split", parts=2, **dict(bounds))))


@pytest.mark.parametrize(
    ("discrepancy", "standing"), [((0.2, 0.3), "beats"), ((0.4, 0.4), "does not beat"), ((0, 0.9), "may not beat")]
)
def test_a_bound_is_beaten_only_by_the_whole_enclosure(discrepancy, standing):
    assert said((0.01, 0.01), discrepancy)["Existence"].endswith(f"0.3028, which this signing {standing}")


@pytest.mark.parametrize("epsilon", [(0.01, 0.07), (0, 0.01)])
def test_a_loose_epsilon_is_shown_and_compared_with_nothing(epsilon):
    lines = said(epsilon, (0.4, 0.4))
    assert lines["Epsilon"].startswith(f"between {epsilon[0]} and {epsilon[1]},")
    assert not lines.keys() & {"Ratio", "Paper", "Existence"}


def test_an_overstated_epsilon_verifies_but_flatters_nothing(cli, edited):
    def overstate(document):
        document["claims"]["epsilon"][1] = "0.9"

    outcome = cli("check", edited("real", overstate))
    assert outcome.code == 0 and "and 0.9, the largest" in outcome.out and "Ratio" not in outcome.out


@pytest.mark.parametrize("value", [0.0, 5e-324, 1e-323, 1.23456789e-310, 0.123456789, 9.9999999e99])
def test_display_rounds_outward(value):
    assert Decimal(down(value)) <= Decimal(str(value)) <= Decimal(up(value))


@pytest.mark.parametrize(("error", "rest", "shown"), [(1.2, 0.1, True), (0.5, 0.5, False), (2.0, 1.0, False)])
def test_the_rest_is_shown_only_where_it_says_something(error, rest, shown):
    bounds = {"error": error, "error_lower": error, "rest_error": rest, "rest_above": 0.5}
    lines = dict(statements(certkit.Verdict("verified", n=100, d=1, task="split", parts=3, **bounds)))
    assert ("if the parts shared" in lines.get("Rest", "")) == ("Rest" in lines) == shown
