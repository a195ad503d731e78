"""A comparison returns on proof, rejects on disproof, and is otherwise undecided."""

from fractions import Fraction

import pytest

from proofs_check.arithmetic import load_backend
from proofs_check.certificate import Enclosure
from proofs_check.comparisons import require_at_least, require_at_most, require_order, require_within, shown
from proofs_check.failures import Failure, Rejected, Undecided
from tests.checker.exact import ARITHMETICS


def outcome(function, *arguments):
    try:
        function(*arguments, "rule", "inequality")
    except Failure as failure:
        assert failure.rule == "rule"
        return type(failure)
    return None


@pytest.mark.parametrize("backend", ARITHMETICS)
def test_wide_ball_against_every_kind_of_bound(backend):
    arithmetic = load_backend(backend, 64)
    with arithmetic.working():
        ball = arithmetic.zero_to_one + 3
        (lower, upper), tiny = arithmetic.ends(ball), Fraction(1, 10**50)
        bounds = [lower - tiny, lower, lower + tiny, upper - tiny, upper, upper + tiny]
        at_most = [Rejected, Undecided, Undecided, Undecided, None, None]
        assert [outcome(require_at_most, arithmetic, ball, bound) for bound in bounds] == at_most
        assert [outcome(require_at_least, arithmetic, ball, bound) for bound in bounds] == at_most[::-1]
        assert outcome(require_within, arithmetic, ball, Enclosure(lower, upper)) is None
        assert outcome(require_within, arithmetic, ball, Enclosure(lower + tiny, upper)) is Undecided
        assert outcome(require_within, arithmetic, ball, Enclosure(lower, upper - tiny)) is Undecided


@pytest.mark.parametrize("backend", ARITHMETICS)
@pytest.mark.parametrize("numerator", [0, 1])
@pytest.mark.parametrize("comparison", [require_at_most, require_at_least])
def test_quotient_by_zero_decides_nothing(backend, numerator, comparison):
    arithmetic = load_backend(backend, 64)
    with arithmetic.working(), pytest.raises(Undecided):
        comparison(arithmetic, arithmetic.ball(numerator) / arithmetic.ball(0), Fraction(0), "rule", "inequality")


def test_rejection_gives_both_sides_and_their_difference():
    with pytest.raises(Rejected) as caught:
        require_order(Fraction(2, 3), Fraction(1, 2), "rule", "a <= b")
    assert caught.value.reason == "a <= b fails: 0.666666666666667 > 0.5, by 0.166666666666667"


def test_numbers_beyond_floats_are_shown():
    assert shown(Fraction(1, 10**20000)) == "1e-20000"
