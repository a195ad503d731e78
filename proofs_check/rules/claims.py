"""The final claims, from the answer and the original vectors alone."""

from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction

from proofs_check.arithmetic import Arithmetic, Matrix
from proofs_check.certificate import Certificate, Norm
from proofs_check.comparisons import require_at_least, require_at_most
from proofs_check.failures import require
from proofs_check.frame import Atoms, Frame
from proofs_check.space import Space

RULE = "claims"

Sum = tuple[Matrix, Fraction | int]
"""The sum of k_i A_i, and a bound on every |k_i|."""


def verify_counts(arithmetic: Arithmetic, certificate: Certificate, frame: Frame | None) -> None:
    """`frame` is None if m = 0."""
    claims, eta, problem = certificate.claims, certificate.whitening.error, certificate.problem
    parts, threshold = arithmetic.integers(certificate.parts or [0] * problem.n), claims.share_above
    masses = frame.masses if frame else arithmetic.balls(parts * 0)
    heavy = [] if threshold is None else arithmetic.exceeding(masses, threshold * problem.weight_denominator).tolist()
    wrong = sorted(set((parts * -1).above(0).tolist()) ^ set(heavy))
    require(not wrong, RULE, f"the shared vectors are not those above share_above: {wrong[:5]}")
    largest = masses[parts.above(-1)] if parts.above(-1) else arithmetic.ball(0)
    least, most = (1 / ((1 + sign * eta) * problem.weight_denominator) for sign in (1, -1))
    require_at_least(arithmetic, largest, claims.epsilon.lower, RULE, "stated lower bound <= epsilon", least)
    require_at_most(arithmetic, largest, claims.epsilon.upper, RULE, "epsilon <= stated upper bound", most)
    if certificate.weights is not None:
        kept = problem.n - certificate.weights.count(Fraction(0))
        require(kept == claims.kept, RULE, f"{kept} weights are nonzero, not {claims.kept}")
    if claims.equal_sizes:
        counted = Counter(certificate.parts)
        sizes = sorted(counted[part] for part in range(claims.parts or 0))
        require(sizes[-1] - sizes[0] <= 1, RULE, f"equal_sizes fails: the parts hold {sizes[0]} to {sizes[-1]} vectors")


def verify_norms(certificate: Certificate, frame: Frame | None) -> None:
    for name, norm in certificate.claims.norms.items():
        if frame is None:
            require(norm.bounds.lower == 0, RULE, f"stated lower bound <= {name} fails, as every vector is zero")
        else:
            _verify_norm(frame.atoms.space, frame.whole, _sums(certificate, frame.careful, name), norm, name)


def _sums(certificate: Certificate, atoms: Atoms, name: str) -> Iterator[Sum]:
    """The sums whose largest relative norm the claim `name` encloses."""
    arithmetic = atoms.space.arithmetic
    integers, balls = arithmetic.integers, arithmetic.balls
    if name != "error":
        for walk in certificate.walks[:1]:
            signs = (walk.signs if name == "discrepancy" else walk.vertex) or []
            total = atoms.select(integers(walk.labels)).combine(balls(integers(signs)) - arithmetic.ball(walk.bias))
            yield total, max((abs(sign - walk.bias) for sign in set(signs)), default=0)
    elif weights := certificate.weights:
        above, below = map(integers, certificate.weight_ratios)
        yield atoms.combine(balls(above - below) / balls(below)), max(max(weights) - 1, 1 - min(weights))
    else:
        count, parts = certificate.claims.parts or 0, integers(certificate.parts or [])
        unshared = atoms.select(parts.above(-1)).total()
        for part in range(count):
            yield atoms.select((abs(parts - part) * -1).above(-1)).total() * count - unshared, count - 1


def _verify_norm(space: Space, whole: Matrix, sums: Iterable[Sum], norm: Norm, name: str) -> None:
    """Returning proves that the largest relative norm of `sums` lies within the stated bounds."""
    arithmetic, (lower, upper) = space.arithmetic, norm.bounds
    quotients = [arithmetic.ball(0)]  # What an empty sum has.
    for matrix, largest_coefficient in sums:
        if not largest_coefficient <= upper:
            space.require_positive(whole * arithmetic.ball(upper) - matrix, RULE, f"(stated {name}) G - H")
            space.require_positive(whole * arithmetic.ball(upper) + matrix, RULE, f"(stated {name}) G + H")
        if norm.witness is not None:
            require(any(norm.witness), RULE, f"the witness of {name} is zero")
            row = space.matrix([list(norm.witness)])
            quotients.append(abs((row * matrix * row.transpose()).trace() / (row * whole * row.transpose()).trace()))
    if lower > 0:
        best = max(quotients, key=lambda quotient: arithmetic.ends(quotient)[1])  # If this one is too low, all are.
        require_at_least(arithmetic, best, lower, RULE, f"stated lower bound <= {name} along its witness")
