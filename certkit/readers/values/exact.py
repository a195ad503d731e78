"""Assemble exact numbers into a problem, within the limits on digits and memory."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.core.problem import Problem, python_integers
from certkit.readers.limits import MAX_DIGITS, TOO_LONG, require_cells, require_vectors, too_many_digits
from certkit.readers.numerals import Ratio
from certkit.readers.options import ReadOptions
from certkit.readers.values.rationals import Rationals

_DIGITS_PER_BIT = math.log10(2)


@dataclass(frozen=True, eq=False)
class Coordinate:
    """One column of a problem, in lowest terms."""

    name: str
    values: Rationals
    """The n real parts, and then the n imaginary parts if there are any."""

    @classmethod
    def of_ratios(cls, name: str, real: Sequence[Ratio], imag: Sequence[Ratio], options: ReadOptions) -> "Coordinate":
        parts = [*real, *imag] if any(part for part, _ in imag) else real
        return cls(name, Rationals.of_ratios(parts, f"The column {name!r:.60}", options))


def gathered(coordinates: Iterable[Coordinate], n: int, options: ReadOptions) -> list[Coordinate]:
    """A list of the coordinates, refused as soon as those that are made so far take too much memory."""
    made, entry_bytes = [], 0.0
    for coordinate in coordinates:
        made.append(coordinate)
        values = coordinate.values
        if values.largest >= TOO_LONG or values.denominator >= TOO_LONG:
            raise too_many_digits(f"The column {coordinate.name!r:.60}")
        objects = 52 + values.largest.bit_length() / 7.5 if values.numerators.dtype.kind == "O" else 0
        entry_bytes += (8 + values.numerators.itemsize + objects) * len(values) / n
        require_vectors(n, len(made), entry_bytes / len(made), options)
    return made


def problem_of_coordinates(coordinates: Sequence[Coordinate], n: int) -> Problem:
    columns = [coordinate.values for coordinate in coordinates]
    dtype: type = object
    if all(column.largest < 2**63 for column in columns):
        dtype = np.int64
    elif all(column.numerators.dtype.kind == "f" or column.largest <= 2**53 for column in columns):
        dtype = np.float64
    entries: Array = np.zeros((max(map(len, columns)), len(columns)), dtype=dtype)
    for index, column in enumerate(columns):
        entries[: len(column), index] = python_integers(column.numerators) if dtype is object else column.numerators
    denominators = tuple(column.denominator for column in columns)
    return Problem(entries[:n], entries[n:] if len(entries) > n else None, denominators, (Fraction(1),) * n)


def problem_of_array(array: Array, options: ReadOptions) -> Problem:
    if array.dtype.kind in "fc":
        require_finite(array.T if options.transpose else array)
    if array.dtype.kind in "fc" and np.finfo(array.dtype).bits > 64:
        require_cells(array.size, options)
        exponents = np.frexp(np.vstack([array.real, array.imag]) if array.dtype.kind == "c" else array)[1]
        bits = exponents.max(axis=0, initial=0) - exponents.min(axis=0, initial=0) + np.finfo(array.dtype).nmant + 2
        if bits.max() * _DIGITS_PER_BIT >= MAX_DIGITS - 1:
            raise too_many_digits(f"Column {bits.argmax() + 1}")
    return Problem.from_array(array)


def require_finite(array: Array) -> None:
    if not np.isfinite(array).all():
        row, column = np.argwhere(~np.isfinite(array))[0]
        raise InputError(f"Row {row + 1}, column {column + 1} is {array[row, column]}, not a finite number.")


def require_short_weights(weights: Rationals) -> None:
    """Refuse weights that are too long over their common denominator."""
    if max(weights.largest, weights.denominator) >= TOO_LONG:
        raise too_many_digits("The list of weights")
