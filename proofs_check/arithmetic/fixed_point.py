"""Sums and traces of many atoms, by exact products of short integers and one bound on what the rounding lost.

Each row is scaled until its largest entry is `size` and rounded to the nearest integers. An entry then moves by 1/2 at
most and stays within `size`, so a product of two entries moves by `size` at most and stays within `size`^2.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import arb, arb_mat, fmpz_mat

from proofs_check.arithmetic import IntegerRows
from proofs_check.arithmetic.factored import FactoredAtoms
from proofs_check.failures import Undecided


@dataclass(frozen=True)
class FixedPointAtoms:
    exact: Sequence[tuple[Sequence[int], Any]]
    """Each row and its scale, as they were given."""
    rounded: Sequence[tuple[list[int], Any]]
    width: int
    size: int

    @classmethod
    def rounding(cls, rows: IntegerRows, scales: Sequence[Any], width: int, precision: int) -> "FixedPointAtoms":
        """At 128 bits, the rows keep 30 bits, so that a row times a coefficient fits a machine word."""
        size, rounded = 1 << max(precision // 4 - 4, precision - 400, 30), []
        for row, scale in zip(rows, scales, strict=True):
            top = max(map(abs, row))
            entries = [(2 * size * entry + top) // (2 * top) for entry in row] if top else list(row)
            rounded.append((entries, scale * (top * top) / (size * size)))
        return cls(list(zip(rows, scales, strict=True)), rounded, width, size)

    def select(self, indices: Sequence[int]) -> "FixedPointAtoms | FactoredAtoms":
        if len(indices) == len(self.exact) and list(indices) == list(range(len(indices))):
            return self
        exact = [self.exact[index] for index in indices]
        if len(exact) <= 2 * self.width:
            return FactoredAtoms.of_few([row for row, _ in exact], [scale for _, scale in exact], self.width)
        return FixedPointAtoms(exact, [self.rounded[index] for index in indices], self.width, self.size)

    @cached_property
    def _blocks(self) -> list[tuple[int, Any, Any]]:
        height = 32 + self.width // 4
        starts = range(0, len(self.rounded), height)
        blocks = [fmpz_mat([row for row, _ in self.rounded[start : start + height]]) for start in starts]
        return [(start, block, block.transpose()) for start, block in zip(starts, blocks, strict=True)]

    def combine(self, coefficients: Sequence[Any]) -> Any:
        scaled = [coefficient * scale for coefficient, (_, scale) in zip(coefficients, self.rounded, strict=True)]
        integers, unit, error = self._round(arb_mat(1, len(scaled), scaled), self.size)
        total = fmpz_mat(self.width, self.width)
        for start, block, transposed in self._blocks:
            diagonal = fmpz_mat(block.nrows(), block.nrows())
            for index in range(block.nrows()):
                diagonal[index, index] = integers[start + index]
            total += transposed * (diagonal * block)
        ones = arb_mat(self.width, 1, [1] * self.width)
        return (arb_mat(total) + ones * error * ones.transpose()) * unit

    def probe(self, matrix: Any) -> list[Any]:
        integers, unit, error = self._round(arb_mat([matrix.entries()]), self.size << 24)
        factor = fmpz_mat(self.width, self.width, integers)
        forms = []
        for _, block, transposed in self._blocks:
            product = block * factor * transposed
            forms += [product[index, index] for index in range(block.nrows())]
        return [(error + form) * unit * scale for form, (_, scale) in zip(forms, self.rounded, strict=True)]

    def _round(self, values: Any, longest: int) -> tuple[list[Any], Any, Any]:
        """Integers, a unit, and a ball E around 0, for a matrix of one row. If p_j are products of two entries of a
        row and p'_j those of the rounded row, the sum of values[j] p_j lies in unit (E + the sum of integers[j] p'_j).
        """
        count, square = values.ncols(), (values * values.transpose()).trace().abs_upper()
        if not square.is_finite():
            raise Undecided("arithmetic", "a ball is not finite")
        unit = arb(1) if square.is_zero() else ((square / count).sqrt() / longest).mid()  # Any unit is sound.
        scaled = values / unit
        integers = [value.floor().mid().unique_fmpz() for value in scaled.mid().entries()]
        kept = arb_mat(fmpz_mat(1, count, integers))
        lost, total = (((row * row.transpose()).trace() * count).abs_upper().sqrt() for row in (scaled - kept, kept))
        return integers, unit, arb(0, ((lost * self.size + total) * self.size).abs_upper())
