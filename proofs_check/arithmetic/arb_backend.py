"""Arb's ball arithmetic, and FLINT's exact integer matrices."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from fractions import Fraction
from typing import Any

from flint import arb, arb_mat, ctx, fmpz_mat

from proofs_check.arithmetic import Atoms, IntegerRows
from proofs_check.arithmetic.factored import FactoredAtoms
from proofs_check.arithmetic.fixed_point import FixedPointAtoms
from proofs_check.failures import Undecided


class Backend:
    def __init__(self, precision: int) -> None:
        self.precision = precision
        self.zero_to_one = arb(0).union(arb(1))

    def working(self) -> AbstractContextManager[object]:
        context: AbstractContextManager[object] = ctx.workprec(self.precision)
        return context

    def ball(self, value: Fraction | int) -> Any:
        return arb(value.numerator) / value.denominator

    def sqrt(self, value: Any) -> Any:
        return value.sqrt()

    def ends(self, value: Any) -> tuple[Fraction, Fraction]:
        if not value.is_finite():
            raise Undecided("arithmetic", "a ball is not finite")
        return _fraction(value.lower()), _fraction(value.upper())

    def is_positive(self, value: Any) -> bool:
        return bool(value > 0)

    def midpoint(self, matrix: Any) -> Any:
        return matrix.mid()

    def matrix(self, rows: Sequence[Sequence[Any]]) -> Any:
        return arb_mat(rows)

    def inverse(self, matrix: Any) -> Any:
        """Plain elimination is twice as fast as Arb's own choice, but may give wide balls."""
        identity = arb_mat(matrix.nrows(), matrix.nrows(), 1)
        try:
            quick = matrix.solve(identity, nonstop=True, algorithm="lu")
            return quick if 3 * quick.trace().rel_accuracy_bits() > 2 * self.precision else matrix.inv()
        except ZeroDivisionError:
            raise Undecided("arithmetic", "a matrix is too near to singular to invert") from None

    def atoms(self, rows: IntegerRows, scales: Sequence[Any], transform: IntegerRows, sources: IntegerRows) -> Atoms:
        """Any of the three forms is sound for any input. The choice is for speed."""
        width, length = len(transform), len(transform[0])
        products = sum((length - source.count(0)) ** 2 for source in sources)
        if length <= 2 * width and 4 * products <= len(rows) * width:
            return FactoredAtoms.of_sparse(transform, sources, scales)
        if len(rows) <= 2 * width:
            return FactoredAtoms.of_few(rows, scales, width)
        return FixedPointAtoms.rounding(rows, scales, width, self.precision)

    def products(self, left: IntegerRows, right: IntegerRows) -> list[list[int]]:
        factor = fmpz_mat(right).transpose()
        chunks = (fmpz_mat(left[start : start + 4096]) * factor for start in range(0, len(left), 4096))
        return [list(map(int, row)) for chunk in chunks for row in chunk.tolist()]

    def rank(self, rows: IntegerRows) -> int:
        return int(fmpz_mat(rows).rank())


def _fraction(exact: Any) -> Fraction:
    mantissa, exponent = map(int, exact.man_exp())
    return Fraction(mantissa << exponent) if exponent >= 0 else Fraction(mantissa, 1 << -exponent)
