"""A walk runs from its centre to its vertex, inside the cube and ever further from 0."""

from proofs_check.arithmetic import Arithmetic, Integers
from proofs_check.certificate import Problem, State, Step, Walk
from proofs_check.failures import require

RULE = "path"


def verify_atoms(walk: Walk, problem: Problem, m: int) -> None:
    """`whitening` proves that T is one-to-one on the vectors, so an atom is zero only if its vector or weight is."""
    nonzero = m > 0 and any(problem.weights[label] and any(problem.row(label)) for label in walk.labels)
    require(nonzero == (walk.start is not None), RULE, "a walk must have a start exactly if it has a nonzero atom")


def verify_ends(arithmetic: Arithmetic, walk: Walk) -> None:
    if walk.start is None:
        return
    start = _in_cube(arithmetic, walk, walk.start)
    if walk.vertex is not None:
        offsets = start * walk.bias.denominator - walk.bias.numerator * walk.denominator
        require(not abs(offsets).sum(), RULE, "the walk does not start at its centre")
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
