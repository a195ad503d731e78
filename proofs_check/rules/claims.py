"""The final claims, from the answer and the original vectors alone."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from proofs_check.arithmetic import Arithmetic, Matrix
from proofs_check.certificate import Certificate, Norm
from proofs_check.comparisons import require_at_least, require_at_most
from proofs_check.failures import require
from proofs_check.frame import Frame
from proofs_check.rules.constraints import largest_misfit
from proofs_check.space import Space

RULE = "claims"

Sum = tuple[Matrix, Fraction | int]
"""The sum of k_i A_i, and a bound on every |k_i|."""


def verify_counts(certificate: Certificate) -> None:
    claims = certificate.claims
    if certificate.weights is not None:
        kept = sum(map(bool, certificate.weights))
        require(kept == claims.kept, RULE, f"{kept} weights are nonzero, not {claims.kept}")
    if claims.equal_sizes:
        misfit = largest_misfit(certificate)
        require(misfit < 1, RULE, f"equal_sizes fails: a part is {misfit} vectors off its share")


def verify_leverages(arithmetic: Arithmetic, certificate: Certificate, frame: Frame | None) -> None:
    """`frame` is None if m = 0."""
    claims, eta, problem = certificate.claims, certificate.whitening.error, certificate.problem
    parts = arithmetic.integers(certificate.parts or [0] * problem.n)
    wrong = sorted(
        set((parts * -1).above(0).tolist()) ^ set(frame.heavier(claims.share_above).tolist() if frame else ())
    )
    require(not wrong, RULE, f"the shared vectors are not those above share_above: {wrong[:5]}")
    largest = frame.masses[parts.above(-1)] if frame and parts.above(-1) else arithmetic.ball(0)
    least, most = (1 / ((1 + sign * eta) * problem.weight_denominator) for sign in (1, -1))
    require_at_least(arithmetic, largest, claims.epsilon.lower, RULE, "stated lower bound <= epsilon", least)
    require_at_most(arithmetic, largest, claims.epsilon.upper, RULE, "epsilon <= stated upper bound", most)


def verify_norms(certificate: Certificate, frame: Frame | None) -> None:
    for name, norm in certificate.claims.norms.items():
        if frame is None:
            require(norm.bounds.lower == 0, RULE, f"stated lower bound <= {name} fails, as every vector is zero")
        else:
            _verify_norm(frame.atoms.space, frame.whole, _sums(certificate, frame, name), norm, name)


def _sums(certificate: Certificate, frame: Frame, name: str) -> Iterator[Sum]:
    """The sums whose largest relative norm the claim `name` encloses."""
    atoms, arithmetic = frame.atoms, frame.atoms.space.arithmetic
    integers, balls, ball = arithmetic.integers, arithmetic.balls, arithmetic.ball
    if name.endswith("discrepancy"):
        for walk in certificate.walks[:1]:
            signs = (walk.signs if name == "discrepancy" else walk.vertex) or []
            total = frame.clusters.select(integers(walk.labels)).combine(balls(integers(signs)) - ball(walk.bias))
            yield total, max((abs(sign - walk.bias) for sign in set(signs)), default=0)
    elif weights := certificate.weights:
        above, below = map(integers, certificate.weight_ratios)
        yield atoms.combine(balls(above - below) / balls(below)), max(max(weights) - 1, 1 - min(weights))
    else:
        parts = integers(certificate.parts or [])
        if name == "rest_error":
            parts[frame.aside] = frame.aside * 0 - 1
        signed = atoms.select(parts.above(-1))
        total = signed.total()
        for part, share in enumerate(certificate.shares):
            members = atoms.select((abs(parts - part) * -1).above(-1))
            largest = max((1 / share - 1) * bool(members.count), Fraction(members.count < signed.count))
            yield members.total() * ball(1 / share) - total, largest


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
