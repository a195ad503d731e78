"""A walk runs from its centre to its vertex, inside the cube and ever further from 0."""

from proofs_check.certificate import State, Step, Walk
from proofs_check.failures import require
from proofs_check.frame import Frame

RULE = "path"


def verify_atoms(walk: Walk, frame: Frame) -> None:
    nonzero = any(frame.masses[label] for label in walk.labels)
    require(nonzero == (walk.start is not None), RULE, "a walk must have a start exactly if it has a nonzero atom")


def verify_ends(walk: Walk) -> None:
    if walk.start is None:
        return
    _require_in_cube(walk, walk.start)
    if walk.vertex is not None:
        require(set(walk.start.x) == {walk.bias * walk.denominator}, RULE, "the walk does not start at its centre")
        ends = zip(walk.states[-1].x, walk.vertex, strict=True)
        require(all(x == sign * walk.denominator for x, sign in ends), RULE, "the walk does not end at its vertex")


def verify_step(walk: Walk, before: State, step: Step) -> None:
    _require_in_cube(walk, step.state)
    moves = [(x, y) for x, y in zip(before.x, step.state.x, strict=True) if x != y]
    require(all(abs(x) < walk.denominator for x, _ in moves), RULE, "a frozen label moves")
    require(sum(y * y - x * x for x, y in moves) > 0, RULE, "|x|^2 does not increase")
    outward = all(x * (y - x) >= 0 for x, y in moves)
    move = "curvature" if step.curvature else "outward" if outward else "descent"
    require(step.move == move, RULE, f"the move is called {step.move}, but it is {move}")


def _require_in_cube(walk: Walk, state: State) -> None:
    require(all(abs(value) <= walk.denominator for value in state.x), RULE, "the position leaves the cube")
