"""Where a ball meets a bound. Each returns on proof, rejects on disproof, and is otherwise undecided."""

from decimal import MAX_EMAX, MIN_EMIN, Context
from fractions import Fraction

from proofs_check.arithmetic import Arithmetic, Ball
from proofs_check.certificate import Enclosure
from proofs_check.failures import Rejected, Undecided


def shown(value: Fraction) -> str:
    return f"{Context(prec=15, Emin=MIN_EMIN, Emax=MAX_EMAX).divide(value.numerator, value.denominator):g}"


def require_order(smaller: Fraction, larger: Fraction, rule: str, inequality: str) -> None:
    if not smaller <= larger:
        raise Rejected(rule, f"{inequality} fails: {shown(smaller)} > {shown(larger)}, by {shown(smaller - larger)}")


def require_at_most(arithmetic: Arithmetic, value: Ball, bound: Fraction, rule: str, inequality: str) -> None:
    lower, upper = arithmetic.ends(value)
    require_order(lower, bound, rule, inequality)
    if not upper <= bound:
        raise Undecided(rule, f"{inequality} is too close to call near {shown(bound)}")


def require_at_least(arithmetic: Arithmetic, value: Ball, bound: Fraction, rule: str, inequality: str) -> None:
    lower, upper = arithmetic.ends(value)
    require_order(bound, upper, rule, inequality)
    if not bound <= lower:
        raise Undecided(rule, f"{inequality} is too close to call near {shown(bound)}")


def require_within(arithmetic: Arithmetic, value: Ball, stated: Enclosure, rule: str, name: str) -> None:
    require_at_least(arithmetic, value, stated.lower, rule, f"stated lower bound <= {name}")
    require_at_most(arithmetic, value, stated.upper, rule, f"{name} <= stated upper bound")
