"""The interface that the rules compute through. Every result contains the exact result for all values in its inputs.

A `Ball` has no order, so a rule cannot compare one by mistake: it must ask for the ball's exact ends.
"""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from fractions import Fraction
from importlib import import_module
from typing import Protocol

BACKENDS = ("arb", "mpmath")

IntegerRows = Sequence[Sequence[int]]


class Ball(Protocol):
    def __add__(self, other: "Ball | int", /) -> "Ball": ...
    def __sub__(self, other: "Ball | int", /) -> "Ball": ...
    def __mul__(self, other: "Ball | int", /) -> "Ball": ...
    def __truediv__(self, other: "Ball | int", /) -> "Ball": ...
    def __neg__(self) -> "Ball": ...
    def __abs__(self) -> "Ball": ...


class Matrix(Protocol):
    def __add__(self, other: "Matrix", /) -> "Matrix": ...
    def __sub__(self, other: "Matrix", /) -> "Matrix": ...
    def __mul__(self, other: "Matrix | Ball | int", /) -> "Matrix": ...
    def transpose(self) -> "Matrix": ...
    def trace(self) -> Ball: ...
    def tolist(self) -> list[list[Ball]]: ...


class Atoms(Protocol):
    """The real matrices scale_i r_i r_i^T, for integer rows r_i."""

    def select(self, indices: Sequence[int]) -> "Atoms": ...

    def combine(self, coefficients: Sequence[Ball]) -> Matrix:
        """The sum of each atom times its coefficient."""

    def probe(self, matrix: Matrix) -> list[Ball]:
        """The trace of each atom times `matrix`."""


class Arithmetic(Protocol):
    zero_to_one: Ball
    """A ball that contains all of [0, 1]."""

    def working(self) -> AbstractContextManager[object]:
        """The context within which this arithmetic's precision holds."""

    def ball(self, value: Fraction | int) -> Ball: ...
    def sqrt(self, value: Ball) -> Ball: ...

    def ends(self, value: Ball) -> tuple[Fraction, Fraction]:
        """Exact lower and upper bounds. Raises `Undecided` unless both are finite."""

    def is_positive(self, value: Ball) -> bool:
        """True proves it; False proves nothing."""

    def midpoint(self, matrix: Matrix) -> Matrix:
        """Some exact matrix near `matrix`."""

    def matrix(self, rows: Sequence[Sequence[Ball | int]]) -> Matrix: ...

    def inverse(self, matrix: Matrix) -> Matrix:
        """Raises `Undecided` unless every matrix in `matrix` is proved invertible. Only for positive matrices."""

    def atoms(self, rows: IntegerRows, scales: Sequence[Ball], transform: IntegerRows, sources: IntegerRows) -> Atoms:
        """Each row must be `transform` times its source, which is a shortcut where the sources are sparse."""

    def products(self, left: IntegerRows, right: IntegerRows) -> list[list[int]]:
        """The exact dot product of each row of `left` with each row of `right`."""

    def rank(self, rows: IntegerRows) -> int:
        """The exact rank."""


def load_backend(name: str, precision: int) -> Arithmetic:
    """Each back end is imported only when it is asked for, so that neither needs the other's library."""
    backend: Arithmetic = import_module(f"{__name__}.{name}_backend").Backend(precision)
    return backend
