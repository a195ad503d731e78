"""Hermitian m x m matrices of balls, real or complex, and the proof that one is positive."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from proofs_check.arithmetic import Arithmetic, Ball, Matrix
from proofs_check.certificate import Dyadic
from proofs_check.comparisons import shown
from proofs_check.failures import Rejected, Undecided


@dataclass(frozen=True)
class Floor:
    """Encloses one Hermitian matrix Y > 0 with Y <= Q <= Y + `gap` I, where Q is the matrix proved positive."""

    matrix: Matrix
    gap: Ball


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
        imag = [(stored.imag or [])[i * (i - 1) // 2 : i * (i + 1) // 2] for i in range(self.m)]
        return self._mirrored(real, imag) * self.arithmetic.ball(Fraction(2) ** stored.exponent)

    def _mirrored(self, real: Sequence[list[Any]], imag: Sequence[list[Any]]) -> Matrix:
        """The Hermitian matrix with this lower triangle."""
        rows = [row + [below[i] for below in real[i + 1 :]] for i, row in enumerate(real)]
        if self.is_complex:
            rows = realified(rows, [[*row, 0, *(-below[i] for below in imag[i + 1 :])] for i, row in enumerate(imag)])
        return self.arithmetic.matrix(rows)

    def require_positive(self, matrix: Matrix, rule: str, name: str) -> Floor:
        """Returning proves that every Hermitian matrix within `matrix` is positive definite."""
        arithmetic, rows = self.arithmetic, matrix.tolist()
        real = [list(map(arithmetic.midpoint, row[: i + 1])) for i, row in enumerate(rows[: self.m])]
        imag = [list(map(arithmetic.midpoint, row[:i])) for i, row in enumerate(rows[self.m :])]
        centre = self._mirrored(real, imag)
        difference = matrix - centre
        _, square = arithmetic.ends((difference * difference.transpose()).trace())
        radius = arithmetic.sqrt(arithmetic.ball(square))
        floor = centre - self.identity * radius
        if self._doubtful_pivot(floor) is None:
            return Floor(floor, radius * 2)
        pivot = self._doubtful_pivot(centre + self.identity * radius)
        if pivot is not None and pivot <= 0:
            raise Rejected(rule, f"{name} > 0 fails: elimination meets a pivot of {shown(pivot)} or less")
        raise Undecided(rule, f"{name} > 0 is too close to call")

    def _doubtful_pivot(self, matrix: Matrix) -> Fraction | None:
        """The upper end of the first pivot that is not proved positive, if there is one."""
        ends = map(self.arithmetic.ends, self._pivots(matrix.tolist()))
        return next((upper for lower, upper in ends if not lower > 0), None)

    def _pivots(self, rows: list[list[Ball]]) -> Iterator[Ball]:
        """A symmetric matrix is positive exactly when its leading block and that block's Schur complement are."""
        if len(rows) == 1:
            yield rows[0][0]
            return
        half, matrix = len(rows) // 2, self.arithmetic.matrix
        leading = [row[:half] for row in rows[:half]]
        yield from self._pivots(leading)
        side, rest = matrix([row[:half] for row in rows[half:]]), matrix([row[half:] for row in rows[half:]])
        yield from self._pivots((rest - side * self.arithmetic.inverse(matrix(leading)) * side.transpose()).tolist())


def _diagonal(size: int, value: int) -> list[list[int]]:
    return [[value * (i == j) for j in range(size)] for i in range(size)]
