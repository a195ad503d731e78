"""One walk's atoms, scales and source profile, as balls. docs/proof.md defines them under "The potential"."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from proofs_check.arithmetic import Atoms, Ball, Matrix
from proofs_check.certificate import Walk
from proofs_check.frame import Frame
from proofs_check.space import Space

SIDES = {"+": 1, "-": -1}


@dataclass(frozen=True)
class Point:
    """A position in the cube."""

    space: Space
    live: list[int]
    atoms: Atoms
    """The live atoms."""
    centre: Matrix
    """H(x)."""
    source_weights: list[Ball]
    """c(x_i), for the live labels."""

    def combine(self, *factors: Sequence[Ball]) -> Matrix:
        """The sum over the live labels of A_i times the product of each list's entry."""
        products = factors[0]
        for more in factors[1:]:
            products = [left * right for left, right in zip(products, more, strict=True)]
        return self.space.from_rows(self.atoms.combine(products))


class Potential:
    """The methods that take a coordinate take its numerator over the walk's denominator."""

    def __init__(self, space: Space, frame: Frame, walk: Walk, multiplicities: Sequence[Fraction]) -> None:
        ball, sqrt, k = space.arithmetic.ball, space.arithmetic.sqrt, len(walk.labels)
        pairs = list(zip(walk.labels, multiplicities, strict=True))
        masses = [frame.masses[label] * times for label, times in pairs]
        unit = ball(frame.unit)
        scales = [unit * ball(times) * frame.weights[label] for label, times in pairs]
        self.space, self.arithmetic, self.walk = space, space.arithmetic, walk
        rows, sources = ([listed[label] for label in walk.labels] for listed in (frame.rows, frame.sources))
        self.atoms = space.arithmetic.atoms(rows, scales, frame.transform, sources)
        self.masses = [ball(mass) for mass in masses]
        delta = sqrt(ball(max(masses)))  # These are exact fractions.
        self.theta = delta * ball(walk.profile.smoothing) / sqrt(ball(2 * space.m))
        self.beta = delta / (100 * k)
        self.rho = Fraction(1, 100 * k * k)
        self.outward_length = self.rho / 16
        self.weight = ball(walk.profile.weight)
        self.spacing = ball(Fraction(1, walk.denominator))
        self.has_tent = walk.profile.name == "paper"
        self._zeta_squared = ball((self.outward_length / 10) ** 2)
        self._tent_height = sqrt(self._zeta_squared + 1)
        self._zero, self._sqrt = ball(0), sqrt

    def point(self, x: list[int]) -> Point:
        live = [i for i, value in enumerate(x) if abs(value) < self.walk.denominator]
        bias = self.arithmetic.ball(self.walk.bias)
        centre = self.space.from_rows(self.atoms.combine([self.spacing * value - bias for value in x]))
        return Point(self.space, live, self.atoms.select(live), centre, [self.source_weight(x[i]) for i in live])

    def source_weight(self, numerator: int) -> Ball:
        """c(z), which is exactly 0 on a face."""
        if abs(numerator) == self.walk.denominator:
            return self._zero
        z = self.spacing * numerator
        parabola = -z * z + 1
        return self.weight * (parabola + self._tent_height - self._smooth_abs(z) if self.has_tent else parabola)

    def tent_slope(self, numerator: int) -> Ball:
        """t'(z)."""
        z = self.spacing * numerator
        return -self.weight * z / self._smooth_abs(z) if self.has_tent else self._zero

    def slope(self, numerator: int) -> Ball:
        """c'(z)."""
        return self.tent_slope(numerator) - self.weight * self.spacing * (2 * numerator)

    def least_bend(self, radius: Ball) -> Ball:
        """kappa: half the least value of -c'' on |z| <= radius."""
        if not self.has_tent:
            return self.weight
        root = self._smooth_abs(radius)
        return self.weight + self.weight * self._zeta_squared / (root * root * root * 2)

    def _smooth_abs(self, z: Ball) -> Ball:
        return self._sqrt(z * z + self._zeta_squared)
