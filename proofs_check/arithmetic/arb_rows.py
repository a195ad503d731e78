"""Sums over many long rows by FLINT's exact products of short integers, which are far quicker than Arb's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, cast

from flint import arb, arb_mat, ctx, fmpz_mat

from proofs_check.arithmetic.lists import Vector
from proofs_check.failures import Undecided
from proofs_check.problem import chunks

_HEIGHT = 32


class Rounded(NamedTuple):
    """Each of some numbers is `unit` times a number within `miss` of its integer, whose size is `size` at most."""

    integers: list[Any]
    unit: Any
    miss: Any
    size: Any


def rounded(values: Sequence[Any]) -> Rounded:
    """To half the working precision, so that at 128 bits an integer fits a word. The unit is 0 only if all are."""
    unit = (max(map(arb.abs_upper, values)) / 2 ** (ctx.prec // 2 - 4)).mid()
    scaled = (arb_mat([values]) / (1 if unit.is_zero() else unit)).entries()
    if not all(map(arb.is_finite, scaled)):
        raise Undecided("arithmetic", "a ball is not finite")
    integers = [value.mid().floor().unique_fmpz() for value in scaled]
    return Rounded(integers, unit, (1 + max(map(arb.rad, scaled))).abs_upper(), max(map(abs, integers)))


@dataclass(frozen=True)
class RoundedRows:
    row: Callable[[int], Rounded]
    labels: Sequence[int]

    def select(self, indices: Vector) -> "RoundedRows":
        return RoundedRows(self.row, [self.labels[index] for index in indices.items])

    def combine(self, coefficients: Vector) -> Any:
        factors, width = rounded((coefficients * self._squares).items), self._blocks[0].ncols()
        total, ones = fmpz_mat(width, width), arb_mat(width, 1, [1] * width)
        for block, integers in zip(self._blocks, chunks(factors.integers, _HEIGHT), strict=True):
            diagonal = fmpz_mat(len(integers), len(integers))
            for index, integer in enumerate(integers):
                diagonal[index, index] = integer
            total += block.transpose() * (diagonal * block)
        return (arb_mat(total) + ones * self._error(factors) * ones.transpose()) * factors.unit

    def probe(self, matrix: Any) -> Vector:
        entries = rounded(matrix.entries())
        middle, error = fmpz_mat(matrix.nrows(), matrix.ncols(), entries.integers), self._error(entries)
        products = (block * middle * block.transpose() for block in self._blocks)
        forms = Vector([error + product[index, index] for product in products for index in range(product.nrows())])
        return cast(Vector, forms * self._squares * entries.unit)

    @cached_property
    def _blocks(self) -> list[Any]:
        return [fmpz_mat([self.row(label).integers for label in part]) for part in chunks(self.labels, _HEIGHT)]

    @cached_property
    def _squares(self) -> Vector:
        return Vector([row.unit * row.unit for row in map(self.row, self.labels)])

    @cached_property
    def _worst(self) -> tuple[Any, Any]:
        return max(self.row(label).size for label in self.labels), max(self.row(label).miss for label in self.labels)

    def _error(self, factors: Rounded) -> Any:
        """Contains what rounding changes in a sum over `factors`, each times two entries of a row."""
        size, miss = self._worst
        term = (size + miss) * (size + miss) * factors.miss + (2 * size + miss) * miss * factors.size
        return arb(0, (term * len(factors.integers)).abs_upper())
