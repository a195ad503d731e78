"""Each walk is about the vectors that the rounds before it left, and the answer is what they leave."""

from fractions import Fraction
from itertools import accumulate

from proofs_check.arithmetic import Arithmetic, Integers
from proofs_check.certificate import Certificate, Walk
from proofs_check.failures import require
from proofs_check.limits import Limits

RULE = "rounds"

Multiplicities = list[list[int]]
"""Their numerators and their denominators; or nothing, if each is 1."""
Thinned = tuple[Integers, Integers, list[Multiplicities]]


def verify(arithmetic: Arithmetic, certificate: Certificate, limits: Limits) -> list[Multiplicities]:
    """Returns the multiplicities in each walk."""
    n, walks, integers = certificate.problem.n, certificate.walks, arithmetic.integers
    multiplicities: list[Multiplicities] = [[] for _ in walks]
    changed, leaders = [], integers(certificate.constraints.together or range(n))
    if certificate.parts is not None:
        parts = integers(certificate.parts)
        changed = _nonzero(parts - _split(arithmetic, certificate, leaders)[leaders])
        require(certificate.claims.parts != 2 or not changed, RULE, f"parts and signs differ at labels {changed[:5]}")
    elif certificate.weights is not None:
        numerators, denominators, multiplicities = _thin(arithmetic, n, walks, limits)
        above, below = map(integers, certificate.weight_ratios)
        changed = _nonzero(above * denominators - below * numerators)
    else:
        whole = [(len(walk.labels), walk.bias) for walk in walks] == [(n, Fraction(0))]
        require(whole, RULE, "a partial certificate must have one walk, on all labels, with bias 0")
    unlisted = sorted(set(changed) ^ set(certificate.polished))
    require(not unlisted, RULE, f"the answer, the rounds and `polished` disagree at labels {unlisted[:5]}")
    if certificate.signs is not None:
        first = integers([0] * n)
        for walk in walks[:1]:
            first[integers(walk.labels)] = integers(walk.signs or [])
        differing = _nonzero(integers(certificate.signs) - first[leaders])
        require(not differing, RULE, f"`signs` are not the first round's at labels {differing[:5]}")
    return multiplicities


def signed_labels(arithmetic: Arithmetic, certificate: Certificate) -> Integers:
    """The vectors that lead their clusters and are not shared."""
    labels = arithmetic.integers(range(certificate.problem.n))
    following = abs(labels - arithmetic.integers(certificate.constraints.together or range(len(labels)))).above(0)
    parts = arithmetic.integers(certificate.parts or [])
    parts[following] = following * 0 - 1
    return parts.above(-1)


def _split(arithmetic: Arithmetic, certificate: Certificate, leaders: Integers) -> Integers:
    """The part that the rounds give each cluster's leader, or -1."""
    walks, count = certificate.walks, len(certificate.shares)
    require(len(walks) == count - 1, RULE, f"{count} parts take {count - 1} walks, not {len(walks)}")
    outcome, remaining, edges = leaders * 0 - 1, enumerate(walks, 1), [Fraction(0), *accumulate(certificate.shares)]
    pending = [(signed_labels(arithmetic, certificate), 0, count)]
    while pending:
        labels, first, owed = pending.pop()
        if owed == 1:
            outcome[labels] = labels * 0 + first
            continue
        (number, walk), upper = next(remaining), (owed + 1) // 2
        bias = 2 * (edges[first + upper] - edges[first]) / (edges[first + owed] - edges[first]) - 1
        own, signs = arithmetic.integers(walk.labels), arithmetic.integers(walk.signs or [])
        require(own.tolist() == labels.tolist(), RULE, f"walk {number} is not about the vectors that were left for it")
        require(walk.bias == bias, RULE, f"walk {number} must have the bias {bias}")
        pending.append((own[(signs * -1).above(0)], first + upper, owed - upper))
        pending.append((own[signs.above(0)], first, upper))
    return outcome


def _thin(arithmetic: Arithmetic, n: int, walks: list[Walk], limits: Limits) -> Thinned:
    """The numerators and the denominators of the weights that the rounds leave, and the multiplicities in each."""
    numerators, denominators = arithmetic.integers([1] * n), arithmetic.integers([1] * n)
    multiplicities = []
    bits = entries = 0
    for number, walk in enumerate(walks, 1):
        labels, growth = arithmetic.integers(walk.labels), 1 / (1 + walk.bias)
        multiplicities.append([numerators[labels].tolist(), denominators[labels].tolist()])
        require(all(multiplicities[-1][0]), RULE, f"walk {number} takes a vector that an earlier round dropped")
        bits += (2 * growth).numerator.bit_length()
        limits.admit("digits", bits // 4, "the length of a multiplicity")
        entries += len(labels)
        limits.admit("memory", entries * (80 + bits // 4), "the size of the multiplicities")
        numerators[labels] *= (arithmetic.integers(walk.signs or []) + 1) * growth.numerator
        denominators[labels] *= growth.denominator
    return numerators, denominators, multiplicities


def _nonzero(values: Integers) -> list[int]:
    return abs(values).above(0).tolist()
