"""Matrix identities, each proved on generic entries in a dimension that covers every other."""

from collections.abc import Sequence

import sympy as sp

from proofs_check.lemmas.exact import Expr, nonnegative, vanishes
from proofs_check.lemmas.result import LemmaResult, conclude

PAULI = (
    sp.eye(2),
    sp.Matrix([[0, 1], [1, 0]]),
    sp.Matrix([[0, -sp.I], [sp.I, 0]]),
    sp.Matrix([[1, 0], [0, -1]]),
)


def pauli_kraus(factors: Sequence[Expr] = PAULI, weight: Expr = sp.S.Half) -> LemmaResult:
    signs, block = sp.Matrix(2, 2, sp.symbols("y:4")), sp.Matrix(4, 4, sp.symbols("w:16"))
    atom = sp.Matrix(sp.symbols("v:4")) * sp.Matrix(sp.symbols("vbar:4")).T
    twirl = sum((weight * factor * signs * factor for factor in factors), sp.zeros(2))
    steps = {
        "the factors are Hermitian": all(vanishes(factor - factor.H) for factor in factors),
        f"{weight} sum sigma Y sigma = Tr(Y) I": vanishes(twirl - signs.trace() * sp.eye(2)),
        "A W A = Tr(A W) A": vanishes(atom * block * atom - (atom * block).trace() * atom),
    }
    return conclude(
        "Pauli-Kraus identity",
        f"Tr(B X) B = {weight} sum (sigma (x) A) X (sigma (x) A) for A = v v* and B = I (x) A (lem:kraus)",
        steps,
        "By linearity take X = Y (x) W with W a matrix unit. An entry then involves at most four coordinates of v, "
        "so generic Y, W and v in dimension 4 cover every m.",
    )


def reflection(factor: Expr = 2, shift: int = 1, least_square: Expr = 2) -> LemmaResult:
    """`shift` multiplies sgn(q_1) e_1 in the mirror's normal w."""
    along, across = sp.symbols("along across", positive=True)
    length, first = sp.sqrt(along**2 + across**2), sp.Matrix([1, 0, 0])
    steps: dict[str, bool] = {}
    for sign in (1, -1):
        unit = sp.Matrix([sign * along, across, 0]) / length
        normal = unit + shift * sign * first
        square = normal.dot(normal)
        mirror = sp.eye(3) - factor * normal * normal.T / square
        steps |= {
            f"R^T R = I for sign {sign}": vanishes(mirror.T * mirror - sp.eye(3)),
            f"R e_1 = -s q for sign {sign}": vanishes(mirror * first + sign * unit),
            f"|w|^2 >= {least_square} for sign {sign}": nonnegative(square - least_square),
        }
    return conclude(
        "Householder reflection",
        f"R = I - {factor} w w^T/|w|^2 is orthogonal, sends e_1 to -sgn(q_1) q, and |w|^2 >= {least_square} "
        "(lem:tangentframe)",
        steps,
        "A rotation that fixes e_1 puts q in the first two coordinates, and a third stands for all the others. "
        "The cases q_1 = 0 and q = +-e_1 follow by continuity.",
    )


PROOFS = (pauli_kraus, reflection)
