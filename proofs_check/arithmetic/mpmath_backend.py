"""mpmath's real intervals, with + - * / and sqrt alone, and Python's integers. Slow, plain, and free of FLINT."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from fractions import Fraction
from operator import add, sub
from typing import Any

from mpmath.ctx_iv import MPIntervalContext
from mpmath.libmp import finf, fnan, fninf, to_rational

from proofs_check.arithmetic.lists import ListedBackend, dot
from proofs_check.failures import Undecided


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
        return IntervalMatrix([[dot(row, column) for column in columns] for row in self.rows])

    def _entrywise(self, operation: Any, other: "IntervalMatrix") -> "IntervalMatrix":
        pairs = zip(self.rows, other.rows, strict=True)
        return IntervalMatrix([[operation(*entries) for entries in zip(*pair, strict=True)] for pair in pairs])

    def transpose(self) -> "IntervalMatrix":
        return IntervalMatrix([list(column) for column in zip(*self.rows, strict=True)])

    def trace(self) -> Any:
        return sum(row[index] for index, row in enumerate(self.rows))

    def tolist(self) -> list[list[Any]]:
        return self.rows


class Backend(ListedBackend):
    def __init__(self, precision: int) -> None:
        self.context = MPIntervalContext()
        self.context.prec = precision
        self.zero_to_one = self.context.mpf([0, 1])

    def working(self) -> AbstractContextManager[object]:
        return nullcontext()

    def ball(self, value: Fraction | int) -> Any:
        return self.context.mpf(value.numerator) / self.context.mpf(value.denominator)

    def root(self, value: Any) -> Any:
        if self.bounds(value)[0] < 0:
            raise Undecided("arithmetic", "an interval under a square root reaches below 0")
        return self.context.sqrt(value)

    def bounds(self, value: Any) -> tuple[Fraction, Fraction]:
        ends = self.context.convert(value)._mpi_
        if any(end in (finf, fninf, fnan) for end in ends):
            raise Undecided("arithmetic", "an interval is not finite")
        lower, upper = (Fraction(*map(int, to_rational(end))) for end in ends)
        return lower, upper

    def midpoint(self, matrix: IntervalMatrix) -> IntervalMatrix:
        return IntervalMatrix([[entry.a for entry in row] for row in matrix.rows])

    def grid(self, rows: Sequence[Sequence[Any]]) -> IntervalMatrix:
        return IntervalMatrix([[self.context.mpf(entry) for entry in row] for row in rows])

    def inverse(self, matrix: IntervalMatrix) -> IntervalMatrix:
        """Gauss-Jordan elimination. A positive matrix needs no exchange of rows."""
        size = len(matrix.rows)
        rows = [[*row, *(self.ball(int(i == j)) for j in range(size))] for i, row in enumerate(matrix.rows)]
        for k in range(size):
            lower, upper = self.bounds(rows[k][k])
            if lower <= 0 <= upper:
                raise Undecided("arithmetic", "a matrix is too near to singular to invert")
            pivot = [entry / rows[k][k] for entry in rows[k]]
            rows = [[entry - row[k] * above for entry, above in zip(row, pivot, strict=True)] for row in rows]
            rows[k] = pivot
        return IntervalMatrix([row[size:] for row in rows])

    def products(self, left: Sequence[Sequence[int]], right: Sequence[Sequence[int]]) -> list[list[int]]:
        return [[dot(row, other) for other in right] for row in left]

    def rank(self, rows: Sequence[Sequence[int]]) -> int:
        """Bareiss elimination, in which every division is exact."""
        rank, previous = 0, 1
        while rows := [row for row in rows if any(row)]:
            pivot, *rest = rows
            k = next(index for index, entry in enumerate(pivot) if entry)
            rows = [[(a * pivot[k] - row[k] * b) // previous for a, b in zip(row, pivot, strict=True)] for row in rest]
            rank, previous = rank + 1, pivot[k]
        return rank
