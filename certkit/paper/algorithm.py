"""Algorithm 1, the deterministic local signing walk, on exact rational states."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from certkit.core.errors import SearchError
from certkit.paper.curvature import State, least_direction, live_labels, outward_sign, shifted, stencil_hessian
from certkit.paper.scales import LiteralScales, places
from certkit.paper.value import Solution, ValueOracle

_MAX_STENCIL_LABELS = 256
_DIRECTION_GUARD_BITS = 64
"""x^T g is this many bits below h, so the step's cross term is that far below its gain h^2."""


@dataclass(frozen=True, eq=False)
class Move:
    kind: Literal["outward", "curvature", "rounding"]
    before: Solution
    after: Solution


def prepare(state: State, scales: LiteralScales) -> State:
    """Round every coordinate that is within rho of a face onto it."""
    threshold = 1 - scales.margin
    return tuple(Fraction(outward_sign(x)) if abs(x) >= threshold else x for x in state)


def outward_steps(state: State, scales: LiteralScales) -> int:
    """The movements from a prepared state to a vertex if all are outward, which is the fewest possible."""
    return sum(math.ceil((1 - scales.margin - abs(state[i])) / scales.outward_step) for i in live_labels(state))


def outward_move(oracle: ValueOracle, here: Solution) -> Solution | None:
    """The first outward candidate that passes the value test. The later ones cannot matter, and are not asked."""
    scales = oracle.scales
    for label in live_labels(here.state):
        candidate = shifted(here.state, (label, outward_sign(here.state[label]) * scales.outward_step))
        there = oracle.solve(candidate, scales.accuracy, here)
        if there.value - here.value <= 2 * scales.accuracy:
            return there
    return None


def curvature_move(oracle: ValueOracle, here: Solution) -> Solution:
    """The better of x + h g and x - h g, for the direction g of least curvature that is orthogonal to x."""
    scales, state, live = oracle.scales, here.state, live_labels(here.state)
    if len(live) == 1 and state[live[0]]:
        raise SearchError("Every outward test failed and no direction is orthogonal to x, against lem:localtest.")
    if len(live) > _MAX_STENCIL_LABELS:
        raise SearchError(
            f"A curvature step on {len(live)} live labels needs {2 * len(live) ** 2 + 1:,} values "
            f"of {scales.bits} bits; start with at most {_MAX_STENCIL_LABELS} live labels, or drop --literal."
        )
    hessian = stencil_hessian(lambda y: oracle.solve(y, scales.stencil_accuracy, here).value, state, scales.spacing)
    direction = least_direction(hessian, [state[i] for i in live], places(scales.step) + _DIRECTION_GUARD_BITS)
    forward, backward = (
        oracle.solve(shifted(state, *zip(live, (h * g for g in direction), strict=True)), scales.accuracy, here)
        for h in (scales.step, -scales.step)
    )
    return forward if forward.value <= backward.value else backward


def walk(oracle: ValueOracle, here: Solution, max_steps: int | None) -> Iterator[Move]:
    """The walk from the prepared state of `here`. A rounding follows its movement, and does not count as a step."""
    scales = oracle.scales
    for _ in range(scales.horizon if max_steps is None else min(max_steps, scales.horizon)):
        if not live_labels(here.state):
            return
        there = outward_move(oracle, here)
        move = Move("outward", here, there) if there else Move("curvature", here, curvature_move(oracle, here))
        yield move
        here = move.after
        if (prepared := prepare(here.state, scales)) != here.state:
            here = oracle.solve(prepared, scales.accuracy, here)
            yield Move("rounding", move.after, here)
