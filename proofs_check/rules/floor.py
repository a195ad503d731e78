"""A lower bound on the discrepancy of every signing."""

from fractions import Fraction

from proofs_check.certificate import Floor
from proofs_check.comparisons import require_at_most
from proofs_check.failures import require
from proofs_check.frame import Atoms
from proofs_check.space import Space

RULE = "floor"


def verify(atoms: Atoms, floor: Floor, eta: Fraction) -> None:
    """Returning proves that no signing of `atoms` has a relative norm below the floor's bound."""
    space, arithmetic, rows, k = atoms.space, atoms.space.arithmetic, atoms.rows, len(floor.diagonal)
    require(k == atoms.count > 0, RULE, f"y must have one entry for each of the {atoms.count} labels that are signed")
    density, integers, count = space.hermitian(floor.density), arithmetic.integers, len(atoms.labels)
    space.require_positive(density, RULE, "S")
    pairs = rows.pairings(rows) * rows.pairings(rows.times(density))
    if space.is_complex:
        turn = space.imaginary_unit
        pairs += rows.pairings(rows.times(turn)) * rows.pairings(rows.times(density * turn))
    first, second = integers(sorted([*range(count)] * count)), integers([*range(count)] * count)
    owners = integers(range(count)) if atoms.owners is None else atoms.owners
    entries = (pairs * atoms.scales[first] * atoms.scales[second]).totals(owners[first] * k + owners[second], k * k)
    diagonal = arithmetic.balls(integers(floor.diagonal)).totals(integers(range(k)) * (k + 1), k * k)
    Space(arithmetic, k, False).require_positive(arithmetic.matrix(entries - diagonal, k), RULE, "J - diag(y)")
    total, square = Fraction(sum(floor.diagonal)), (floor.bound * (1 + eta)) ** 2
    require_at_most(arithmetic, space.trace(density), total, RULE, "(floor (1 + eta))^2 Tr S <= sum y", square)
