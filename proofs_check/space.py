"""Hermitian m x m matrices of balls, real or complex, and the proof that one is positive."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from proofs_check.arithmetic import Arithmetic, Ball, Matrix
from proofs_check.certificate import Dyadic
from proofs_check.comparisons import shown
from proofs_check.failures import Rejected, Undecided


def blocks(top_left: list[Any], top_right: list[Any], bottom_left: list[Any], bottom_right: list[Any]) -> list[Any]:
    """The rows of a 2 x 2 block matrix, from the rows of its blocks."""
    return [left + right for left, right in zip(top_left + bottom_left, top_right + bottom_right, strict=True)]


def realified(real: list[Any], imag: list[Any]) -> list[Any]:
    """X + iY as [[X, -Y], [Y, X]]."""
    return blocks(real, [[-entry for entry in row] for row in imag], imag, real)


@dataclass(frozen=True)
class Space:
    arithmetic: Arithmetic
    m: int
    is_complex: bool

    @property
    def width(self) -> int:
        return 2 * self.m if self.is_complex else self.m

    @cached_property
    def identity(self) -> Matrix:
        return self.arithmetic.matrix(_diagonal(self.width, 1))

    @cached_property
    def _imaginary_unit(self) -> Matrix:
        return self.arithmetic.matrix(realified(_diagonal(self.m, 0), _diagonal(self.m, 1)))

    def trace(self, matrix: Matrix) -> Ball:
        return matrix.trace() / 2 if self.is_complex else matrix.trace()

    def from_rows(self, outer: Matrix) -> Matrix:
        """A sum of k v v*, from the sum of k r r^T, where r lists the real and then the imaginary parts of v."""
        return outer - self._imaginary_unit * outer * self._imaginary_unit if self.is_complex else outer

    def root(self, square: Ball) -> Ball:
        """The square root of a number that is known not to be negative."""
        ends = (end if end > 0 else 0 for end in self.arithmetic.ends(square))
        lower, upper = (self.arithmetic.sqrt(self.arithmetic.ball(end)) for end in ends)
        return lower + (upper - lower) * self.arithmetic.zero_to_one

    def hermitian(self, stored: Dyadic) -> Matrix:
        real = [stored.real[i * (i + 1) // 2 : (i + 1) * (i + 2) // 2] for i in range(self.m)]
        rows = [row + [below[i] for below in real[i + 1 :]] for i, row in enumerate(real)]
        if stored.imag is not None:
            imag = [stored.imag[i * (i - 1) // 2 : i * (i + 1) // 2] for i in range(self.m)]
            rows = realified(rows, [[*row, 0, *(-below[i] for below in imag[i + 1 :])] for i, row in enumerate(imag)])
        return self.arithmetic.matrix(rows) * self.arithmetic.ball(Fraction(2) ** stored.exponent)

    def require_positive(self, matrix: Matrix, rule: str, name: str) -> tuple[Matrix, Ball]:
        """Encloses one Y > 0 and a gap, with Y <= Q <= Y + gap I for every Hermitian Q within `matrix`."""
        arithmetic = self.arithmetic
        near = arithmetic.midpoint(matrix)
        centre = self.from_rows(near + near.transpose()) * arithmetic.ball(Fraction(self.m, 2 * self.width))
        difference = matrix - centre
        _, square = arithmetic.ends((difference * difference.transpose()).trace())
        radius = arithmetic.sqrt(arithmetic.ball(square))
        floor = centre - self.identity * radius
        if self._doubtful_pivot(floor.tolist()) is None:
            return floor, radius * 2
        pivot = self._doubtful_pivot((centre + self.identity * radius).tolist())
        if pivot is not None and (upper := arithmetic.ends(pivot)[1]) <= 0:
            raise Rejected(rule, f"{name} > 0 fails: elimination meets a pivot of {shown(upper)} or less")
        raise Undecided(rule, f"{name} > 0 is too close to call")

    def _doubtful_pivot(self, rows: list[list[Ball]]) -> Ball | None:
        """The first pivot of a symmetric matrix that is not proved positive. None proves the matrix positive.

        A matrix is positive exactly when its leading block and that block's Schur complement are. Small matrices take
        blocks of one entry, and read only their lower triangle.
        """
        arithmetic, half = self.arithmetic, len(rows) // 2
        if half > 4:
            leading, side = [row[:half] for row in rows[:half]], arithmetic.matrix([row[:half] for row in rows[half:]])
            if (pivot := self._doubtful_pivot(leading)) is not None:
                return pivot
            taken = side * arithmetic.inverse(arithmetic.matrix(leading)) * side.transpose()
            return self._doubtful_pivot((arithmetic.matrix([row[half:] for row in rows[half:]]) - taken).tolist())
        while rows:
            pivot, rows = rows[0][0], rows[1:]
            if not arithmetic.is_positive(pivot):
                return pivot
            ratios = [row[0] / pivot for row in rows]
            rows = [[row[j + 1] - row[0] * ratios[j] for j in range(i + 1)] for i, row in enumerate(rows)]
        return None


def _diagonal(size: int, value: int) -> list[list[int]]:
    return [[value * (i == j) for j in range(size)] for i in range(size)]
