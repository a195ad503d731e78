"""The whitening matrix nearly orthonormalises the vectors, and loses no direction."""

from itertools import chain

from proofs_check.arithmetic import Arithmetic, Matrix
from proofs_check.certificate import Problem, Whitening
from proofs_check.comparisons import require_at_most, shown
from proofs_check.failures import require
from proofs_check.frame import admit_products, longest
from proofs_check.limits import Limits
from proofs_check.space import Space, realified

RULE = "whitening"


def verify_range(whitening: Whitening) -> None:
    require(0 <= whitening.error < 1, RULE, f"0 <= eta < 1 fails: eta is {shown(whitening.error)}")


def verify_error(space: Space, whitening: Whitening, whole: Matrix) -> None:
    """Returning proves that `whole`, the sum of all atoms, is within eta of the identity."""
    excess = whole - space.identity
    require_at_most(space.arithmetic, space.trace(excess * excess), whitening.error**2, RULE, "|TGT* - I|_F^2 <= eta^2")


def verify_rank(arithmetic: Arithmetic, problem: Problem, m: int, limits: Limits) -> None:
    """Returning proves that G has rank m at most."""
    d = problem.dimension
    rows = [row for row, weight in zip(problem.rows, problem.weights, strict=True) if weight > 0]
    if len(rows) <= m or d <= m:
        return
    if problem.is_complex:
        rows = realified([row[:d] for row in rows], [row[d:] for row in rows])
    if len(rows) > len(rows[0]):
        rows = [list(column) for column in zip(*rows, strict=True)]
    bits = 2 * longest(chain(*rows)) + len(rows[0]).bit_length()
    limits.admit("memory", len(rows) ** 3 * bits // 16, "the size of the exact elimination")
    admit_products(rows, bits, limits)
    rank = arithmetic.rank(arithmetic.products(rows, rows)) // (2 if problem.is_complex else 1)
    require(rank <= m, RULE, f"rank G <= m fails: the vectors span {rank} dimensions, and T keeps {m}")
