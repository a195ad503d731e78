"""Assemble exact numbers into a problem, within the limits on digits and memory."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.core.problem import Problem
from certkit.readers.limits import MAX_DIGITS, TOO_LONG, require_run, too_many_digits
from certkit.readers.numerals import Ratio
from certkit.readers.options import ReadOptions

_DIGITS_PER_BIT = math.log10(2)


@dataclass(frozen=True)
class Coordinate:
    """One column of a problem, before it is put over a common denominator."""

    name: str
    real: Sequence[Ratio]
    imag: Sequence[Ratio] | None = None


def problem_of_coordinates(coordinates: Sequence[Coordinate], options: ReadOptions) -> Problem:
    n, d = len(coordinates[0].real), len(coordinates)
    stacks = [[*column.real, *(column.imag or ())] for column in coordinates]
    places = [f"The column {column.name!r:.60}" for column in coordinates]
    commons = [_common_denominator({q for _, q in stack}, place) for stack, place in zip(stacks, places, strict=True)]
    require_run(n, d, options, _DIGITS_PER_BIT * sum(common.bit_length() for common in commons) / d)
    entries = np.zeros((2 * n if any(column.imag for column in coordinates) else n, d), dtype=object)
    denominators = []
    for index, (stack, common, place) in enumerate(zip(stacks, commons, places, strict=True)):
        numerators = [p * (common // q) for p, q in stack]
        if (factor := math.gcd(common, *numerators)) > 1:
            numerators = [p // factor for p in numerators]
        if max(map(abs, numerators)) >= TOO_LONG:
            raise too_many_digits(place)
        entries[: len(stack), index] = np.array(numerators, dtype=object)
        denominators.append(common // factor)
    return Problem(entries[:n], entries[n:] if entries[n:].any() else None, tuple(denominators), (Fraction(1),) * n)


def problem_of_array(array: Array, options: ReadOptions) -> Problem:
    require_run(array.shape[0], array.shape[1], options)
    if array.dtype.kind in "fc":
        require_finite(array.T if options.transpose else array)
        exponents = np.frexp(np.vstack([array.real, array.imag]) if array.dtype.kind == "c" else array)[1]
        bits = exponents.max(axis=0, initial=0) - exponents.min(axis=0, initial=0) + np.finfo(array.dtype).nmant + 2
        if bits.max() * _DIGITS_PER_BIT >= MAX_DIGITS - 1:
            raise too_many_digits(f"Column {bits.argmax() + 1}")
        require_run(array.shape[0], array.shape[1], options, bits.mean() * _DIGITS_PER_BIT)
    return Problem.from_array(array)


def require_finite(array: Array) -> None:
    if not np.isfinite(array).all():
        row, column = np.argwhere(~np.isfinite(array))[0]
        raise InputError(f"Row {row + 1}, column {column + 1} is {array[row, column]}, not a finite number.")


def require_short_weights(weights: Sequence[Fraction]) -> None:
    """Refuse weights that are too long over their common denominator."""
    place = "The list of weights"
    if max(weights) * _common_denominator({weight.denominator for weight in weights}, place) >= TOO_LONG:
        raise too_many_digits(place)


def exact_sum(terms: Sequence[Fraction], place: str) -> Fraction:
    """The sum, refused before its denominator can grow without bound."""
    if len(terms) == 1:
        return terms[0]
    common = _common_denominator({term.denominator for term in terms}, place)
    return Fraction(sum(term.numerator * (common // term.denominator) for term in terms), common)


def _common_denominator(denominators: Iterable[int], place: str) -> int:
    common = 1
    for denominator in denominators:
        common = math.lcm(common, denominator)
        if common >= TOO_LONG:
            raise too_many_digits(place)
    return common
