"""One walk's atoms, scales and source profile, as balls. docs/proof.md defines them under "The potential"."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from proofs_check.arithmetic import Balls, Integers, Matrix
from proofs_check.certificate import Walk
from proofs_check.frame import Atoms
from proofs_check.rules.rounds import Multiplicities

SIDES = {"+": 1, "-": -1}


@dataclass(frozen=True)
class Point:
    """A position in the cube. `x`, `atoms` and `source_weights` are for the `live` labels alone."""

    live: Integers
    x: Integers
    atoms: Atoms
    centre: Matrix
    """H(x)."""
    source_weights: Balls
    """c(x_i)."""
    careful: bool
    """Whether to take the slower of two equal formulas, which cancels less."""


class Potential:
    """The methods that take coordinates take their numerators over the walk's denominator."""

    def __init__(self, atoms: Atoms, walk: Walk, multiplicities: Multiplicities) -> None:
        space, arithmetic, k = atoms.space, atoms.space.arithmetic, len(walk.labels)
        self.space, self.arithmetic, self.walk, ball = space, arithmetic, walk, arithmetic.ball
        self.atoms = atoms
        if multiplicities:
            numerators, denominators = (arithmetic.balls(arithmetic.integers(part)) for part in multiplicities)
            self.atoms = replace(self.atoms, scales=self.atoms.scales * numerators / denominators)
        self.masses = self.atoms.probe(None)
        delta = space.root(self.masses)
        self.theta = delta * ball(walk.profile.smoothing) / arithmetic.sqrt(ball(2 * space.m))
        self.beta = delta / (100 * k)
        self.rho = Fraction(1, 100 * k * k)
        self.outward_length = self.rho / 16
        self.weight = ball(walk.profile.weight)
        self.has_tent = walk.profile.name == "paper"
        self._zeta_squared = ball((self.outward_length / 10) ** 2)

    def point(self, position: Sequence[int], careful: bool = False) -> Point:
        x = self.arithmetic.integers(position)
        live = (abs(x) * -1).above(-self.walk.denominator)
        centre = self.atoms.combine(self.scaled(x) - self.arithmetic.ball(self.walk.bias))
        return Point(live, x[live], self.atoms.select(live, careful), centre, self.source_weights(x[live]), careful)

    def scaled(self, x: Integers) -> Balls:
        return self.arithmetic.balls(x) / self.walk.denominator

    def source_weights(self, x: Integers) -> Balls:
        """c(z), in a form that does not cancel near a face."""
        face = self.walk.denominator
        parabola = self.scaled(x * -1 + face) * self.scaled(x + face) * self.weight
        if not self.has_tent:
            return parabola
        return parabola + parabola / (self._smooth_abs(self.scaled(x)) + self.arithmetic.sqrt(self._zeta_squared + 1))

    def tent_slopes(self, x: Integers) -> Balls:
        """t'(z)."""
        z = self.scaled(x * -1)
        return z * self.weight / self._smooth_abs(z) if self.has_tent else z * 0

    def slopes(self, x: Integers) -> Balls:
        """c'(z)."""
        return self.tent_slopes(x) - self.scaled(x * 2) * self.weight

    def least_bends(self, radii: Balls) -> Balls:
        """kappa: half the least value of -c'' on |z| <= radius."""
        roots, ones = self._smooth_abs(radii), radii * 0 + 1
        return (ones + ones * self._zeta_squared / (roots * roots * roots * 2) if self.has_tent else ones) * self.weight

    def _smooth_abs(self, z: Balls) -> Balls:
        return self.arithmetic.sqrt(z * z + self._zeta_squared)
