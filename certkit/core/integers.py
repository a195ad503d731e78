"""Exact products of arrays of whole numbers, through BLAS.

Each number is cut into limbs so short that sums of their products are exact in floats. Very long numbers go to FLINT.
"""

import numpy as np
from flint import fmpz_mat

from certkit.core.linalg import Array
from certkit.core.problem import python_integers

_LONG = 200
"""Beyond so many bits, limbs cost more than they save."""
_CHUNK = 4096
_GRAM_LIMB = 20
"""4,096 products of two such limbs sum to 2^52 at most."""


def bit_length(whole: Array) -> int:
    """The bits in the largest magnitude."""
    return max(int(whole.max(initial=0)), -int(whole.min(initial=0))).bit_length()


def exponents(whole: Array) -> Array:
    """The bits in each magnitude, or one more."""
    try:
        result: Array = np.frexp(whole.astype(float, copy=False))[1]
    except OverflowError:
        result = np.vectorize(int.bit_length)(whole)
    return result


def floats(whole: Array, powers: Array | int) -> Array:
    """whole 2^powers, even where the numbers alone would overflow."""
    try:
        result: Array = np.ldexp(whole.astype(float, copy=False), powers)
    except OverflowError:
        excess = np.maximum(exponents(whole) - 64, 0)
        result = np.ldexp((whole >> excess.astype(object)).astype(float), powers + excess)
    return result


def exact_product(left: Array, right: Array) -> Array:
    """left @ right, as Python integers."""
    product = fmpz_mat(python_integers(left).tolist()) * fmpz_mat(python_integers(right).tolist())
    return np.array(list(map(int, product.entries())), dtype=object).reshape(len(left), -1)


def exact_gram(rows: Array) -> Array:
    """rows.T @ rows, as Python integers."""
    d, length = rows.shape[1], bit_length(rows)
    total = np.zeros((d, d), dtype=object)
    if length > _LONG:
        return sum((exact_product(chunk.T, chunk) for chunk in _pieces(rows, _CHUNK)), total)
    for batch in _pieces(rows, 64 * _CHUNK):  # So many chunks' sums still fit in 63 bits.
        levels = np.zeros((2 * _count(length, _GRAM_LIMB) - 1, d, d), dtype=np.int64)
        for chunk in _pieces(batch, _CHUNK):
            limbs = _limbs(chunk, length, _GRAM_LIMB)
            for i, high in enumerate(limbs):
                for j, low in enumerate(limbs[: i + 1]):
                    product = (high.T @ low).astype(np.int64)
                    levels[i + j] += product if i == j else product + product.T
        for place, level in enumerate(levels):
            total += level.astype(object) << place * _GRAM_LIMB
    return total


class Multiplier:
    """Multiplies whole rows by one whole matrix. However much cancels, each result is within 5 roundings of exact."""

    def __init__(self, matrix: Array) -> None:
        self._matrix, length = matrix, bit_length(matrix)
        self._width = (48 - len(matrix).bit_length()) // 2  # Sixteen products of limbs sum to 2^52 at most.
        self._limbs = _limbs(matrix, length, self._width) if length <= _LONG else None

    def times(self, rows: Array, powers: Array) -> Array:
        """(rows @ matrix) 2^powers.

        The levels are added from the highest down. That is exact until the sum outgrows 53 bits, and by then the levels
        that remain are too small to cancel it.
        """
        length = bit_length(rows)
        if self._limbs is None or length > _LONG:
            return floats(exact_product(rows, self._matrix), powers)
        left, right = _limbs(rows, length, self._width), self._limbs
        total = np.zeros((len(rows), self._matrix.shape[1]))
        for level in reversed(range(len(left) + len(right) - 1)):
            total *= 2.0**self._width
            total += sum(limb @ right[level - i] for i, limb in enumerate(left) if 0 <= level - i < len(right))
        return floats(total, powers)


def _pieces(rows: Array, size: int) -> list[Array]:
    return [rows[start : start + size] for start in range(0, len(rows), size)]


def _count(length: int, width: int) -> int:
    return max(-(-length // width), 1)


def _limbs(whole: Array, length: int, width: int) -> list[Array]:
    """Floats of magnitude 2^width at most, lowest first, for numbers of `length` bits. Only the last has a sign."""
    rest, limbs = whole.astype(np.int64) if whole.dtype.kind == "i" else whole, []
    for _ in range(_count(length, width) - 1):
        if rest.dtype.kind == "f":
            high = np.floor(rest * 2.0**-width)
            limbs.append(rest - high * 2.0**width)
        else:
            high = rest >> width
            limbs.append((rest & (1 << width) - 1).astype(float))
        rest = high
    return [*limbs, rest.astype(float)]
