"""What a check found."""

import math
from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from proofs_check.certificate import Certificate, Design, Enclosure
from proofs_check.rules.design import arm_chances, distinct, length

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
    chance: float | None = None
    mean_gap: float | None = None
    distance: float | None = None
    robustness: float | None = None
    warnings: tuple[str, ...] = ()
    sizes: tuple[int, ...] | None = None
    rest_count: int | None = None
    equal_shares: bool | None = None
    slack: int | None = None
    strata_slack: int | None = None
    mean_gaps: tuple[float, ...] | None = None
    arm_chances: tuple[tuple[float, float], ...] | None = None
    allocations: int | None = None
    distinct_allocations: int | None = None
    design_digest: str | None = None
    lot: str | None = None
    pick: int | None = None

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
    claims, walked = certificate.claims, has_walk(certificate)
    figures: dict[str, Any] = {"task": claims.task, "kept": claims.kept, "proof": "walk" if walked else "answer"}
    if claims.proof == "blocks":
        figures["blocks"] = len(certificate.blocks)
    if claims.proof in ("walk", "answer"):
        figures |= {"m": certificate.whitening.rank, **_ends("epsilon", claims.epsilon)}
    norms = {name: norm for name, norm in claims.norms.items() if walked or name.endswith("error")}
    if claims.error is not None and certificate.shares == [Fraction(1, 2)] * 2:
        norms["discrepancy"] = claims.discrepancy or claims.error
    for name, norm in norms.items():
        figures |= _ends(name, norm.bounds)
    if claims.rest_above is not None:
        figures["rest_above"] = outward(claims.rest_above / (1 + certificate.whitening.error), -1)
    if claims.parts is not None:
        figures |= _of_constraints(certificate)
    if certificate.parts is not None:
        figures |= _of_split(certificate, Counter(certificate.parts))
    return figures | _of_design(certificate, certificate.design) if certificate.design else figures


def _of_constraints(certificate: Certificate) -> dict[str, Any]:
    claims, stated, shares = certificate.claims, certificate.constraints, certificate.shares
    strata = "loose_" * bool(stated.strata_slack) + "cluster_" * stated.by_clusters + "strata"
    met = {"sizes": claims.equal_sizes, "slack": stated.slack is not None, "together": stated.together}
    met |= {strata: stated.strata, "fixed": stated.fixed}
    return {
        "parts": claims.parts,
        "shares": tuple(_share(share, Fraction(1, len(shares))) for share in shares),
        "equal_shares": len(set(shares)) == 1,
        "equal_sizes": claims.equal_sizes and len(set(shares)) == 1,
        "constraints": tuple(name for name in met if met[name]),
        "slack": stated.slack,
        "strata_slack": stated.strata_slack,
    }


def _share(share: Fraction, even: Fraction) -> float:
    """The nearest float, but never that of an even share unless the share is even."""
    if share != even and float(share) == float(even):
        return math.nextafter(float(even), share > even)
    return float(share)


def _of_split(certificate: Certificate, counts: Counter[int]) -> dict[str, Any]:
    largest = max(certificate.shares)
    forced = (certificate.claims.epsilon.lower - largest) / min(largest, 1 - largest)
    return {
        "kept": certificate.problem.n,
        "shared": counts[-1],
        "sizes": tuple(counts[part] for part in range(len(certificate.shares))),
        "floor": outward(max(forced, certificate.floor.bound if certificate.floor else Fraction(0)), -1),
    }


def _of_design(certificate: Certificate, design: Design) -> dict[str, Any]:
    gaps, chances = tuple(outward(gap, 1) for gap in design.mean_gaps), arm_chances(certificate, design)
    return {
        "mean_gap": max(gaps) if design.lot is None else None,
        "mean_gaps": gaps,
        "robustness": None if design.robustness is None else outward(design.robustness, 1),
        "arm_chances": tuple((outward(least, -1), outward(most, 1)) for least, most in chances),
        "allocations": length(certificate, design),
        "distinct_allocations": distinct(certificate, design),
        "design_digest": design.digest,
        "lot": design.lot,
        "pick": design.pick,
    }


def walk_claims(certificate: Certificate) -> dict[str, Any]:
    claims, walks = certificate.claims, [walk for piece in certificate.pieces for walk in piece.walks]
    figures = {
        "walks": len(walks),
        "steps": sum(len(walk.steps) for walk in walks),
        "profiles": tuple(sorted({walk.profile.name for walk in walks if walk.start})),
    }
    bounds = {"ledger_start": outward(claims.ledger_start, 1), "ceiling": outward(claims.ceiling, 1)}
    return figures | bounds if claims.proof == "walk" and has_walk(certificate) else figures


def _ends(name: str, bounds: Enclosure) -> dict[str, Any]:
    return {name: outward(bounds.upper, 1), f"{name}_lower": outward(bounds.lower, -1)}
