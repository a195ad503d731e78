"""A walk runs from its centre to its vertex, inside the cube and ever further from 0."""

from proofs_check.arithmetic import Arithmetic, Integers
from proofs_check.certificate import Certificate, State, Step, Walk
from proofs_check.failures import require
from proofs_check.problem import Problem

RULE = "path"


def verify_atoms(walk: Walk, problem: Problem, vectors: list[int]) -> None:
    """`whitening` proves that T is one-to-one on the vectors, so an atom is zero only if its vector or weight is."""
    nonzero = any(problem.weights[label] and any(problem.row(label)) for label in vectors)
    require(nonzero == (walk.start is not None), RULE, "a walk must have a start exactly if it has a nonzero atom")


def pinned_labels(arithmetic: Arithmetic, certificate: Certificate) -> Integers:
    """1 for the leader of each cluster that has a fixed vector, and 0 for every other label."""
    n, stated = certificate.problem.n, certificate.constraints
    pinned, fixed = arithmetic.integers([0] * n), arithmetic.integers(stated.fixed or []).above(-1)
    pinned[arithmetic.integers(stated.together or range(n))[fixed]] = fixed * 0 + 1
    return pinned


def verify_ends(arithmetic: Arithmetic, walk: Walk, pinned: Integers) -> None:
    if walk.start is None:
        return
    start = _in_cube(arithmetic, walk, walk.start)
    if walk.vertex is not None:
        frozen = pinned[arithmetic.integers(walk.labels)]
        offsets = (start * walk.bias.denominator - walk.bias.numerator * walk.denominator) * (frozen - 1)
        require(not abs(offsets).sum(), RULE, "the walk does not start at its centre")
        require(not ((abs(start) - walk.denominator) * frozen).sum(), RULE, "a fixed label does not start frozen")
        offsets = arithmetic.integers(walk.states[-1].x) - arithmetic.integers(walk.vertex) * walk.denominator
        require(not abs(offsets).sum(), RULE, "the walk does not end at its vertex")


def verify_step(arithmetic: Arithmetic, walk: Walk, before: State, step: Step) -> None:
    x, y = arithmetic.integers(before.x), _in_cube(arithmetic, walk, step.state)
    require(not abs(y - x)[abs(x).above(walk.denominator - 1)].sum(), RULE, "a frozen label moves")
    require((y * y - x * x).sum() > 0, RULE, "|x|^2 does not increase")
    move = "curvature" if step.curvature else "descent" if (x * (x - y)).above(0) else "outward"
    require(step.move == move, RULE, f"the move is called {step.move}, but it is {move}")


def _in_cube(arithmetic: Arithmetic, walk: Walk, state: State) -> Integers:
    x = arithmetic.integers(state.x)
    require(not abs(x).above(walk.denominator), RULE, "the position leaves the cube")
    return x
