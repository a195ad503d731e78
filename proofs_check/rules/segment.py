"""The bound on the potential along a whole step."""

from fractions import Fraction

from proofs_check.arithmetic import Ball
from proofs_check.certificate import Certificate, State, Step
from proofs_check.comparisons import require_at_most, require_order
from proofs_check.potential import Point, Potential
from proofs_check.rules.dual import Dual, dual_value

RULE = "segment"


def verify(potential: Potential, point: Point, before: State, dual: Dual, step: Step) -> None:
    """Returning proves that F is at most the segment's ceiling at every point from `before` to the step's state."""
    space, arithmetic, stated = potential.space, potential.arithmetic, step.segment
    ends = [(before.x[i], step.state.x[i]) for i in point.live]
    excess = point.combine([_gap(potential, x, y) for x, y in ends], dual.transports.probes)
    space.require_positive(space.identity * arithmetic.ball(stated.remainder) - excess, RULE, "e I - sum gap q A")
    centre = point.centre + point.combine([potential.spacing * (y - x) for x, y in ends])
    source = point.combine([potential.source_weight(y) for _, y in ends], dual.transports.probes)
    _, far_value = dual_value(potential, stated.level, centre, source, dual.transports, RULE)
    require_at_most(arithmetic, dual.value, stated.ceiling - stated.remainder, RULE, "U <= ceiling - e")
    require_at_most(arithmetic, far_value, stated.ceiling - stated.remainder, RULE, "U' <= ceiling - e")


def verify_ceiling(certificate: Certificate, bound: Fraction) -> None:
    allowed = certificate.claims.ceiling * (1 - certificate.whitening.error)
    require_order(bound, allowed, RULE, "bound on F <= claimed ceiling (1 - eta)")


def _gap(potential: Potential, x: int, y: int) -> Ball:
    """How far c can rise above its chord from x to y."""
    length = potential.spacing * abs(y - x)
    bend = potential.weight * length
    if potential.has_tent:
        bend += abs(potential.tent_slope(y) - potential.tent_slope(x))
    return length * bend / 4
