"""What a check found."""

import math
from dataclasses import dataclass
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

    def __bool__(self) -> bool:
        return self.verdict == "verified"


def worst(exit_codes: list[int]) -> int:
    """The exit code of several checks: a rejection outranks an unreadable file, and that an undecided one."""
    return next((code for code in (1, 2, 3) if code in exit_codes), 0)


def outward(value: Fraction, direction: int) -> float:
    """A float for display. Both its binary value and its printed digits are at or beyond `value` in `direction`."""
    rounded = float(value)
    while any((near - value) * direction < 0 for near in (Fraction(rounded), Fraction(repr(rounded)))):
        rounded = math.nextafter(rounded, direction * math.inf)
    return rounded


def identity(certificate: Certificate) -> dict[str, Any]:
    problem = certificate.problem
    return {"n": problem.n, "d": problem.dimension, "digest": problem.digest}


def final_claims(certificate: Certificate) -> dict[str, Any]:
    claims = certificate.claims
    figures = {"task": claims.task, "m": certificate.whitening.rank, **_ends("epsilon", claims.epsilon)}
    for name, norm in claims.norms.items():
        figures |= _ends(name, norm.bounds)
    if claims.parts is not None and certificate.parts is not None:
        floor = claims.parts * claims.epsilon.lower - 1
        figures |= {"parts": claims.parts, "shared": certificate.parts.count(-1), "equal_sizes": claims.equal_sizes}
        figures |= {"floor": outward(floor, -1) if floor > 0 else 0.0, "kept": len(certificate.parts)}
    return figures if claims.kept is None else figures | {"kept": claims.kept}


def walk_claims(certificate: Certificate) -> dict[str, Any]:
    return {
        "ledger_start": outward(certificate.claims.ledger_start, 1),
        "ceiling": outward(certificate.claims.ceiling, 1),
        "walks": len(certificate.walks),
        "steps": sum(len(walk.steps) for walk in certificate.walks),
        "profiles": tuple(sorted({walk.profile.name for walk in certificate.walks if walk.start})),
    }


def _ends(name: str, bounds: Enclosure) -> dict[str, Any]:
    return {name: outward(bounds.upper, 1), f"{name}_lower": outward(bounds.lower, -1)}
