"""What a check found."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from proofs_check.certificate import Certificate, Enclosure

EXIT_CODES = {"verified": 0, "rejected": 1, "undecided": 3}


@dataclass(frozen=True)
class Verdict:
    """True only if `verdict` is "verified". Bounds are None unless they were proved, and are rounded outward.

    `verdict` is "verified", "rejected" or "undecided"; or "final-only" or "unchecked" where less than a full check was
    asked for. docs/reference.md describes each field.
    """

    verdict: str
    reason: str | None = None
    rule: str | None = None
    step: int | None = None
    n: int | None = None
    d: int | None = None
    digest: str | None = None
    task: str | None = None
    m: int | None = None
    epsilon: float | None = None
    epsilon_lower: float | None = None
    discrepancy: float | None = None
    discrepancy_lower: float | None = None
    walk_discrepancy: float | None = None
    walk_discrepancy_lower: float | None = None
    error: float | None = None
    error_lower: float | None = None
    floor: float | None = None
    parts: int | None = None
    kept: int | None = None
    shared: int | None = None
    equal_sizes: bool | None = None
    ledger_start: float | None = None
    ceiling: float | None = None
    walks: int | None = None
    steps: int | None = None
    profiles: tuple[str, ...] | None = None
    backend: str | None = None
    precision: int | None = None
    read_with: str | None = None
    backend_note: str | None = None
    proof: str | None = None
    rest_error: float | None = None
    rest_error_lower: float | None = None
    rest_above: float | None = None
    shares: tuple[float, ...] | None = None
    constraints: tuple[str, ...] | None = None
    blocks: int | None = None
    columns: list[dict[str, Any]] | None = field(default=None, compare=False)

    def __bool__(self) -> bool:
        return self.verdict == "verified"


def worst(exit_codes: list[int]) -> int:
    """The exit code of several checks: a rejection outranks an unreadable file, and that an undecided one."""
    return next((code for code in (1, 2, 3) if code in exit_codes), 0)


def printable(text: str) -> str:
    """Text from a file, with whatever could steer a terminal written as an escape."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def outward(value: Fraction, direction: int) -> float:
    """A float for display. Both its binary value and its printed digits are at or beyond `value` in `direction`."""
    rounded = float(value)
    while any((near - value) * direction < 0 for near in (Fraction(rounded), Fraction(repr(rounded)))):
        rounded = math.nextafter(rounded, direction * math.inf)
    return rounded


def has_walk(certificate: Certificate) -> bool:
    """Whether some walk has a state, and no part of the answer is proved without its walks."""
    pieces = certificate.pieces
    return all(one.claims.proof == "walk" for one in pieces) and any(walk.start for one in pieces for walk in one.walks)


def identity(certificate: Certificate) -> dict[str, Any]:
    problem = certificate.problem
    return {"n": problem.n, "d": problem.dimension, "digest": problem.digest}


def final_claims(certificate: Certificate) -> dict[str, Any]:
    claims, stated, shares = certificate.claims, certificate.constraints, certificate.shares
    figures: dict[str, Any] = {"task": claims.task, "kept": claims.kept}
    figures["proof"] = "walk" if has_walk(certificate) else "answer"
    if claims.proof == "blocks":
        figures["blocks"] = len(certificate.blocks)
    else:
        figures |= {"m": certificate.whitening.rank, **_ends("epsilon", claims.epsilon)}
    halves = {"discrepancy": claims.norms["error"]} if shares == [Fraction(1, 2)] * 2 else {}
    for name, norm in (halves | claims.norms).items():
        figures |= _ends(name, norm.bounds)
    if certificate.parts is not None:
        forced = (claims.epsilon.lower - max(shares)) / min(max(shares), 1 - max(shares))
        floor = max(forced, certificate.floor.bound if certificate.floor else Fraction(0))
        met = {"sizes": claims.equal_sizes, "together": stated.together, "strata": stated.strata, "fixed": stated.fixed}
        figures |= {"parts": claims.parts, "shared": certificate.parts.count(-1), "kept": len(certificate.parts)}
        figures |= {"equal_sizes": claims.equal_sizes and len(set(shares)) == 1, "shares": tuple(map(float, shares))}
        figures |= {"floor": outward(floor, -1), "constraints": tuple(name for name in met if met[name])}
    return (
        figures
        if claims.rest_above is None
        else figures | {"rest_above": outward(claims.rest_above / (1 + certificate.whitening.error), -1)}
    )


def walk_claims(certificate: Certificate) -> dict[str, Any]:
    claims, walks = certificate.claims, [walk for piece in certificate.pieces for walk in piece.walks]
    figures = {
        "walks": len(walks),
        "steps": sum(len(walk.steps) for walk in walks),
        "profiles": tuple(sorted({walk.profile.name for walk in walks if walk.start})),
    }
    bounds = {"ledger_start": outward(claims.ledger_start, 1), "ceiling": outward(claims.ceiling, 1)}
    return figures | bounds if claims.proof == "walk" else figures


def _ends(name: str, bounds: Enclosure) -> dict[str, Any]:
    return {name: outward(bounds.upper, 1), f"{name}_lower": outward(bounds.lower, -1)}
