"""The bound on the potential along a whole step."""

from fractions import Fraction

from proofs_check.arithmetic import Balls, Integers
from proofs_check.certificate import Certificate, Step
from proofs_check.comparisons import require_at_most, require_order
from proofs_check.potential import Point, Potential
from proofs_check.rules.dual import Dual, dual_value

RULE = "segment"


def verify(potential: Potential, point: Point, dual: Dual, step: Step) -> None:
    """Returning proves that F is at most the segment's ceiling at every point from `point` to the step's state."""
    space, arithmetic, stated = potential.space, potential.arithmetic, step.segment
    y, probes = arithmetic.integers(step.state.x)[point.live], dual.transports.probes
    excess = point.atoms.combine(_gaps(potential, point.x, y) * probes)
    space.require_positive(space.identity * arithmetic.ball(stated.remainder) - excess, RULE, "e I - sum gap q A")
    centre = point.centre + point.atoms.combine(potential.scaled(y - point.x))
    source = point.atoms.combine(potential.source_weights(y) * probes)
    _, far_value = dual_value(potential, stated.level, centre, source, dual.transports, RULE)
    require_at_most(arithmetic, dual.value, stated.ceiling - stated.remainder, RULE, "U <= ceiling - e")
    require_at_most(arithmetic, far_value, stated.ceiling - stated.remainder, RULE, "U' <= ceiling - e")


def verify_ceiling(certificate: Certificate, bound: Fraction) -> None:
    allowed = certificate.claims.ceiling * (1 - certificate.whitening.error)
    require_order(bound, allowed, RULE, "bound on F <= claimed ceiling (1 - eta)")


def _gaps(potential: Potential, x: Integers, y: Integers) -> Balls:
    """How far c can rise above its chord from x to y."""
    length = potential.scaled(abs(y - x))
    return length * (length * potential.weight + abs(potential.tent_slopes(y) - potential.tent_slopes(x))) / 4
