"""The answer has the counts that it claims, and meets its constraints."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction

from proofs_check.arithmetic import Arithmetic
from proofs_check.certificate import Certificate
from proofs_check.failures import require

RULE = "constraints"


def verify(arithmetic: Arithmetic, certificate: Certificate) -> None:
    stated, parts = certificate.constraints, arithmetic.integers(certificate.parts or [])
    if stated.together is not None:
        leaders = arithmetic.integers(stated.together)
        require(not abs(leaders[leaders] - leaders).sum(), RULE, "a cluster is named by a vector of another cluster")
        apart = abs(parts[leaders] - parts).above(0).tolist()
        require(not apart, RULE, f"these vectors are parted from their clusters: {apart[:5]}")
    if stated.fixed is not None:
        fixed = arithmetic.integers(stated.fixed)
        moved = abs((parts - fixed) * (fixed + 1)).above(0).tolist()
        require(not moved, RULE, f"these fixed vectors are in other parts: {moved[:5]}")
    for stratum, part, excess in _excesses(certificate, stated.strata) if stated.strata is not None else ():
        require(abs(excess) <= 1, RULE, f"stratum {stratum} is {excess} off its share in part {part}")


def largest_misfit(certificate: Certificate) -> Fraction:
    """How far a part's size can be from its share of the vectors that are not shared."""
    return max(abs(excess) for *_, excess in _excesses(certificate, [0] * certificate.problem.n))


def _excesses(certificate: Certificate, strata: Sequence[int]) -> Iterator[tuple[int, int, Fraction]]:
    counts, shares = Counter(zip(strata, certificate.parts or [], strict=True)), certificate.shares
    for stratum, size in Counter(strata).items():
        for part, share in enumerate(shares):
            yield stratum, part, counts[stratum, part] - share * (size - counts[stratum, -1])
