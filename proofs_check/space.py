"""Hermitian m x m matrices of balls, real or complex, and the proof that one is positive."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain

from proofs_check.arithmetic import Arithmetic, Ball, Integers, Matrix
from proofs_check.certificate import Dyadic
from proofs_check.comparisons import shown
from proofs_check.failures import Rejected, Undecided
from proofs_check.problem import realified


@dataclass(frozen=True)
class Space:
    arithmetic: Arithmetic
    m: int
    is_complex: bool

    @property
    def width(self) -> int:
        return 2 * self.m if self.is_complex else self.m

    @cached_property
    def identity(self) -> Matrix:
        on, width = self.arithmetic, self.width
        ones = on.integers([1] * width).totals(on.integers(range(0, width**2, width + 1)), width**2)
        return on.matrix(on.balls(ones), width)

    @cached_property
    def imaginary_unit(self) -> Matrix:
        return self.matrix(realified(_diagonal(self.m, 0), _diagonal(self.m, 1)))

    @cached_property
    def _layout(self) -> tuple[Integers, Integers]:
        """For each entry: its place, from 1, among a stored matrix's real and then imaginary entries; and its sign."""
        m, lower = self.m, [(i, j) for i in range(self.m) for j in range(i)]
        places = [[1 + max(i, j) * (max(i, j) + 1) // 2 + min(i, j) for j in range(m)] for i in range(m)]
        imag = _diagonal(m, 0)
        for place, (i, j) in enumerate(lower, 1 + len(lower) + m):
            imag[i][j], imag[j][i] = place, -place
        signed = self.arithmetic.integers(list(chain(*(realified(places, imag) if self.is_complex else places))))
        return abs(signed), self.arithmetic.integers([(place > 0) - (place < 0) for place in signed.tolist()])

    def matrix(self, rows: list[list[int]]) -> Matrix:
        return self.arithmetic.matrix(self.arithmetic.balls(self.arithmetic.integers(list(chain(*rows)))), len(rows[0]))

    def trace(self, matrix: Matrix) -> Ball:
        return matrix.trace() / (self.width // self.m)

    def inner(self, left: Matrix, right: Matrix) -> Ball:
        """Re Tr(left* right)."""
        return self.arithmetic.inner(left, right) / (self.width // self.m)

    def from_rows(self, outer: Matrix) -> Matrix:
        """A sum of k v v*, from the sum of k r r^T, where r lists the real and then the imaginary parts of v."""
        return outer - self.imaginary_unit * outer * self.imaginary_unit if self.is_complex else outer

    def root(self, square: Ball) -> Ball:
        """The square root of a number, or of the largest of several, that is known not to be negative."""
        ends = (end if end > 0 else 0 for end in self.arithmetic.ends(square))
        lower, upper = (self.arithmetic.sqrt(self.arithmetic.ball(end)) for end in ends)
        return lower + (upper - lower) * self.arithmetic.zero_to_one

    def hermitian(self, stored: Dyadic) -> Matrix:
        arithmetic, (places, signs) = self.arithmetic, self._layout
        entries = arithmetic.balls(arithmetic.integers([0, *stored.real, *(stored.imag or ())])[places] * signs)
        return arithmetic.matrix(entries, self.width) * arithmetic.ball(Fraction(2) ** stored.exponent)

    def nearby(self, matrix: Matrix) -> Matrix:
        """Encloses one exactly Hermitian matrix near `matrix`."""
        near = self.arithmetic.midpoint(matrix)
        return self.from_rows(near + near.transpose()) * self.arithmetic.ball(Fraction(self.m, 2 * self.width))

    def require_positive(self, matrix: Matrix, rule: str, name: str) -> tuple[Matrix, Ball]:
        """Encloses one Y > 0 and a gap, with Y <= Q <= Y + gap I for every Hermitian Q within `matrix`."""
        arithmetic, centre = self.arithmetic, self.nearby(matrix)
        radius = arithmetic.ball(arithmetic.norm(matrix - centre))
        floor = centre - self.identity * radius
        if arithmetic.doubt(floor) is None:
            return floor, radius * 2
        value = arithmetic.doubt(centre + self.identity * radius)
        if value is not None and (upper := arithmetic.ends(value)[1]) <= 0:
            raise Rejected(rule, f"{name} > 0 fails: in one direction it is {shown(upper)} or less")
        raise Undecided(rule, f"{name} > 0 is too close to call")


def _diagonal(size: int, value: int) -> list[list[int]]:
    return [[value * (i == j) for j in range(size)] for i in range(size)]
