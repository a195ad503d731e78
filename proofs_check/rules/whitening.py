"""The whitening matrix nearly orthonormalises the vectors, and loses no direction."""

from proofs_check.arithmetic import Arithmetic, Matrix
from proofs_check.certificate import Whitening
from proofs_check.comparisons import require_at_most, shown
from proofs_check.failures import require
from proofs_check.limits import Limits
from proofs_check.problem import Problem
from proofs_check.space import Space

RULE = "whitening"


def verify_range(whitening: Whitening) -> None:
    require(0 <= whitening.error < 1, RULE, f"0 <= eta < 1 fails: eta is {shown(whitening.error)}")


def verify_error(space: Space, whitening: Whitening, whole: Matrix) -> None:
    """Returning proves that `whole`, the sum of all atoms, is within eta of the identity."""
    excess = whole - space.identity
    require_at_most(space.arithmetic, space.inner(excess, excess), whitening.error**2, RULE, "|TGT* - I|_F^2 <= eta^2")


def verify_rank(arithmetic: Arithmetic, problem: Problem, m: int, limits: Limits) -> None:
    """Returning proves that G has rank m at most."""
    labels = arithmetic.integers(problem.weights).above(0).tolist()
    if len(labels) <= m or problem.dimension <= m:
        return
    rank = arithmetic.rank(problem.gram(labels, arithmetic.products, limits)) // len(problem.parts)
    require(rank <= m, RULE, f"rank G <= m fails: the vectors span {rank} dimensions, and T keeps {m}")
