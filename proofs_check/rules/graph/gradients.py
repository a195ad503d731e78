"""A random test of positivity: conjugate gradients reach 0 only if no bad direction was in their start."""

import os
from array import array
from collections.abc import Callable
from fractions import Fraction
from math import isqrt
from typing import NamedTuple

from proofs_check.arithmetic import Arithmetic, Matrix, Sparse
from proofs_check.failures import Rejected, Undecided
from proofs_check.limits import Limits
from proofs_check.rules.graph.edges import RULE

_GRID = 2**63


class Trial(NamedTuple):
    tau: Fraction
    starts: int
    draw: Callable[[int], bytes] = os.urandom
    """Any other source makes a rehearsal, and proves nothing."""

    @property
    def chance(self) -> Fraction:
        """Bounds the probability that a matrix which is not positive passes. Ball's constant, root 2, is below 3/2."""
        return (self.tau * 3 / 2) ** self.starts


def require_positive(on: Arithmetic, matrix: Sparse, width: int, trial: Trial, limits: Limits, name: str) -> None:
    """Returning proves a symmetric matrix positive, unless an event of probability `trial.chance` has happened.

    Each start is a column. `left` is what remains of tau, once the grid and every rounding so far are paid for.
    """
    drawn = on.integers(array("q", trial.draw(8 * width * trial.starts)))
    residual, error = _rounded(on, on.matrix(on.balls(drawn) / _GRID, trial.starts))
    left, direction = trial.tau - Fraction(isqrt(width) + 1, _GRID) - error, residual
    square, steps = on.ends(on.inner(residual, residual))[1], 0
    while left > 0:
        if square <= left**2:
            return
        limits.admit("iterations", steps := steps + 1, f"the number of steps that {name} > 0 takes")
        image = matrix * direction
        least, most = on.ends(on.inner(direction, image))
        if most < 0:
            raise Rejected(RULE, f"{name} > 0 fails: in one direction it is negative")
        if least <= 0:
            break
        residual, error = _rounded(on, residual - image * on.ball(square / most))
        before, square = square, on.ends(on.inner(residual, residual))[1]
        direction, drift = _rounded(on, residual + direction * on.ball(square / before))
        left -= error + drift
    raise Undecided(RULE, f"{name} > 0 is too close to call")


def _rounded(on: Arithmetic, matrix: Matrix) -> tuple[Matrix, Fraction]:
    """Encloses one matrix, and bounds its distance from all in `matrix`."""
    near = on.midpoint(matrix)
    return near, on.norm(matrix - near)
