"""The secant bounds of one outward step of the paper's own length."""

from proofs_check.certificate import Enclosure, State
from proofs_check.comparisons import require_at_most, require_order, require_within
from proofs_check.failures import require
from proofs_check.potential import Potential

RULE = "secant"


def verify(potential: Potential, before: State, after: State, stated: Enclosure) -> None:
    arithmetic, walk, length = potential.arithmetic, potential.walk, potential.outward_length
    moves = [(x, y) for x, y in zip(before.x, after.x, strict=True) if x != y]
    require(potential.has_tent, RULE, "a secant needs the profile `paper`")
    require(len(moves) == 1, RULE, f"a secant needs one label to move, not {len(moves)}")
    [(x, y)] = moves
    outward = abs(y - x) == abs(y) - abs(x) == length * walk.denominator
    require(outward, RULE, f"a secant needs the label to move outward by {length}")
    secant = (potential.source_weight(x) - potential.source_weight(y)) / arithmetic.ball(length)
    require_within(arithmetic, secant, stated, RULE, "secant")
    require_at_most(arithmetic, abs(potential.slope(x)), stated.lower, RULE, "|c'| <= secant")
    least = walk.profile.weight * (20 * abs(x) + (10 * length + 9) * walk.denominator) / (10 * walk.denominator)
    require_order(least, stated.lower, RULE, "u (2r + a + 9/10) <= secant")
