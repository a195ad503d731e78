"""mpmath's real intervals, with + - * / and sqrt alone, and Python's integers. Slow, plain, and free of FLINT."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from fractions import Fraction
from operator import add, mul, sub
from typing import Any

from mpmath.ctx_iv import MPIntervalContext
from mpmath.libmp import finf, fnan, fninf, to_rational

from proofs_check.arithmetic import IntegerRows
from proofs_check.failures import Undecided


def _dot(left: Sequence[Any], right: Sequence[Any]) -> Any:
    return sum(mul(*pair) for pair in zip(left, right, strict=True))


@dataclass(frozen=True)
class IntervalMatrix:
    rows: list[list[Any]]

    def __add__(self, other: "IntervalMatrix") -> "IntervalMatrix":
        return self._entrywise(add, other)

    def __sub__(self, other: "IntervalMatrix") -> "IntervalMatrix":
        return self._entrywise(sub, other)

    def __mul__(self, other: Any) -> "IntervalMatrix":
        if not isinstance(other, IntervalMatrix):
            return IntervalMatrix([[entry * other for entry in row] for row in self.rows])
        columns = other.transpose().rows
        return IntervalMatrix([[_dot(row, column) for column in columns] for row in self.rows])

    def _entrywise(self, operation: Any, other: "IntervalMatrix") -> "IntervalMatrix":
        pairs = zip(self.rows, other.rows, strict=True)
        return IntervalMatrix([[operation(*entries) for entries in zip(*pair, strict=True)] for pair in pairs])

    def transpose(self) -> "IntervalMatrix":
        return IntervalMatrix([list(column) for column in zip(*self.rows, strict=True)])

    def trace(self) -> Any:
        return sum(row[index] for index, row in enumerate(self.rows))

    def tolist(self) -> list[list[Any]]:
        return self.rows


@dataclass(frozen=True)
class IntervalAtoms:
    rows: list[list[Any]]
    scales: list[Any]
    zero: IntervalMatrix

    def select(self, indices: Sequence[int]) -> "IntervalAtoms":
        return IntervalAtoms([self.rows[i] for i in indices], [self.scales[i] for i in indices], self.zero)

    def combine(self, coefficients: Sequence[Any]) -> IntervalMatrix:
        total = self.zero
        for row, scale, coefficient in zip(self.rows, self.scales, coefficients, strict=True):
            scaled = [entry * scale * coefficient for entry in row]
            total += IntervalMatrix([[left * right for right in row] for left in scaled])
        return total

    def probe(self, matrix: IntervalMatrix) -> list[Any]:
        pairs = zip(self.rows, self.scales, strict=True)
        return [_dot(row, [_dot(line, row) for line in matrix.rows]) * scale for row, scale in pairs]


class Backend:
    def __init__(self, precision: int) -> None:
        self.context = MPIntervalContext()
        self.context.prec = precision
        self.zero_to_one = self.context.mpf([0, 1])

    def working(self) -> AbstractContextManager[object]:
        return nullcontext()

    def ball(self, value: Fraction | int) -> Any:
        return self.context.mpf(value.numerator) / self.context.mpf(value.denominator)

    def sqrt(self, value: Any) -> Any:
        if self.ends(value)[0] < 0:
            raise Undecided("arithmetic", "an interval under a square root reaches below 0")
        return self.context.sqrt(value)

    def ends(self, value: Any) -> tuple[Fraction, Fraction]:
        if any(end in (finf, fninf, fnan) for end in value._mpi_):
            raise Undecided("arithmetic", "an interval is not finite")
        lower, upper = (Fraction(*map(int, to_rational(end))) for end in value._mpi_)
        return lower, upper

    def is_positive(self, value: Any) -> bool:
        return self.ends(value)[0] > 0

    def midpoint(self, matrix: IntervalMatrix) -> IntervalMatrix:
        return IntervalMatrix([[entry.a for entry in row] for row in matrix.rows])

    def matrix(self, rows: Sequence[Sequence[Any]]) -> IntervalMatrix:
        return IntervalMatrix([[self.context.mpf(entry) for entry in row] for row in rows])

    def inverse(self, matrix: IntervalMatrix) -> IntervalMatrix:
        """Gauss-Jordan elimination. A positive matrix needs no exchange of rows."""
        size = len(matrix.rows)
        rows = [[*row, *(self.ball(int(i == j)) for j in range(size))] for i, row in enumerate(matrix.rows)]
        for k in range(size):
            lower, upper = self.ends(rows[k][k])
            if lower <= 0 <= upper:
                raise Undecided("arithmetic", "a matrix is too near to singular to invert")
            pivot = [entry / rows[k][k] for entry in rows[k]]
            rows = [[entry - row[k] * above for entry, above in zip(row, pivot, strict=True)] for row in rows]
            rows[k] = pivot
        return IntervalMatrix([row[size:] for row in rows])

    def atoms(self, rows: IntegerRows, scales: Sequence[Any], transform: IntegerRows, sources: IntegerRows) -> Any:
        return IntervalAtoms(self.matrix(rows).rows, list(scales), self.matrix([[0] * len(transform)] * len(transform)))

    def products(self, left: IntegerRows, right: IntegerRows) -> list[list[int]]:
        return [[_dot(row, other) for other in right] for row in left]

    def rank(self, rows: IntegerRows) -> int:
        """Bareiss elimination, in which every division is exact."""
        rank, previous = 0, 1
        while rows := [row for row in rows if any(row)]:
            pivot, *rest = rows
            k = next(index for index, entry in enumerate(pivot) if entry)
            rows = [[(a * pivot[k] - row[k] * b) // previous for a, b in zip(row, pivot, strict=True)] for row in rest]
            rank, previous = rank + 1, pivot[k]
        return rank
