"""Balls with float64 midpoints. docs/floats.md proves each radius, under the same names.

Every constructor adds the rounding of its own midpoint, rounds its radius upward, and is undecided outside the range
in which overflow is impossible and underflow is negligible.
"""

from functools import cached_property, partialmethod
from operator import add, mul, sub
from typing import Any

import numpy as np

from proofs_check.failures import Undecided

UNIT = 2.0**-52
"""Bounds the relative error of one operation, in every rounding mode."""
LEAST, MOST, LONGEST = 2.0**-300, 2.0**200, 2**30
"""The range of a radius, and the most entries in an array, which bounds the length of every sum."""


def up(bound: Any) -> Any:
    """At least the exact value of a formula with no subtraction, which floats found to be `bound`."""
    return bound * (1 + 2.0**-20) + LEAST


def in_range(radius: Any, entries: Any) -> Any:
    """NaN fails this too."""
    if entries.size > LONGEST or not (radius <= MOST).all():
        raise Undecided("arithmetic", "a number or an array is beyond the range of floats")
    return radius


def spread(size: Any, radius: Any, other_size: Any, other_radius: Any, length: Any = 0) -> Any:
    """The radius of a product, whose midpoint sums `length` terms."""
    return radius * (other_size + other_radius) + size * (other_radius + length * UNIT * other_size)


def floats(values: Any) -> Any:
    return np.asarray(values).astype(np.float64, copy=False)


def magnitude(matrix: Any) -> Any:
    """Bounds the operator norm of a matrix, and of its entries' absolute values."""
    sizes, (down, across) = np.abs(matrix), map(np.ones, matrix.shape)
    return up(np.minimum(np.linalg.norm(matrix), np.sqrt((down @ sizes).max() * (sizes @ across).max())))


class Exact:
    """Integers: in int64 where the result of an operation is sure to fit, and otherwise as Python's."""

    def __init__(self, values: Any) -> None:
        self.values = values

    @property
    def size(self) -> int:
        return max(int(self.values.max(initial=1)), -int(self.values.min(initial=0)))

    def _within(self, size: int) -> Any:
        return self.values.astype(np.int64 if size < 2**63 else object, copy=False)

    def _paired(self, operation: Any, growth: Any, other: "Exact | int") -> "Exact":
        other = other if isinstance(other, Exact) else Exact(np.array([other], dtype=object))
        size = growth(self.size, other.size)
        return Exact(operation(self._within(size), other._within(size)))

    __add__, __sub__ = partialmethod(_paired, add, add), partialmethod(_paired, sub, add)
    __mul__ = partialmethod(_paired, mul, mul)

    def __abs__(self) -> "Exact":
        return Exact(np.abs(self._within(self.size)))

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, indices: "Exact") -> "Exact":
        return Exact(self.values[indices.values])

    def __setitem__(self, indices: "Exact", values: "Exact") -> None:
        self.values = self._within(max(self.size, values.size))
        self.values[indices.values] = values.values

    def sum(self) -> int:
        return int(self._within(self.size * len(self)).sum())

    def totals(self, bins: "Exact", count: int) -> "Exact":
        terms = self._within(self.size * len(self))
        np.add.at(sums := np.zeros(count, terms.dtype), bins.values, terms)
        return Exact(sums)

    def tolist(self) -> Any:
        return self.values.tolist()

    def above(self, bound: int) -> "Exact":
        return Exact(np.flatnonzero(self.values > bound))


class Balls:
    """One ball, or an array of them."""

    def __init__(self, middle: Any, radius: Any = 0.0) -> None:
        self.middle, self.size = middle, np.abs(middle)
        self.radius = in_range(up(radius + UNIT * self.size), middle)

    @staticmethod
    def of(value: Any) -> "Balls":
        """A fraction or an integer is divided out in one correctly rounded operation."""
        return value if isinstance(value, Balls) else Balls(np.float64(value))

    def __add__(self, value: Any) -> "Balls":
        other = Balls.of(value)
        return Balls(self.middle + other.middle, self.radius + other.radius)

    def __sub__(self, value: Any) -> "Balls":
        other = Balls.of(value)
        return Balls(self.middle - other.middle, self.radius + other.radius)

    def __mul__(self, value: Any) -> "Balls":
        other = Balls.of(value)
        return Balls(self.middle * other.middle, spread(self.size, self.radius, other.size, other.radius))

    def __truediv__(self, value: Any) -> "Balls":
        other = Balls.of(value)
        if not np.all((gap := other.size - other.radius) > LEAST):
            raise Undecided("arithmetic", "a divisor may be zero")
        return self * Balls(1 / other.middle, other.radius / (other.size * gap))

    def __abs__(self) -> "Balls":
        return Balls(self.size, self.radius)

    def __getitem__(self, indices: Exact) -> "Balls":
        return Balls(self.middle[indices.values], self.radius[indices.values])

    def sum(self) -> "Balls":
        return Balls(self.middle.sum(), (self.radius + self.middle.size * UNIT * self.size).sum())

    def totals(self, bins: Exact, count: int) -> "Balls":
        where, terms = bins.values.ravel(), (self.middle, self.radius, self.size)
        middle, radius, size = (np.bincount(where, term.ravel(), count) for term in terms)
        return Balls(middle, radius + np.bincount(where, minlength=count) * UNIT * size)


class Matrix:
    """All matrices within `radius` of `middle`, in the operator norm."""

    def __init__(self, middle: Any, radius: Any = 0.0) -> None:
        self.middle, self.frobenius = middle, up(np.linalg.norm(middle))
        self.radius = in_range(up(radius + UNIT * self.frobenius), middle)

    @staticmethod
    def of(entries: Balls, columns: int) -> "Matrix":
        return Matrix(entries.middle.reshape(-1, columns), magnitude(entries.radius.reshape(-1, columns)))

    @cached_property
    def size(self) -> Any:
        return magnitude(self.middle)

    def __add__(self, other: "Matrix") -> "Matrix":
        return Matrix(self.middle + other.middle, self.radius + other.radius)

    def __sub__(self, other: "Matrix") -> "Matrix":
        return Matrix(self.middle - other.middle, self.radius + other.radius)

    def __mul__(self, value: Any) -> "Matrix":
        other = value if isinstance(value, Matrix) else Balls.of(value)
        length = len(other.middle) if other.middle.ndim else 0
        middle = self.middle @ other.middle if length else self.middle * other.middle
        return Matrix(middle, spread(self.size, self.radius, other.size, other.radius, length))

    def transpose(self) -> "Matrix":
        return Matrix(self.middle.T, self.radius)

    def trace(self) -> Balls:
        return Balls(self.middle.diagonal(), self.radius).sum()

    @cached_property
    def root(self) -> tuple["Matrix", Any] | None:
        """X and e < 1, with |X A X^T - I| <= e for every A here; or None. LAPACK only proposes X."""
        try:
            factor = Matrix(_inverse_triangle(np.linalg.cholesky(self.middle)))
        except np.linalg.LinAlgError:
            return None
        excess = factor * self * factor.transpose() - Matrix(np.eye(len(self.middle)))
        return (factor, defect) if (defect := up(excess.size + excess.radius)) < 1 else None


def _inverse_triangle(lower: Any) -> Any:
    if (half := len(lower) // 2) < 16:
        return np.linalg.inv(lower)
    top, bottom = _inverse_triangle(lower[:half, :half]), _inverse_triangle(lower[half:, half:])
    return np.block([[top, lower[:half, half:]], [-bottom @ lower[half:, :half] @ top, bottom]])
