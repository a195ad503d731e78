"""Many exact numbers over one denominator, in machine numbers wherever those can hold them."""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from certkit.core.linalg import Array
from certkit.core.problem import Problem, python_integers
from certkit.readers.limits import TOO_LONG, require_bytes, too_many_digits
from certkit.readers.numerals import Ratio
from certkit.readers.options import ReadOptions

_INT64 = 2**63


@dataclass(frozen=True, eq=False)
class Rationals:
    numerators: Array
    """Whole numbers, as signed integers, float64 or Python integers."""
    denominator: int = 1

    @classmethod
    def of_ratios(cls, ratios: Sequence[Ratio], place: str, options: ReadOptions) -> Rationals:
        """In lowest terms. `place` begins the message that refuses numbers which are too long."""
        common = 1
        for denominator in {denominator for _, denominator in ratios}:
            common = math.lcm(common, denominator)
            if common >= TOO_LONG:
                raise too_many_digits(place)
        digits = f"{place}, at {common.bit_length() * math.log10(2):,.0f} digits an entry,"
        require_bytes(len(ratios) * (common.bit_length() // 7), digits, options)
        exact = cls(np.array([p * (common // q) for p, q in ratios], dtype=object), common).reduced()
        if exact.largest >= TOO_LONG:
            raise too_many_digits(place)
        return exact

    @classmethod
    def of_array(cls, values: Array) -> Rationals:
        """Finite machine numbers at their exact values, in lowest terms."""
        if not len(values):
            return cls(np.zeros(0, dtype=np.int64))
        problem = Problem.from_array(values[:, None])
        whole = problem.real[:, 0]
        return cls(whole.astype(np.int64) if whole.dtype.kind == "i" else whole, problem.denominators[0])

    @classmethod
    def ones(cls, count: int) -> Rationals:
        return cls(np.ones(count, dtype=np.int64))

    def __len__(self) -> int:
        return len(self.numerators)

    def __getitem__(self, rows: Array) -> Rationals:
        return Rationals(self.numerators[rows], self.denominator)

    @cached_property
    def largest(self) -> int:
        """The size of the largest numerator."""
        return max(int(self.numerators.max(initial=0)), -int(self.numerators.min(initial=0)))

    def integers(self, room: int = 1) -> Array:
        """The numerators, in a type that holds `room` times the largest of them exactly."""
        if max(self.largest, 1) * room < _INT64:
            return self.numerators.astype(np.int64, copy=False)
        return self.numerators if self.numerators.dtype.kind == "O" else python_integers(self.numerators)

    def reduced(self) -> Rationals:
        """The same numbers in lowest terms."""
        integers, factor = self.integers(), self.denominator
        for start in range(0, len(integers), 4096):
            if factor > 1:
                factor = math.gcd(factor, *integers[start : start + 4096].tolist())
        if factor > 1 and self.largest:
            return Rationals(Rationals(integers // factor).integers(), self.denominator // factor)
        return self if factor == 1 and integers is self.numerators else Rationals(integers, self.denominator // factor)

    def sums(self, groups: Array, count: int) -> Rationals:
        """The total of each of `count` groups."""
        terms = self.integers(int(np.bincount(groups).max(initial=1)))
        totals = np.zeros(count, dtype=terms.dtype)
        np.add.at(totals, groups, terms)
        return Rationals(totals, self.denominator)

    def spread(self, present: Array, fill: Fraction) -> Rationals:
        """These numbers where the mask `present` is set, and `fill` elsewhere, in lowest terms."""
        common = math.lcm(self.denominator, fill.denominator)
        scale, filler = common // self.denominator, int(fill * common)
        own = self.integers(scale) * scale
        whole = np.full(len(present), filler, dtype=own.dtype if abs(filler) < _INT64 else object)
        whole[present] = own
        return Rationals(whole, common).reduced()

    def mean(self) -> Fraction:
        return Fraction(int(self.integers(len(self)).sum()), self.denominator * len(self))

    def fraction(self, index: int) -> Fraction:
        return Fraction(int(self.numerators[index]), self.denominator)

    def fractions(self) -> tuple[Fraction, ...]:
        """Equal numbers share one object."""
        numerators = self.integers().tolist()
        known = {numerator: Fraction(numerator, self.denominator) for numerator in set(numerators)}
        return tuple(map(known.__getitem__, numerators))

    def floats(self) -> Array:
        """The nearest floats. What is too large for a float becomes the largest one."""
        in_floats = self.numerators.dtype.kind == "f" or self.largest <= 2**53
        if in_floats and self.denominator.bit_length() < 1000 and float(self.denominator) == self.denominator:
            return self.numerators.astype(np.float64) / float(self.denominator)
        whole, most = self.integers().astype(object), int(sys.float_info.max) * self.denominator
        if self.largest > most:
            whole = np.array([max(-most, min(most, numerator)) for numerator in whole], dtype=object)
        return np.asarray(whole / self.denominator, dtype=np.float64)
