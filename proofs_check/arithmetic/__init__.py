"""The interface that the rules compute through. Every result contains the exact result for all values in its inputs.

A `Ball` has no order, so a rule cannot compare one by mistake: it must ask for the ball's exact ends. Any operation may
raise `Undecided`.
"""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from fractions import Fraction
from importlib import import_module
from typing import Protocol, Self, TypeVar

from proofs_check.certificate import Dyadic
from proofs_check.limits import Limits
from proofs_check.problem import Problem

BACKENDS = ("auto", "float", "arb", "mpmath")
AnyBall = TypeVar("AnyBall", bound="Ball")


class Ball(Protocol):
    def __add__(self, other: "Self | Ball | int", /) -> Self: ...
    def __sub__(self, other: "Self | Ball | int", /) -> Self: ...
    def __mul__(self, other: "Self | Ball | int", /) -> Self: ...
    def __truediv__(self, other: "Self | Ball | int", /) -> Self: ...
    def __abs__(self) -> Self: ...


class Balls(Ball, Protocol):
    """One ball for each label. Operations act entry by entry, and a single ball stands on their right."""

    def __getitem__(self, indices: "Integers", /) -> Self: ...
    def sum(self) -> Ball: ...

    def totals(self, bins: "Integers", count: int) -> Self:
        """For each j below `count`, the sum of the entries whose bin is j."""


class Integers(Protocol):
    """One exact integer for each label."""

    @property
    def size(self) -> int:
        """The largest absolute value, or 1 if that is more."""

    def __add__(self, other: Self | int, /) -> Self: ...
    def __sub__(self, other: Self | int, /) -> Self: ...
    def __mul__(self, other: Self | int, /) -> Self: ...
    def __abs__(self) -> Self: ...
    def __len__(self) -> int: ...
    def __getitem__(self, indices: Self, /) -> Self: ...
    def __setitem__(self, indices: Self, values: Self, /) -> None: ...
    def sum(self) -> int: ...
    def tolist(self) -> list[int]: ...

    def totals(self, bins: Self, count: int) -> Self: ...

    def above(self, bound: int) -> Self:
        """The positions of the entries that exceed `bound`."""


class Matrix(Protocol):
    def __add__(self, other: "Matrix", /) -> "Matrix": ...
    def __sub__(self, other: "Matrix", /) -> "Matrix": ...
    def __mul__(self, other: "Matrix | Ball | int", /) -> "Matrix": ...
    def transpose(self) -> "Matrix": ...
    def trace(self) -> Ball: ...


class Sparse(Protocol):
    def __mul__(self, other: Matrix, /) -> Matrix: ...


Terms = tuple[Integers, Integers, Integers]
"""Some entries of sparse integer vectors: for each, the vector's label, its place in that vector, and its value."""


class Rows(Protocol):
    """Real vectors r_i, one for each label."""

    def select(self, indices: Integers, careful: bool) -> "Rows":
        """With `careful`, the result gives up speed for narrower balls."""

    def times(self, matrix: Matrix) -> "Rows":
        """The rows r_i^T `matrix`."""

    def combine(self, coefficients: Balls, other: "Rows") -> Matrix:
        """The sum of coefficients[i] r_i s_i^T, where the s_i are `other`."""

    def pairings(self, other: "Rows") -> Balls:
        """Each r_i^T s_j, with j running fastest."""

    def probe(self, matrix: Matrix | None) -> Balls:
        """Each r_i^T `matrix` r_i. None stands for the identity."""


class Arithmetic(Protocol):
    zero_to_one: Ball
    """A ball that contains all of [0, 1]."""

    def working(self) -> AbstractContextManager[object]:
        """The context within which this arithmetic's precision holds."""

    def ball(self, value: Fraction | int) -> Ball: ...
    def integers(self, values: Sequence[int]) -> Integers: ...
    def balls(self, values: Integers, divisor: int = 1) -> Balls: ...
    def numbers(self, values: Sequence[Fraction | float]) -> Balls: ...
    def matrix(self, entries: Balls, columns: int) -> Matrix: ...
    def blocks(self, top_left: Matrix, corner: Matrix, bottom_right: Matrix) -> Matrix: ...

    def rows(self, problem: Problem, transform: Dyadic, limits: Limits) -> Rows:
        """Each T N_i: its real parts, and then any imaginary parts."""

    def gram(self, terms: Sequence[Terms], coefficients: Balls, width: int) -> Sparse:
        """The sum of coefficients[i] f_i f_i^T, where the vector f_i is the sum of the terms with label i."""

    def sqrt(self, value: AnyBall) -> AnyBall:
        """Only for numbers that are not negative."""

    def ends(self, value: Ball) -> tuple[Fraction, Fraction]:
        """Exact lower and upper bounds: on a ball, or on the largest of several."""

    def exceeding(self, values: Balls, bound: Fraction) -> Integers:
        """The positions of the numbers above `bound`. Returning proves the others to be at most that."""

    def inner(self, left: Matrix, right: Matrix) -> Ball:
        """The trace of `left`^T `right`."""

    def norm(self, matrix: Matrix) -> Fraction:
        """An upper bound on the operator norm."""

    def midpoint(self, matrix: Matrix) -> Matrix:
        """Encloses one matrix near `matrix`, as narrowly as rounding allows."""

    def doubt(self, matrix: Matrix) -> Ball | None:
        """None proves a symmetric matrix positive. Otherwise it is the value of its quadratic form off the origin."""

    def inverse(self, matrix: Matrix) -> Matrix:
        """Returning proves every matrix in `matrix` invertible. It is meant for positive ones."""

    def products(self, left: Sequence[Sequence[int]], right: Sequence[Sequence[int]]) -> list[list[int]]:
        """The exact dot product of each row of `left` with each row of `right`."""

    def rank(self, rows: Sequence[Sequence[int]]) -> int:
        """The exact rank."""


def load_backend(name: str, precision: int) -> Arithmetic:
    """Each back end is imported only when it is asked for, so that none needs another's library."""
    backend: Arithmetic = import_module(f"{__name__}.{name}_backend").Backend(precision)
    return backend
