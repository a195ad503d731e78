"""The lower bound on the potential, from one density."""

from proofs_check.arithmetic import Ball
from proofs_check.certificate import State
from proofs_check.comparisons import require_at_least
from proofs_check.potential import Point, Potential
from proofs_check.rules.dual import Dual

RULE = "primal"


def verify(potential: Potential, point: Point, state: State, dual: Dual) -> None:
    """Returning proves that F is at least its stated lower bound."""
    arithmetic = potential.arithmetic
    # The density depends on the precision. Widening upward by that much turns a near miss into a retry.
    doubt = (dual.slacks[0].blur + dual.slacks[1].blur) * dual.value * arithmetic.zero_to_one
    value = primal_value(potential, point, dual) + doubt
    require_at_least(arithmetic, value, state.potential.lower, RULE, "stated lower bound <= L(S)")


def primal_value(potential: Potential, point: Point, dual: Dual) -> Ball:
    space, arithmetic = potential.space, potential.arithmetic
    squares = [slack.inverse * slack.inverse for slack in dual.slacks]
    tau = space.trace(squares[0] + squares[1])
    densities = [square * (arithmetic.ball(1) / tau) for square in squares]
    source = point.combine(point.source_weights, point.atoms.probe(densities[0] + densities[1]))
    value = space.trace(point.centre * (densities[0] - densities[1]))
    for slack, transport in zip(dual.slacks, dual.transports.matrices, strict=True):
        moved = transport * source
        scaled = slack.floor * moved  # S^-1 = tau Y^2, so the cubic term is tau Tr(N Z N*) for this N.
        value += space.trace(moved) * 3 - space.trace(scaled * transport * scaled.transpose()) * tau
        value += potential.theta * space.trace(slack.inverse) * 2 / arithmetic.sqrt(tau)
    return value
