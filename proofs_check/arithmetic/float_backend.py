"""Ball arithmetic in hardware floats, over NumPy and its BLAS. docs/floats.md proves each radius."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import cache

import numpy as np
from numpy import vecdot  # NumPy 1 has none, and so fails here with an ImportError.

from proofs_check.arithmetic import arb_backend
from proofs_check.arithmetic.float_balls import UNIT, Balls, Exact, Matrix, floats, spread, up
from proofs_check.arithmetic.float_rows import Rows, whitened
from proofs_check.certificate import Dyadic
from proofs_check.failures import Undecided
from proofs_check.limits import Limits
from proofs_check.problem import Problem


@cache
def broken_assumption() -> str | None:
    """Tries what docs/floats.md assumes of floats. A pass is evidence, and not proof."""
    steps = np.arange(1, 96 * 96 + 1).reshape(96, 96)
    short, graded = steps * 7_368_787 % 2**23 - 2**21, np.ldexp(1 + steps * UNIT, steps * 37 % 200 - 100)
    exact, whole, swaps = short @ short.T, floats(short), np.eye(96)[::-1].copy()
    values, roots, ratios = np.frompyfunc(Fraction, 1, 1)(np.stack([graded[0], np.sqrt(graded[0]), 1 / graded[0]]))
    held = {
        "matrix products keep 53 bits": (whole @ whole.T == exact).all() and (whole @ whole.T.copy() == exact).all(),
        "matrix products err entry by entry": (graded @ swaps == graded[:, ::-1]).all(),
        "sums keep 53 bits": (vecdot(whole, whole) == exact.diagonal()).all() and (whole**2).sum(1)[0] == exact[0, 0],
        "roots err by one unit": abs(roots * roots / values - 1).max() <= 2 * UNIT,
        "quotients err by one unit": abs(ratios * values - 1).max() <= UNIT,
    }
    return next((assumption for assumption, holds in held.items() if not holds), None)


class Backend:
    def __init__(self, precision: int) -> None:
        if broken := broken_assumption():
            raise ImportError(f"this machine fails the test that {broken}")
        exact = arb_backend.Backend(precision)
        self.products, self.rank = exact.products, exact.rank
        self.ball, self.matrix, self.zero_to_one = Balls.of, Matrix.of, Balls(floats(0.5), 0.5)

    @contextmanager
    def working(self) -> Iterator[None]:
        try:
            with np.errstate(all="ignore"):
                yield
        except (OverflowError, np.linalg.LinAlgError) as error:
            raise Undecided("arithmetic", f"floats fail: {error}") from None

    def integers(self, values: Sequence[int]) -> Exact:
        try:
            return Exact(np.array(values, dtype=np.int64))
        except OverflowError:
            return Exact(np.array(values, dtype=object))

    def balls(self, values: Exact, divisor: int = 1) -> Balls:
        """Python divides integers of any length in one correctly rounded operation."""
        if divisor == 1 or max(values.size, divisor) <= 2**53:
            return Balls(floats(values.values) / divisor)
        return Balls(floats(values.values.astype(object) / divisor))

    def numbers(self, values: Sequence[Fraction | float]) -> Balls:
        return Balls(np.array(values, dtype=np.float64))

    def blocks(self, top_left: Matrix, corner: Matrix, bottom_right: Matrix) -> Matrix:
        middle = np.block([[top_left.middle, corner.middle], [corner.middle, bottom_right.middle]])
        return Matrix(middle, top_left.radius + corner.radius + bottom_right.radius)

    def rows(self, problem: Problem, transform: Dyadic, limits: Limits) -> Rows:
        return whitened(problem, transform)

    def gram(self, terms: Sequence[Sequence[Exact]], coefficients: Balls, width: int) -> object:
        """Only graphs need SciPy."""
        try:
            from proofs_check.arithmetic.float_sparse import Gram
        except ImportError as error:
            raise Undecided("arithmetic", f"floats need SciPy for a graph: {error}") from None
        return Gram(terms, coefficients, width)

    def sqrt(self, value: Balls) -> Balls:
        root = np.sqrt(value.size)
        return Balls(root, np.fmin(value.radius / root, np.sqrt(value.radius)))

    def ends(self, value: Balls) -> tuple[Fraction, Fraction]:
        """The wider radius pays for the rounding of each end."""
        radius = Balls(value.middle, value.radius).radius
        return Fraction(np.max(value.middle - radius)), Fraction(np.max(value.middle + radius))

    def exceeding(self, values: Balls, bound: Fraction) -> Exact:
        if not np.all((excess := values - bound).size > excess.radius):
            raise Undecided("arithmetic", "a ball straddles a threshold")
        return Exact(np.flatnonzero(excess.middle > 0))

    def inner(self, left: Matrix, right: Matrix) -> Balls:
        root, length = np.sqrt(len(left.middle)), sum(left.middle.shape)
        radius = spread(left.frobenius, root * left.radius, right.frobenius, root * right.radius, length)
        return Balls(vecdot(left.middle, right.middle).sum(), radius)

    def norm(self, matrix: Matrix) -> Fraction:
        return Fraction(up(matrix.size + matrix.radius))

    def midpoint(self, matrix: Matrix) -> Matrix:
        return Matrix(matrix.middle)

    def doubt(self, matrix: Matrix) -> Balls | None:
        if matrix.root:
            return None
        direction = np.linalg.eigh(matrix.middle)[1][:, :1]
        return (Matrix(direction.T) * matrix * Matrix(direction)).trace()

    def inverse(self, matrix: Matrix) -> Matrix:
        if matrix.root is None:
            raise Undecided("arithmetic", "a matrix is too near to singular to invert")
        factor, defect = matrix.root
        near = factor.transpose() * factor
        return Matrix(near.middle, near.radius + (near.size + near.radius) * defect / (1 - defect))
