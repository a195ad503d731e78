"""Each walk is about the vectors that the rounds before it left, and the answer is what they leave."""

from collections.abc import Sequence
from fractions import Fraction

from proofs_check.certificate import Certificate, Walk
from proofs_check.failures import require
from proofs_check.frame import longest
from proofs_check.limits import Limits

RULE = "rounds"


def verify(certificate: Certificate, limits: Limits) -> list[list[Fraction]]:
    """Returns the multiplicity of each label in each walk."""
    n, walks = len(certificate.problem.rows), certificate.walks
    multiplicities = [[Fraction(1)] * len(walk.labels) for walk in walks]
    changed = []
    if certificate.parts is not None:
        changed = _differences(certificate.parts, _split(certificate.parts, certificate.claims.parts or 0, walks))
        require(certificate.claims.parts != 2 or not changed, RULE, f"parts and signs differ at labels {changed[:5]}")
    elif certificate.weights is not None:
        bits = 2 * longest(term for weight in certificate.weights for term in weight.as_integer_ratio())
        limits.admit("memory", n * (certificate.whitening.rank + 1) * bits, "the size of the weighted sum")
        weights, multiplicities = _thin(n, walks, limits)
        changed = _differences(certificate.weights, weights)
    else:
        whole = [(walk.labels, walk.bias) for walk in walks] == [(list(range(n)), Fraction(0))]
        require(whole, RULE, "a partial certificate must have one walk, on all labels, with bias 0")
    unlisted = sorted(set(changed) ^ set(certificate.polished))
    require(not unlisted, RULE, f"the answer, the rounds and `polished` disagree at labels {unlisted[:5]}")
    if certificate.signs is not None:
        first = dict(_signed(walks[0])) if walks else {}
        differing = _differences(certificate.signs, [first.get(label, 0) for label in range(n)])
        require(not differing, RULE, f"`signs` are not the first round's at labels {differing[:5]}")
    return multiplicities


def _split(parts: list[int], count: int, walks: list[Walk]) -> list[int]:
    require(len(walks) == count - 1, RULE, f"{count} parts take {count - 1} walks, not {len(walks)}")
    outcome, remaining = [-1] * len(parts), enumerate(walks, 1)
    pending = [([label for label, part in enumerate(parts) if part >= 0], 0, count)]
    while pending:
        labels, first, owed = pending.pop()
        if owed == 1:
            for label in labels:
                outcome[label] = first
            continue
        (number, walk), upper = next(remaining), (owed + 1) // 2
        bias = Fraction(2 * upper - owed, owed)
        require(walk.labels == labels, RULE, f"walk {number} is not about the vectors that were left for it")
        require(walk.bias == bias, RULE, f"walk {number} must have the bias {bias}")
        pending.append(([label for label, sign in _signed(walk) if sign < 0], first + upper, owed - upper))
        pending.append(([label for label, sign in _signed(walk) if sign > 0], first, upper))
    return outcome


def _thin(n: int, walks: list[Walk], limits: Limits) -> tuple[list[Fraction], list[list[Fraction]]]:
    weights, multiplicities, bits = [Fraction(1)] * n, [], 0
    for number, walk in enumerate(walks, 1):
        multiplicities.append([weights[label] for label in walk.labels])
        require(all(multiplicities[-1]), RULE, f"walk {number} takes a vector that an earlier round dropped")
        growth = 2 / (1 + walk.bias)
        bits += growth.numerator.bit_length()
        limits.admit("digits", bits // 4, "the length of a multiplicity")
        limits.admit("memory", bits * len(walk.labels) * number // 4, "the size of the multiplicities")
        for label, sign in _signed(walk):
            weights[label] *= growth if sign > 0 else 0
    return weights, multiplicities


def _signed(walk: Walk) -> list[tuple[int, int]]:
    return list(zip(walk.labels, walk.signs or [], strict=True))


def _differences(stated: Sequence[object], derived: Sequence[object]) -> list[int]:
    return [label for label, (one, other) in enumerate(zip(stated, derived, strict=True)) if one != other]
