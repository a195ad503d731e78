"""Where a ball meets a bound. Each returns on proof, rejects on disproof, and is otherwise undecided."""

from decimal import MAX_EMAX, MIN_EMIN, Context
from fractions import Fraction

from proofs_check.arithmetic import Arithmetic, Ball
from proofs_check.certificate import Enclosure
from proofs_check.failures import Rejected, Undecided

Factor = Fraction | int
"""An exact number, not negative, by which the ball is multiplied."""


def shown(value: Fraction) -> str:
    return f"{Context(prec=15, Emin=MIN_EMIN, Emax=MAX_EMAX).divide(value.numerator, value.denominator):g}"


def require_order(smaller: Fraction, larger: Fraction, rule: str, inequality: str) -> None:
    if not smaller <= larger:
        raise Rejected(rule, f"{inequality} fails: {shown(smaller)} > {shown(larger)}, by {shown(smaller - larger)}")


def require_at_most(on: Arithmetic, value: Ball, bound: Fraction, rule: str, claim: str, by: Factor = 1) -> None:
    lower, upper = (end * by for end in on.ends(value))
    require_order(lower, bound, rule, claim)
    if not upper <= bound:
        raise Undecided(rule, f"{claim} is too close to call near {shown(bound)}")


def require_at_least(on: Arithmetic, value: Ball, bound: Fraction, rule: str, claim: str, by: Factor = 1) -> None:
    lower, upper = (end * by for end in on.ends(value))
    require_order(bound, upper, rule, claim)
    if not bound <= lower:
        raise Undecided(rule, f"{claim} is too close to call near {shown(bound)}")


def require_within(on: Arithmetic, value: Ball, stated: Enclosure, rule: str, name: str, by: Factor = 1) -> None:
    require_at_least(on, value, stated.lower, rule, f"stated lower bound <= {name}", by)
    require_at_most(on, value, stated.upper, rule, f"{name} <= stated upper bound", by)
