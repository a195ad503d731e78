"""The answer, and each allocation of a design, has the counts that it claims and meets its constraints."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import product, repeat

from proofs_check.arithmetic import Arithmetic
from proofs_check.certificate import Certificate
from proofs_check.failures import require

RULE = "constraints"


def verify(arithmetic: Arithmetic, certificate: Certificate) -> None:
    stated = certificate.constraints
    if stated.together is not None:
        leaders = arithmetic.integers(stated.together)
        require(not abs(leaders[leaders] - leaders).sum(), RULE, "a cluster is named by a vector of another cluster")
        if certificate.parts is not None:  # A design lists one part for each cluster.
            parts = arithmetic.integers(certificate.parts)
            apart = abs(parts[leaders] - parts).above(0).tolist()
            require(not apart, RULE, f"these vectors are parted from their clusters: {apart[:5]}")
    fixed = [(label, part) for label, part in enumerate(stated.fixed or ()) if part >= 0]
    for owners, splits in _splits(certificate):
        moved = [label for label, part in fixed if any(split[owners[label]] != part for split in splits)]
        require(not moved, RULE, f"these fixed vectors are in other parts: {moved[:5]}")
    if stated.strata is not None:
        lenient = stated.strata_slack is None and not stated.by_clusters
        for stratum, part, excess in _excesses(certificate, stated.strata, stated.by_clusters):
            within = abs(excess) <= 1 if lenient else abs(excess) < 1 + (stated.strata_slack or 0)
            require(within, RULE, f"stratum {stratum} is {excess} off its share in part {part}")
    if stated.slack is not None:
        misfit = largest_misfit(certificate)
        require(misfit < 1 + stated.slack, RULE, f"the slack fails: a part is {misfit} vectors off its share")


def largest_misfit(certificate: Certificate) -> Fraction:
    """How far a part's size can be from its share of the vectors that are not shared."""
    return max(abs(excess) for *_, excess in _excesses(certificate, [0] * certificate.problem.n, False))


def _splits(certificate: Certificate) -> Iterator[tuple[Sequence[int], Sequence[Sequence[int]]]]:
    """Where a split holds the part of each vector's cluster, with the splits that are laid out so.

    Rotations are left out: they need equal shares and no fixed vector, and so break no constraint.
    """
    if certificate.parts is not None:
        yield certificate.constraints.together or range(certificate.problem.n), [certificate.parts]
    if certificate.design is not None:
        yield certificate.design.owners, certificate.design.allocations


def _excesses(
    certificate: Certificate, strata: Sequence[int], by_clusters: bool
) -> Iterator[tuple[int, int, Fraction]]:
    """By how much a stratum's count in a part exceeds its share, in any of the splits. Like cases come once."""
    shares, seen = certificate.shares, set()
    for owners, splits in _splits(certificate):
        places, names = strata, list(dict.fromkeys(strata))
        weights: Iterable[int] = repeat(1)
        if certificate.constraints.together is not None:
            cells = Counter(zip(strata, owners, strict=True))
            (places, owners), weights = zip(*cells, strict=True), weights if by_clusters else cells.values()
        for split in splits:
            counts, sizes = Counter[tuple[int, int]](), Counter[int]()
            tally = Counter(zip(places, map(split.__getitem__, owners), weights, strict=False))
            for (stratum, part, weight), times in tally.items():
                counts[stratum, part] += weight * times
                sizes[stratum] += weight * times * (part >= 0)
            for stratum, part in product(names, range(len(shares))):
                if (case := (part, counts[stratum, part], sizes[stratum])) not in seen:
                    seen.add(case)
                    yield stratum, part, counts[stratum, part] - shares[part] * sizes[stratum]
