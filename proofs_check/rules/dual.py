"""The upper bound on the potential, by weak duality."""

from dataclasses import dataclass
from fractions import Fraction

from proofs_check.arithmetic import Ball, Balls, Matrix
from proofs_check.certificate import State
from proofs_check.comparisons import require_at_most
from proofs_check.potential import SIDES, Point, Potential

RULE = "dual"


@dataclass(frozen=True)
class Transports:
    """Z_s, proved positive; P_s, its inverse; and q_i for the live labels."""

    matrices: list[Matrix]
    inverses: list[Matrix]
    probes: Balls


@dataclass(frozen=True)
class Slack:
    """Y_s, a positive matrix just below Q_s, and its inverse."""

    floor: Matrix
    inverse: Matrix
    blur: Ball
    """Q_s^-1 is at least (1 - blur) Y_s^-1. It shrinks as the precision grows, and only holds back rejections."""


@dataclass(frozen=True)
class Dual:
    transports: Transports
    source: Matrix
    """The sum of c_i q_i A_i."""
    slacks: list[Slack]
    value: Ball
    """U."""


def verify(potential: Potential, point: Point, state: State) -> Dual:
    """Returning proves that the state encodes a feasible dual tuple, and that F is at most its stated upper bound."""
    space = potential.space
    matrices = [space.hermitian(stored) for stored in state.transports]
    for side, matrix in zip(SIDES, matrices, strict=True):
        space.require_positive(matrix, RULE, f"Z{side}")
    inverses = [space.arithmetic.inverse(matrix) for matrix in matrices]
    transports = Transports(matrices, inverses, point.atoms.probe(matrices[0] + matrices[1]))
    source = point.atoms.combine(point.source_weights * transports.probes)
    slacks, value = dual_value(potential, state.level, point.centre, source, transports, RULE)
    require_at_most(space.arithmetic, value, state.potential.upper, RULE, "U <= stated upper bound")
    return Dual(transports, source, slacks, value)


def dual_value(
    potential: Potential, level: Fraction, centre: Matrix, source: Matrix, transports: Transports, rule: str
) -> tuple[list[Slack], Ball]:
    """Prove each Q_s positive, and enclose U."""
    space, arithmetic = potential.space, potential.arithmetic
    slacks, value = [], arithmetic.ball(level)
    common = space.identity * value - source
    for (side, sign), transport_inverse in zip(SIDES.items(), transports.inverses, strict=True):
        floor, gap = space.require_positive(common - centre * sign - transport_inverse, rule, f"Q{side}")
        inverse = arithmetic.inverse(floor)
        trace = space.trace(inverse)
        slacks.append(Slack(floor, inverse, gap * trace))
        value += potential.theta * potential.theta * (trace - trace * slacks[-1].blur * arithmetic.zero_to_one)
    return slacks, value
