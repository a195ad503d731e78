"""The lower bound on the potential, from one density."""

from proofs_check.arithmetic import Ball
from proofs_check.certificate import State
from proofs_check.comparisons import require_at_least
from proofs_check.failures import Undecided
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
    space, arithmetic, atoms = potential.space, potential.arithmetic, point.atoms
    roots = [space.nearby(slack.inverse) for slack in dual.slacks]
    squares = [root * root for root in roots]
    tau = space.trace(squares[0] + squares[1])
    weights = point.source_weights * atoms.probe(squares[0] + squares[1]) / tau
    source, value = atoms.combine(weights), space.inner(point.centre, squares[0] - squares[1]) / tau
    for slack, root, transport in zip(dual.slacks, roots, dual.transports.matrices, strict=True):
        if not (defect := arithmetic.norm(slack.floor * root - space.identity)) < 1:
            raise Undecided(RULE, "the density is too near to singular")
        if point.careful:  # Where Z is huge off the live atoms' span, it must meet the vectors before it meets M.
            rows = atoms.rows.times(transport)
            once, twice = atoms.combine(weights, rows), atoms.combine(weights, rows, rows)
        else:
            twice = (once := transport * source) * transport
        cubic = space.inner(twice, slack.floor * slack.floor * once) * tau / arithmetic.ball((1 - defect) ** 2)
        value += space.trace(once) * 3 - cubic + potential.theta * space.trace(root) * 2 / arithmetic.sqrt(tau)
    return value
