"""The whitening matrix nearly orthonormalises the vectors, and loses no direction."""

from itertools import chain
from operator import add

from proofs_check.arithmetic import Arithmetic, Matrix
from proofs_check.certificate import Problem, Whitening, chunks, realified
from proofs_check.comparisons import require_at_most, shown
from proofs_check.failures import require
from proofs_check.limits import Limits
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
    d, labels = problem.dimension, arithmetic.integers(problem.weights).above(0).tolist()
    if len(labels) <= m or d <= m:
        return
    size = min(len(labels), d) * len(problem.parts)
    gram = [[0] * size] * size
    for part in chunks(labels, max(d, 4096)):  # Fewer vectors than coordinates are one part, and give the Gram matrix.
        rows = list(map(problem.row, part))
        rows = realified([row[:d] for row in rows], [row[d:] for row in rows]) if problem.is_complex else rows
        rows = rows if len(labels) < d else list(map(list, zip(*rows, strict=True)))
        bits = 2 * max(map(int.bit_length, chain(*rows))) + len(labels).bit_length()
        limits.admit("memory", max(size**2 // 16, len(rows[0]) // 3) * size * bits, "the size of the exact elimination")
        gram = [list(map(add, *pair)) for pair in zip(gram, arithmetic.products(rows, rows), strict=True)]
    rank = arithmetic.rank(gram) // len(problem.parts)
    require(rank <= m, RULE, f"rank G <= m fails: the vectors span {rank} dimensions, and T keeps {m}")
