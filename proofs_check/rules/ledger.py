"""The ledger W = F + allowance + deficit never rises."""

from fractions import Fraction

from proofs_check.certificate import Certificate, Enclosure, State
from proofs_check.comparisons import require_order, require_within
from proofs_check.potential import Point, Potential

RULE = "ledger"


def entry(state: State) -> Enclosure:
    parts = (state.potential, state.allowance, state.deficit)
    return Enclosure(sum((part.lower for part in parts), Fraction(0)), sum((part.upper for part in parts), Fraction(0)))


def verify_entry(potential: Potential, point: Point, state: State) -> None:
    arithmetic, live_mass = potential.arithmetic, potential.masses[point.live].sum()
    require_within(arithmetic, live_mass, state.allowance, RULE, "allowance", potential.rho * bool(point.live))
    x = arithmetic.integers(state.x)
    remaining = len(x) - Fraction((x * x).sum(), potential.walk.denominator**2)
    require_within(arithmetic, potential.beta, state.deficit, RULE, "deficit", remaining)


def verify_descent(before: State, after: State) -> None:
    require_order(entry(after).upper, entry(before).lower, RULE, "upper W(next) <= lower W(this)")


def verify_start(certificate: Certificate, start: State) -> None:
    allowed = certificate.claims.ledger_start * (1 - certificate.whitening.error)
    require_order(entry(start).upper, allowed, RULE, "upper W(start) <= ledger_start (1 - eta)")
