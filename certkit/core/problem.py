"""An exact problem: rational vectors a_i with rational weights w_i."""

import hashlib
import json
import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array

Rational = int | Fraction


@dataclass(frozen=True, eq=False)
class Problem:
    """n vectors of length d, with a_ij = (real[i, j] + 1j imag[i, j]) / denominators[j].

    `real` and `imag` hold Python integers. Each column has its least denominator, and an imaginary part that is all
    zero is None, so that equal problems have equal documents.
    """

    real: Array
    imag: Array | None
    denominators: tuple[int, ...]
    weights: tuple[Fraction, ...]

    @property
    def n(self) -> int:
        return int(self.real.shape[0])

    @property
    def d(self) -> int:
        return int(self.real.shape[1])

    @classmethod
    def from_array(cls, array: Array, weights: Iterable[Rational] | None = None) -> "Problem":
        """Build a problem from a two-dimensional numeric array, taking each float at its exact binary value."""
        if array.ndim != 2 or array.size == 0:
            raise InputError(f"Expected a non-empty array with one vector a row, but its shape is {array.shape}.")
        if not np.isfinite(array).all():
            row, column = np.argwhere(~np.isfinite(array))[0]
            raise InputError(f"Row {row + 1}, column {column + 1} is {array[row, column]}, not a finite number.")
        stacked = np.vstack([array.real, array.imag]) if np.iscomplexobj(array) else array
        if stacked.dtype.kind in "biu":
            integers = stacked.astype(np.uint8) if stacked.dtype.kind == "b" else stacked
            numerators, denominators = integers.astype(object), (1,) * array.shape[1]
        else:
            columns, denominators = zip(*map(_dyadic_column, stacked.T), strict=True)
            numerators = np.array(columns, dtype=object).T
        n = len(array)
        exact = (Fraction(1),) * n if weights is None else tuple(map(Fraction, weights))
        if len(exact) != n:
            raise InputError(f"There are {n} vectors but {len(exact)} weights.")
        for row, weight in enumerate(exact, 1):
            if weight.numerator < 0:
                raise InputError(f"Row {row} has the negative weight {weight}.")
        return cls(numerators[:n], numerators[n:] if numerators[n:].any() else None, denominators, exact)

    @cached_property
    def weight_denominator(self) -> int:
        return math.lcm(*{weight.denominator for weight in self.weights})

    @cached_property
    def weight_numerators(self) -> list[int]:
        return [w.numerator * (self.weight_denominator // w.denominator) for w in self.weights]

    @cached_property
    def document(self) -> dict[str, Any]:
        """The `problem` object of a certificate."""
        return {
            "real": [integer_list(row) for row in self.real.tolist()],
            "imag": None if self.imag is None else [integer_list(row) for row in self.imag.tolist()],
            "denominators": integer_list(self.denominators),
            "weights": integer_list(self.weight_numerators),
            "weight_denominator": str(self.weight_denominator),
        }

    @property
    def digest(self) -> str:
        """The SHA-256 that the checker prints for this problem."""
        return hashlib.sha256(json.dumps(self.document, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def integer_list(values: Iterable[int]) -> str:
    """Integers as a certificate holds them: in one string, which no JSON tool will round."""
    return " ".join(map(str, values))


def _dyadic_column(column: Array) -> tuple[list[int], int]:
    values = column if column.dtype.itemsize > 8 else column.tolist()
    ratios = [value.as_integer_ratio() for value in values]
    common = max(denominator for _, denominator in ratios)
    return [numerator * (common // denominator) for numerator, denominator in ratios], common
