"""The whitening matrix nearly orthonormalises the vectors, and loses no direction."""

from itertools import chain
from operator import add

from proofs_check.arithmetic import Arithmetic, Matrix
from proofs_check.certificate import Whitening
from proofs_check.comparisons import require_at_most, shown
from proofs_check.failures import require
from proofs_check.limits import Limits
from proofs_check.problem import Problem, chunks, realified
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
    entries, paired = problem.parts[0], len(problem.columns or ()) == 2 * problem.n
    is_graph = paired and all(one == -other != 0 for one, other in zip(entries[::2], entries[1::2], strict=True))
    rank = _graph_rank(problem, labels) if is_graph else _rank(arithmetic, problem, labels, limits)
    require(rank <= m, RULE, f"rank G <= m fails: the vectors span {rank} dimensions, and T keeps {m}")


def _graph_rank(problem: Problem, labels: list[int]) -> int:
    """The vertices, less the components."""
    components, ends = list(range(problem.dimension)), problem.columns or ()
    for label in labels:
        one, other = (components[vertex] for vertex in ends[problem.span(label)])
        if one != other:
            components = [one if component == other else component for component in components]
    return len(components) - len(set(components))


def _rank(arithmetic: Arithmetic, problem: Problem, labels: list[int], limits: Limits) -> int:
    """From the smaller of the two Gram matrices."""
    d, size = problem.dimension, min(len(labels), problem.dimension) * len(problem.parts)
    bits = 2 * int(max(map(abs, chain(*problem.parts)))).bit_length() + problem.n.bit_length()
    limits.admit("memory", size * max(size**2 // 16, d + 256) * bits, "the size of the exact elimination")
    gram = [[0] * size] * size
    for part in chunks(labels, d + 256):
        rows = list(map(problem.row, part))
        rows = realified([row[:d] for row in rows], [row[d:] for row in rows]) if problem.is_complex else rows
        rows = rows if len(labels) < d else list(map(list, zip(*rows, strict=True)))
        gram = [list(map(add, *pair)) for pair in zip(gram, arithmetic.products(rows, rows), strict=True)]
    return arithmetic.rank(gram) // len(problem.parts)
