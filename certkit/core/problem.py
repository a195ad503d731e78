"""An exact problem: rational vectors a_i with rational weights w_i."""

import math
from array import array
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.core.memory import run_bytes
from proofs_check import problem as form
from proofs_check.parsing import VERSION

Rational = int | Fraction


@dataclass(frozen=True, eq=False)
class Problem:
    """n vectors of length d, with a_ij = (real[i, j] + 1j imag[i, j]) / denominators[j].

    `real` and `imag` hold whole numbers: as signed integers, as float64, or where neither can hold them as Python
    integers. Arithmetic on the first two rounds or overflows, so exact work goes through `exact`. Each column has its
    least denominator, and an imaginary part that is all zero is None, so that equal problems have equal digests.
    """

    real: Array
    imag: Array | None
    denominators: tuple[int, ...]
    weights: tuple[Fraction, ...]
    columns: Array | None = None
    """For a sparse problem, the column of each entry of `real` and `imag`. They increase along each row."""

    @property
    def n(self) -> int:
        return int(self.real.shape[0])

    @property
    def d(self) -> int:
        return len(self.denominators)

    @classmethod
    def from_array(cls, array: Array, weights: Iterable[Rational] | None = None) -> "Problem":
        """Build a problem from a two-dimensional numeric array, taking each float at its exact binary value."""
        if array.ndim != 2 or array.size == 0:
            raise InputError(f"Expected a non-empty array with one vector a row, but its shape is {array.shape}.")
        if not np.isfinite(array).all():
            row, column = np.argwhere(~np.isfinite(array))[0]
            raise InputError(f"Row {row + 1}, column {column + 1} is {array[row, column]}, not a finite number.")
        numerators, denominators = _numerators(np.vstack([array.real, array.imag]) if np.iscomplexobj(array) else array)
        n = len(array)
        exact = (Fraction(1),) * n if weights is None else tuple(map(Fraction, weights))
        if len(exact) != n:
            raise InputError(f"There are {n} vectors but {len(exact)} weights.")
        for row, weight in enumerate(() if weights is None else exact, 1):
            if weight.numerator < 0:
                raise InputError(f"Row {row} has the negative weight {weight}.")
        return cls(numerators[:n], numerators[n:] if numerators[n:].any() else None, denominators, exact)

    @classmethod
    def from_edges(cls, ends: Array, vertices: int, weights: tuple[Fraction, ...]) -> "Problem":
        """A graph. Each row of `ends` is an edge's lesser vertex, which gets +1, and its greater, which gets -1."""
        return cls(np.tile(np.array([1, -1], dtype=np.int8), (len(ends), 1)), None, (1,) * vertices, weights, ends)

    def select(self, labels: Array) -> "Problem":
        """The problem of some vectors alone, with the same numerators. A sparse one keeps only the columns it uses."""
        real, imag = self.real[labels], None if self.imag is None else self.imag[labels]
        weights = tuple(map(self.weights.__getitem__, labels.tolist()))
        if self.columns is None:
            return Problem(real, imag, self.denominators, weights)
        used, columns = np.unique(self.columns[labels], return_inverse=True)
        return Problem(real, imag, tuple(self.denominators[j] for j in used), weights, columns.reshape(real.shape))

    def run_bytes(self, n: int, parts: int) -> int:
        """The peak of a whole run on n vectors like these."""
        sample = self.real[:: 1 + self.n // 100].ravel().tolist() if self.real.dtype == object else [0]
        digits = math.log10(2) * sum(map(int.bit_length, sample)) / len(sample)
        entries, is_complex = None if self.columns is None else self.real.shape[1], self.imag is not None
        return run_bytes(n, self.d, entries_per_row=entries, is_complex=is_complex, digits=digits, parts=parts)

    def dense(self) -> "Problem":
        """The same problem with every column spelled out."""
        if self.columns is None:
            return self

        def spread(entries: Array, columns: Array) -> Array:
            rows = np.zeros((self.n, self.d), dtype=entries.dtype)
            np.put_along_axis(rows, columns, entries, axis=1)
            return rows

        imag = None if self.imag is None else spread(self.imag, self.columns)
        return Problem(spread(self.real, self.columns), imag, self.denominators, self.weights)

    def exact(self) -> "Problem":
        """The same problem, dense and in Python integers, which is slow and large."""
        dense = self.dense()
        imag = None if dense.imag is None else python_integers(dense.imag)
        return Problem(python_integers(dense.real), imag, self.denominators, self.weights)

    @cached_property
    def weight_denominator(self) -> int:
        return math.lcm(*{weight.denominator for weight in self._distinct_weights.values()})

    @cached_property
    def weight_numerators(self) -> list[int]:
        common = self.weight_denominator
        known = {key: w.numerator * (common // w.denominator) for key, w in self._distinct_weights.items()}
        return list(map(known.__getitem__, map(id, self.weights)))

    @property
    def _distinct_weights(self) -> dict[int, Fraction]:
        """By identity: equal weights are mostly one object, and a fraction's methods are slow."""
        return dict(zip(map(id, self.weights), self.weights, strict=True))

    def stated(self) -> form.Problem:
        """The problem as the checker holds it, without its digest."""
        parts = [compact(part) for part in (self.real, self.imag) if part is not None]
        if any(isinstance(part, list) for part in parts):  # Such a problem is written as rows of text, all of it.
            dense = self.dense()
            parts = [compact(part, "") for part in (dense.real, dense.imag) if part is not None]
        columns = None if self.columns is None or isinstance(parts[0], list) else compact(self.columns, "bhiq")
        return form.Problem(
            self.n, parts, self.denominators, self.weight_numerators, self.weight_denominator, "", columns
        )

    @property
    def digest(self) -> str:
        """The SHA-256 that the checker prints for this problem."""
        return form.digest_of(self.stated(), VERSION)


def compact(whole: Array, codes: str = "bhifqd") -> "array[Any] | list[int]":
    """Whole numbers, flattened, in the first of these machine types that holds them all; or else as Python's."""
    flat = whole.ravel()
    least, most = int(flat.min(initial=0)), int(flat.max(initial=0))
    for code in codes:
        reach = np.finfo(code) if code in "fd" else np.iinfo(code)
        if int(reach.min) <= least and most <= int(reach.max):
            pieces = np.array_split(flat, 1 + flat.size // 2**20)
            if code not in "fd" or all(_same(piece, piece.astype(code)) for piece in pieces):
                values: array[Any] = array(code)
                for piece in pieces:
                    values.frombytes((piece.astype(code) + 0).tobytes())  # Adding 0 turns -0.0 into 0.0.
                return values
    return list(map(int, flat.tolist()))


def _same(whole: Array, floats: Array) -> bool:
    return bool((whole == floats).all() if whole.dtype.kind == "f" else (whole == python_integers(floats)).all())


def integer_list(values: Iterable[int]) -> str:
    """Integers as a certificate holds them: in one string, which no JSON tool will round."""
    return " ".join(map(str, values))


def python_integers(whole: Array) -> Array:
    """An array of whole numbers, as Python integers."""
    return np.asarray(np.frompyfunc(int, 1, 1)(whole) if whole.dtype.kind == "f" else whole, dtype=object)


def _numerators(array: Array) -> tuple[Array, tuple[int, ...]]:
    """A real array's whole numbers, and each column's least denominator."""
    if array.dtype.kind in "biu":
        fits = array.dtype.kind != "u" or int(array.max()) < 2**63
        return array.astype(array.dtype if array.dtype.kind == "i" else np.int64 if fits else object), (
            1,
        ) * array.shape[1]
    if array.dtype.itemsize <= 8:
        chunks = np.array_split(array, 1 + array.size // 2**16)
        places = np.max([_binary_places(chunk) for chunk in chunks], axis=0)
        with np.errstate(over="ignore"):
            numerators = np.ldexp(array, places, dtype=np.float64, order="C")
        if np.isfinite(numerators).all():
            return numerators, tuple(1 << count for count in places.tolist())
    columns, denominators = zip(*map(_dyadic_column, array.T), strict=True)
    return np.array(columns, dtype=object).T, denominators


def _binary_places(floats: Array) -> Array:
    """For each column, the most binary digits that an entry has after the point."""
    mantissas, exponents = np.frexp(floats.astype(np.float64))
    bits = (mantissas * 2.0**53).astype(np.int64)
    lowest = np.frexp((bits & -bits).astype(np.float64))[1] - 1
    places: Array = np.where(bits != 0, 53 - exponents - lowest, 0).max(axis=0, initial=0)
    return places


def _dyadic_column(column: Array) -> tuple[list[int], int]:
    values = column if column.dtype.itemsize > 8 else column.tolist()
    ratios = [value.as_integer_ratio() for value in values]
    common = max(denominator for _, denominator in ratios)
    return [numerator * (common // denominator) for numerator, denominator in ratios], common
