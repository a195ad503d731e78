"""The numerical constants of the proof, each derived again from the bounds that it rests on."""

import sympy as sp
from flint import arb, fmpq

from proofs_check.lemmas.exact import Expr, nonnegative, vanishes
from proofs_check.lemmas.profile import SECANT_FLOOR
from proofs_check.lemmas.result import LemmaResult, conclude
from proofs_check.lemmas.stencils import SYMMETRIC

WEIGHT = 64
PROBE_BOUND = sp.Rational(200, 81)
LEDGER_START = sp.Rational(3402, 100)
DRIFT = sp.Rational(19, 24)

_delta, _dimension, _spare, _u = sp.symbols("delta D spare u", positive=True)


def probe_constant(claimed: Expr = PROBE_BOUND, floor: Expr = SECANT_FLOOR) -> LemmaResult:
    derived = 2 * _u / (floor * _u) ** 2
    return conclude(
        f"constant {claimed}",
        f"a failed outward test gives c q^2 <= L/u with L = {claimed} (thm:sm:curvature)",
        {f"{derived} = {claimed}/u": vanishes(derived - claimed / _u)},
        f"c <= 2u and q <= 1/secant <= 1/({floor} u).",
    )


def curvature_loss(mass: int = 6, constant: int = 7) -> LemmaResult:
    """The three averages in the proof lose (mass L + constant + sqrt 5 + 2 sqrt 6) h_* / u."""
    bound = sp.Symbol("L", positive=True)
    source = 1 + _spare
    projection = source + (2 * sp.sqrt(source)) ** 2
    # These are the paper's own bounds with h_* = `source` >= 1, before it rounds projection + 1 up.
    negative, square, cross = bound * (projection + 1), 5 * source, sp.sqrt(source * projection)
    steps = {
        f"the negative term loses at most {mass} L": nonnegative(mass * bound * source - negative),
        f"the square and the diagonal cost at most {constant}": nonnegative(constant * source - square - 2 * source),
        "the cross block costs at most sqrt 5": nonnegative(5 * source**2 - cross**2),
        "the defect of the projection costs at most 2 sqrt 6": nonnegative(6 * source**2 - source * (projection + 1)),
    }
    return conclude(
        "curvature loss",
        f"the three averaged terms lose at most ({mass} L + {constant} + sqrt 5 + 2 sqrt 6) h_*/u (thm:sm:general)",
        steps,
        "For every h_* >= 1, from |E|^2 <= h_* and |F|^2 <= 4 h_*.",
    )


def curvature_margin(probe_bound: Expr = PROBE_BOUND, limit: int = WEIGHT // 2) -> LemmaResult:
    loss = 6 * arb(fmpq(int(probe_bound.p), int(probe_bound.q))) + 7 + arb(5).sqrt() + 2 * arb(6).sqrt()
    return conclude(
        "curvature margin",
        f"6 L + 7 + sqrt 5 + 2 sqrt 6 < {limit} at L = {probe_bound} (thm:sm:curvature)",
        {f"{loss.str(10)} < {limit}": bool(loss < limit)},
        f"The left side is {loss.str(10)}.",
        "ball-arithmetic proof",
    )


def _starting_potential(weight: int) -> Expr:
    """The bound on F(0) / delta from Tr Omega(S) <= 4 u delta^2 and Tr sqrt S <= sqrt D."""
    theta = _delta / sp.sqrt(_dimension)
    return (2 * sp.sqrt(4 * weight * _delta**2) + 2 * theta * sp.sqrt(_dimension)) / _delta


def ledger_start(claimed: Expr = LEDGER_START, weight: int = WEIGHT, final: int = 35) -> LemmaResult:
    n = 1 + _spare
    rho, beta = 1 / (100 * n**2), 1 / (100 * n)
    derived = _starting_potential(weight) + rho * n + beta * n
    steps = {
        f"{sp.factor(derived)} <= {claimed} for n = 1 + spare": nonnegative(claimed - derived),
        f"{claimed} < {final}": bool(claimed < final),
    }
    return conclude(
        f"constant {float(claimed):g}",
        f"W(0) <= {float(claimed):g} delta < {final} delta (lem:floor, lem:ledger)",
        steps,
        f"F(0) <= {_starting_potential(weight)} delta, R(0) = rho m <= rho n delta and beta U(0) = beta n, for n >= 1.",
    )


def floor_constant(claimed: int = 40, weight: int = WEIGHT) -> LemmaResult:
    derived = 2 + _starting_potential(weight)
    return conclude(
        f"constant {claimed}",
        f"theta S^(-1/2) <= {claimed} I at an optimiser (lem:floor)",
        {f"{derived} <= {claimed}": nonnegative(claimed - derived)},
        f"It is at most F + |H| <= {derived}, as |H| <= 1 and delta <= 1.",
    )


def drift_constant(claimed: Expr = DRIFT, accuracy: int = 8) -> LemmaResult:
    """Take nu_loc = beta h^2 / accuracy."""
    derived = sp.S.Half + SYMMETRIC.truncation + sp.Rational(2, accuracy)
    steps = {
        f"{derived} = {claimed}": vanishes(derived - claimed),
        f"{claimed} < 1": bool(claimed < 1),
        f"an outward step's 4/{accuracy} <= 1/2": bool(sp.Rational(4, accuracy) <= sp.S.Half),
    }
    return conclude(
        f"constant {claimed}",
        f"a movement raises F by at most {claimed} beta h^2 < beta h^2 (lem:localtest, lem:movement)",
        steps,
        "The curvature costs 1/2, the remainder 1/24 as M h^2 <= beta, and two value errors the rest.",
    )


def regularisation_error(divisor: int = 16) -> LemmaResult:
    nu = sp.Symbol("nu", positive=True)
    error = 2 * sp.sqrt(nu**2 / (divisor * _dimension) * _dimension)
    return conclude(
        "regularisation error",
        f"adding nu^2/({divisor} D) to the source moves the value by at most nu/2 (eq:O8, eq:O9)",
        {f"{error} <= nu/2": nonnegative(nu / 2 - error)},
        f"2 sqrt(lambda D) = {error}.",
    )


PROOFS = (
    probe_constant,
    curvature_loss,
    curvature_margin,
    ledger_start,
    floor_constant,
    drift_constant,
    regularisation_error,
)
