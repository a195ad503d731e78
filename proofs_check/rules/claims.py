"""The final claims, from the answer and the original vectors alone."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction

from proofs_check.arithmetic import Matrix
from proofs_check.certificate import Certificate, Norm
from proofs_check.comparisons import require_at_least, require_order
from proofs_check.failures import require
from proofs_check.frame import Frame
from proofs_check.space import Space

RULE = "claims"

Sum = tuple[Matrix, Fraction | int]
"""The sum of k_i A_i, and a bound on every |k_i|."""


def verify_counts(certificate: Certificate, frame: Frame) -> None:
    claims, eta, parts = certificate.claims, certificate.whitening.error, certificate.parts
    shared = {label for label, part in enumerate(parts or []) if part < 0}
    threshold = claims.share_above
    heavy = {label for label, mass in enumerate(frame.masses) if threshold is not None and mass > threshold}
    require(shared == heavy, RULE, f"the shared vectors are not those above share_above: {sorted(shared ^ heavy)[:5]}")
    largest = max((mass for label, mass in enumerate(frame.masses) if label not in shared), default=Fraction(0))
    require_order(claims.epsilon.lower, largest / (1 + eta), RULE, "stated lower bound <= epsilon")
    require_order(largest / (1 - eta), claims.epsilon.upper, RULE, "epsilon <= stated upper bound")
    if certificate.weights is not None:
        kept = sum(weight != 0 for weight in certificate.weights)
        require(kept == claims.kept, RULE, f"{kept} weights are nonzero, not {claims.kept}")
    if claims.equal_sizes:
        counted = Counter(parts)
        sizes = sorted(counted[part] for part in range(claims.parts or 0))
        require(sizes[-1] - sizes[0] <= 1, RULE, f"equal_sizes fails: the parts hold {sizes[0]} to {sizes[-1]} vectors")


def verify_norms(space: Space, certificate: Certificate, frame: Frame, whole: Matrix | None) -> None:
    """`whole` is the sum of all atoms, or None if m = 0."""
    for name, norm in certificate.claims.norms.items():
        if whole is None:
            require_order(norm.bounds.lower, Fraction(0), RULE, f"stated lower bound <= {name}")
        else:
            _verify_norm(space, whole, _sums(space, certificate, frame, whole, name), norm, name)


def _sums(space: Space, certificate: Certificate, frame: Frame, whole: Matrix, name: str) -> Iterator[Sum]:
    """The sums whose largest relative norm the claim `name` encloses."""

    def summed(coefficients: Mapping[int, Fraction]) -> Sum:
        return frame.combine(space, coefficients), max(map(abs, coefficients.values()), default=0)

    if name != "error":
        coefficients = {}
        for walk in certificate.walks[:1]:
            signs = walk.signs if name == "discrepancy" else walk.vertex
            coefficients = {label: sign - walk.bias for label, sign in zip(walk.labels, signs or [], strict=True)}
        yield summed(coefficients)
    elif certificate.weights is not None:
        yield summed({label: weight - 1 for label, weight in enumerate(certificate.weights)})
    else:
        count = certificate.claims.parts or 0
        members: dict[int, list[int]] = {part: [] for part in range(-1, count)}
        for label, part in enumerate(certificate.parts or []):
            members[part].append(label)
        unshared = whole - frame.combine(space, dict.fromkeys(members.pop(-1), 1))
        for labels in members.values():
            yield frame.combine(space, dict.fromkeys(labels, count)) - unshared, count - 1


def _verify_norm(space: Space, whole: Matrix, sums: Iterable[Sum], norm: Norm, name: str) -> None:
    """Returning proves that the largest relative norm of `sums` lies within the stated bounds."""
    arithmetic, (lower, upper) = space.arithmetic, norm.bounds
    quotients = []
    for matrix, largest_coefficient in sums:
        if not largest_coefficient <= upper:
            space.require_positive(whole * arithmetic.ball(upper) - matrix, RULE, f"(stated {name}) G - H")
            space.require_positive(whole * arithmetic.ball(upper) + matrix, RULE, f"(stated {name}) G + H")
        if norm.witness is not None:
            require(any(norm.witness), RULE, f"the witness of {name} is zero")
            row = arithmetic.matrix([norm.witness])
            quotients.append(abs((row * matrix * row.transpose()).trace() / (row * whole * row.transpose()).trace()))
    if lower > 0:
        best = max(quotients, key=lambda quotient: arithmetic.ends(quotient)[1])  # If this one is too low, all are.
        require_at_least(arithmetic, best, lower, RULE, f"stated lower bound <= {name} along its witness")
