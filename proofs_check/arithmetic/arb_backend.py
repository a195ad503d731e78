"""Arb's ball arithmetic, and FLINT's exact integer matrices."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import cache
from typing import Any

from flint import arb, arb_mat, ctx, fmpz_mat

from proofs_check.arithmetic.arb_rows import RoundedRows, rounded
from proofs_check.arithmetic.lists import ListedBackend
from proofs_check.failures import Undecided

_TURN = threading.RLock()
"""Arb has one precision for the whole process, so threads take turns with it."""


class Backend(ListedBackend):
    def __init__(self, precision: int) -> None:
        self.precision, self.zero_to_one = precision, arb(0.5, 0.5)
        self.grid, self.root, self.midpoint = arb_mat, arb.sqrt, arb_mat.mid

    @contextmanager
    def working(self) -> Iterator[None]:
        with _TURN, ctx.workprec(self.precision):
            yield

    def ball(self, value: Fraction | int) -> Any:
        return arb(value) if type(value) is int else arb(value.numerator) / value.denominator

    def bounds(self, value: Any) -> tuple[Fraction, Fraction]:
        if not (ball := arb(value)).is_finite():
            raise Undecided("arithmetic", "a ball is not finite")
        return _fraction(ball.lower()), _fraction(ball.upper())

    def inner(self, left: Any, right: Any) -> Any:
        """A whole product is the quicker way for a norm, since most of those are of balls around 0."""
        return (left.transpose() * left).trace() if left is right else super().inner(left, right)

    def inverse(self, matrix: Any) -> Any:
        """Plain elimination is twice as fast as Arb's own choice, but may give wide balls."""
        identity = arb_mat(matrix.nrows(), matrix.nrows(), 1)
        try:
            quick = matrix.solve(identity, nonstop=True, algorithm="lu")
            return quick if 3 * quick.trace().rel_accuracy_bits() > 2 * self.precision else matrix.inv()
        except ZeroDivisionError:
            raise Undecided("arithmetic", "a matrix is too near to singular to invert") from None

    def shortcut(self, rows: list[list[Any]]) -> RoundedRows | None:
        """A row is rounded when it is first needed, so never for an answer alone."""
        quick = RoundedRows(cache(lambda label: rounded(rows[label])), range(len(rows)))
        return quick if self.precision >= 64 and len(rows) > len(rows[0]) >= 8 else None

    def products(self, left: Sequence[Sequence[int]], right: Sequence[Sequence[int]]) -> list[list[int]]:
        return [list(map(int, row)) for row in (fmpz_mat(left) * fmpz_mat(right).transpose()).tolist()]

    def rank(self, rows: Sequence[Sequence[int]]) -> int:
        return int(fmpz_mat(rows).rank())


def _fraction(exact: Any) -> Fraction:
    mantissa, exponent = map(int, exact.man_exp())
    return Fraction(mantissa << exponent) if exponent >= 0 else Fraction(mantissa, 1 << -exponent)
