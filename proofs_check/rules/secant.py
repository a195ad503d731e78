"""The secant bounds of one outward step of the paper's own length."""

from proofs_check.certificate import Enclosure, State
from proofs_check.comparisons import require_at_most, require_order, require_within
from proofs_check.failures import require
from proofs_check.potential import Point, Potential

RULE = "secant"


def verify(potential: Potential, point: Point, after: State, stated: Enclosure) -> None:
    arithmetic, walk, length = potential.arithmetic, potential.walk, potential.outward_length
    ahead = arithmetic.integers(after.x)[point.live]
    moves = abs(ahead - point.x).above(0)
    require(potential.has_tent, RULE, "a secant needs the profile `paper`")
    require(len(moves) == 1, RULE, f"a secant needs one label to move, not {len(moves)}")
    start, end = point.x[moves], ahead[moves]
    x, y = start.sum(), end.sum()
    outward = abs(y - x) == abs(y) - abs(x) == length * walk.denominator
    require(outward, RULE, f"a secant needs the label to move outward by {length}")
    fall = potential.source_weights(start) - potential.source_weights(end)
    require_within(arithmetic, fall, stated, RULE, "secant", 1 / length)
    require_at_most(arithmetic, abs(potential.slopes(start)), stated.lower, RULE, "|c'| <= secant")
    least = walk.profile.weight * (20 * abs(x) + (10 * length + 9) * walk.denominator) / (10 * walk.denominator)
    require_order(least, stated.lower, RULE, "u (2r + a + 9/10) <= secant")
