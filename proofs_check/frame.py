"""The whitened vectors, exactly: the atom of label i is `unit` weights[i] v_i v_i*."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from operator import mul

from proofs_check.arithmetic import Arithmetic, IntegerRows, Matrix
from proofs_check.certificate import Problem, Whitening
from proofs_check.limits import Limits
from proofs_check.space import Space, realified

_CHUNK = 4096


@dataclass(frozen=True)
class Frame:
    rows: list[list[int]]
    """v_i = T N_i: real parts, then any imaginary parts."""
    transform: list[list[int]]
    sources: list[list[int]]
    """T and the N_i, in the same real form."""
    weights: list[int]
    unit: Fraction
    masses: list[Fraction]
    """Tr A_i."""

    def combine(self, space: Space, coefficients: Mapping[int, Fraction | int]) -> Matrix:
        """The sum of coefficients[i] A_i, from exact integer products."""
        arithmetic = space.arithmetic
        common = math.lcm(*{value.denominator for value in coefficients.values()})
        terms = [(self.rows[i], int(value * common) * self.weights[i]) for i, value in coefficients.items() if value]
        total = space.identity * 0
        for start in range(0, len(terms), _CHUNK):
            rows, factors = zip(*terms[start : start + _CHUNK], strict=True)
            columns = [list(column) for column in zip(*rows, strict=True)]
            scaled = [list(map(mul, column, factors)) for column in columns]
            total += arithmetic.matrix(arithmetic.products(scaled, columns))
        return space.from_rows(total * arithmetic.ball(self.unit / common))


def longest(values: Iterable[int]) -> int:
    """The bits in the longest of some integers."""
    return max(map(int.bit_length, values), default=0)


def admit_products(rows: IntegerRows, bits: int, limits: Limits) -> None:
    """FLINT may multiply modulo many primes at once, and then every entry takes as much room as the longest."""
    limits.admit("memory", len(rows) * len(rows[0]) * bits // 3, "the size of the exact products")


def whiten(problem: Problem, whitening: Whitening, arithmetic: Arithmetic, limits: Limits) -> Frame:
    stored, m, d = whitening.matrix, whitening.rank, problem.dimension
    transform = [stored.real[i * d : (i + 1) * d] for i in range(m)]
    if stored.imag is not None:
        transform = realified(transform, [stored.imag[i * d : (i + 1) * d] for i in range(m)])
    bits = longest(chain(*problem.rows)) + longest(chain(*transform))
    mass_bits = 2 * (bits + abs(stored.exponent)) + longest(problem.weights) + problem.weight_denominator.bit_length()
    entries = (len(problem.rows) + 8 * len(transform)) * (len(transform) + 2)
    limits.admit("memory", entries * (100 + mass_bits // 4), "the size of the whitened vectors")
    admit_products(problem.rows, bits, limits)
    rows = arithmetic.products(problem.rows, transform) if m else [[] for _ in problem.rows]
    unit = Fraction(4) ** stored.exponent / problem.weight_denominator
    masses = [unit * (weight * sum(map(mul, row, row))) for row, weight in zip(rows, problem.weights, strict=True)]
    return Frame(rows, transform, problem.rows, problem.weights, unit, masses)
