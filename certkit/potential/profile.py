"""The source profile c, and the scales that one walk keeps fixed."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from certkit.core.linalg import Array


@dataclass(frozen=True)
class Profile:
    """`weight` is u, and theta is `smoothing` delta / sqrt(2m)."""

    name: str
    weight: Fraction
    smoothing: Fraction


PAPER = Profile("paper", Fraction(64), Fraction(1))


def tight(weight: Fraction | float, size: Fraction = Fraction(1)) -> Profile:
    """The profile for atoms whose sum has a norm near `size`^2."""
    return Profile("tight", Fraction(weight), size / 4)


@dataclass(frozen=True)
class Scales:
    """A profile, for n atoms in dimension m whose largest has trace delta^2."""

    profile: Profile
    n: int
    m: int
    delta: float

    @property
    def theta(self) -> float:
        return float(self.profile.smoothing) * self.delta / math.sqrt(2 * self.m)

    @property
    def unit(self) -> float:
        """The natural size of F: delta, for a Parseval frame."""
        return self.delta * min(1.0, 4 * float(self.profile.smoothing))

    @property
    def faintest(self) -> float:
        """The solver adds this, squared, times Tr Z to U, which keeps Z^-1 above it and so within a float's reach."""
        return self.unit / 2**24

    @property
    def rho(self) -> float:
        return 1 / (100 * self.n**2)

    @property
    def beta(self) -> float:
        return self.delta / (100 * self.n)

    @property
    def zeta(self) -> float:
        return self.rho / 160

    def source_weights(self, x: Array) -> Array:
        """c(x)."""
        values: Array = (1 - x) * (1 + x)
        if self.profile.name == "paper":
            values = values + values / (math.hypot(1, self.zeta) + np.hypot(x, self.zeta))
        return float(self.profile.weight) * values

    def slopes(self, x: Array) -> Array:
        """c'(x)."""
        result: Array = self._tent_slopes(x) - 2 * float(self.profile.weight) * x
        return result

    def bends(self, x: Array) -> Array:
        """c''(x)."""
        tent = self.zeta**2 / np.hypot(x, self.zeta) ** 3 if self.profile.name == "paper" else np.zeros_like(x)
        result: Array = -float(self.profile.weight) * (2 + tent)
        return result

    def chord_gaps(self, x: Array, y: Array) -> Array:
        """Bounds on how far c rises above its chord from x to y."""
        length = np.abs(y - x)
        bend = float(self.profile.weight) * length + np.abs(self._tent_slopes(y) - self._tent_slopes(x))
        result: Array = length * bend / 4
        return result

    def _tent_slopes(self, x: Array) -> Array:
        if self.profile.name != "paper":
            return np.zeros_like(x)
        result: Array = -float(self.profile.weight) * x / np.hypot(x, self.zeta)
        return result
