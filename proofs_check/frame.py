"""The whitened atoms: A_i is its scale times v_i v_i*, where v_i = T N_i."""

from dataclasses import dataclass

from proofs_check.arithmetic import Balls, Integers, Matrix, Rows
from proofs_check.certificate import Dyadic, Problem
from proofs_check.limits import Limits
from proofs_check.space import Space


@dataclass(frozen=True)
class Atoms:
    space: Space
    rows: Rows
    scales: Balls

    def select(self, indices: Integers, careful: bool = False) -> "Atoms":
        return Atoms(self.space, self.rows.select(indices, careful), self.scales[indices])

    def combine(self, coefficients: Balls, left: Rows | None = None, right: Rows | None = None) -> Matrix:
        """The sum of coefficients[i] A_i. With `left` or `right`, those rows stand for the v_i on that side."""
        return self.space.from_rows((left or self.rows).combine(self.scales * coefficients, right or self.rows))

    def total(self) -> Matrix:
        return self.space.from_rows(self.rows.combine(self.scales, self.rows))

    def probe(self, matrix: Matrix | None) -> Balls:
        """Each Tr(A_i matrix), or each Tr A_i for None."""
        return self.rows.probe(matrix) * self.scales


class Frame:
    """All n atoms, for m > 0."""

    def __init__(self, space: Space, problem: Problem, transform: Dyadic, limits: Limits) -> None:
        arithmetic = space.arithmetic
        rows = arithmetic.rows(problem, transform, limits)
        weights = arithmetic.balls(arithmetic.integers(problem.weights))
        self.atoms = Atoms(space, rows, weights / problem.weight_denominator)
        self.careful = self.atoms.select(arithmetic.integers(range(problem.n)), careful=True)
        self.whole = self.careful.total()
        self.masses = rows.probe(None) * weights
        """Each Tr A_i times the weights' denominator, which enough precision makes exact."""
