"""The whitened atoms: A_i is its scale times v_i v_i*, where v_i = T N_i."""

from dataclasses import dataclass, replace
from fractions import Fraction

from proofs_check.arithmetic import Balls, Integers, Matrix, Rows
from proofs_check.certificate import Certificate
from proofs_check.limits import Limits
from proofs_check.space import Space


@dataclass(frozen=True)
class Atoms:
    """`count` atoms. Each is one vector's, or with `owners` the sum of the vectors that it owns, which may be none."""

    space: Space
    rows: Rows
    scales: Balls
    labels: Integers
    """Where each vector stands in the problem."""
    count: int
    owners: Integers | None = None

    def select(self, indices: Integers, careful: bool = False) -> "Atoms":
        count, owners = len(indices), None
        if self.owners is not None:
            places = self.space.arithmetic.integers([-1] * self.count)
            places[indices] = self.space.arithmetic.integers(range(count))
            indices = places[self.owners].above(-1)
            owners = places[self.owners][indices]
        rows = self.rows.select(indices, careful)
        return Atoms(self.space, rows, self.scales[indices], self.labels[indices], count, owners)

    def combine(self, coefficients: Balls, left: Rows | None = None, right: Rows | None = None) -> Matrix:
        """The sum of coefficients[i] A_i. With `left` or `right`, those rows stand for the v_i on that side."""
        factors = self.scales * (coefficients if self.owners is None else coefficients[self.owners])
        return self.space.from_rows((left or self.rows).combine(factors, right or self.rows))

    def total(self) -> Matrix:
        return self.space.from_rows(self.rows.combine(self.scales, self.rows))

    def probe(self, matrix: Matrix | None) -> Balls:
        """Each Tr(A_i matrix), or each Tr A_i for None."""
        traces = self.rows.probe(matrix) * self.scales
        return traces if self.owners is None else traces.totals(self.owners, self.count)


class Frame:
    """All n atoms, for m > 0."""

    def __init__(self, space: Space, certificate: Certificate, limits: Limits) -> None:
        arithmetic, problem, together = space.arithmetic, certificate.problem, certificate.constraints.together
        rows, labels = (
            arithmetic.rows(problem, certificate.whitening.matrix, limits),
            arithmetic.integers(range(problem.n)),
        )
        weights, self.denominator = arithmetic.balls(arithmetic.integers(problem.weights)), problem.weight_denominator
        self.walking = Atoms(space, rows, weights / self.denominator, labels, problem.n)
        """The walks' atoms, by label: a cluster's is its leader's, and leaves out the vectors above `rest_above`."""
        self.atoms = self.clusters = self.walking.select(labels, careful=True)
        self.whole = self.atoms.total()
        self.masses = rows.probe(None) * weights
        """Each Tr A_i times the weights' denominator, which enough precision makes exact."""
        self.aside = self.heavier(certificate.claims.rest_above)
        if together is not None or self.aside:
            leaders, marks = labels if together is None else arithmetic.integers(together), labels * 0 + 1
            marks[self.aside] *= 0
            self.clusters = replace(self.atoms, owners=leaders)
            self.walking = replace(self.walking.select(rest := marks.above(0)), count=problem.n, owners=leaders[rest])

    def heavier(self, threshold: Fraction | None) -> Integers:
        """The labels whose Tr A_i exceeds a threshold, if there is one."""
        on = self.atoms.space.arithmetic
        return on.integers([]) if threshold is None else on.exceeding(self.masses, threshold * self.denominator)
