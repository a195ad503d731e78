"""A design is the list that its digest names, and its draw is the lot's."""

import hashlib
import json
from collections.abc import Iterator
from fractions import Fraction

from proofs_check.certificate import Certificate, Design
from proofs_check.failures import require

RULE = "design"


def verify(certificate: Certificate, design: Design) -> None:
    problem, count = certificate.problem, len(certificate.shares)
    plain = not problem.is_complex and min(problem.weights) == max(problem.weights) > 0
    require(plain, RULE, "a design needs real vectors of equal and positive weight")
    require(bool(free_clusters(certificate, design)), RULE, "every vector is fixed, so nothing is drawn")
    require(all(len(set(one)) == count for one in design.allocations), RULE, "an allocation leaves a part empty")
    require(design.digest == digest_of(certificate, design), RULE, "the design is not the one that its digest names")
    if design.lot is not None:
        pick = picked(certificate, design, design.lot)
        require(design.pick == pick, RULE, f"the lot picks allocation {pick}, not {design.pick}")
        require(certificate.parts == allocation(certificate, design, pick), RULE, "the answer is not the one picked")


def digest_of(certificate: Certificate, design: Design) -> str:
    stated = certificate.constraints
    lists = [list(values or ()) for values in (stated.together, stated.strata, stated.fixed, design.missing)]
    rules = [certificate.claims.equal_sizes, stated.by_clusters, stated.slack, stated.strata_slack, design.rotated]
    parts = [list(map(str, certificate.shares)), list(certificate.part_names)]
    subject = ["certkit-design", certificate.problem.digest, design.roster]
    heading = json.dumps([*subject, *parts, *lists, *rules], separators=(",", ":"))
    return hashlib.sha256(heading.encode() + b"\n" + b"".join(map(bytes, design.allocations))).hexdigest()


def length(certificate: Certificate, design: Design) -> int:
    """Of the whole list, with its rotations."""
    return len(design.allocations) * len(_turns(certificate, design))


def picked(certificate: Certificate, design: Design, lot: str) -> int:
    hashed = hashlib.sha256(f"{design.digest}\n{lot}".encode(errors="surrogatepass")).digest()
    return int.from_bytes(hashed, "big") % length(certificate, design)


def allocation(certificate: Certificate, design: Design, index: int) -> list[int]:
    """Each vector's part, in one allocation of the whole list."""
    (turn, place), count = divmod(index, len(design.allocations)), len(certificate.shares)
    return [(design.allocations[place][owner] + turn) % count for owner in design.owners]


def distinct(certificate: Certificate, design: Design) -> int:
    tables = _turns(certificate, design)
    return len({min(map(bytes(one).translate, tables)) for one in design.allocations}) * len(tables)


def free_clusters(certificate: Certificate, design: Design) -> list[int]:
    fixed = (design.owners[label] for label, part in enumerate(certificate.constraints.fixed or ()) if part >= 0)
    return sorted(set(design.owners).difference(fixed))


def histories(certificate: Certificate, design: Design) -> Iterator[bytes]:
    """For each cluster that is free, its part in each allocation of the whole list."""
    entries, tables = b"".join(map(bytes, design.allocations)), _turns(certificate, design)
    for cluster in free_clusters(certificate, design):
        yield b"".join(map(entries[cluster :: len(design.allocations[0])].translate, tables))


def arm_chances(certificate: Certificate, design: Design) -> list[tuple[Fraction, Fraction]]:
    """For each part, the least and the greatest chance that a free cluster has of it."""
    counts = [list(map(one.count, range(len(certificate.shares)))) for one in histories(certificate, design)]
    total = length(certificate, design)
    return [(Fraction(min(part), total), Fraction(max(part), total)) for part in zip(*counts, strict=True)]


def _turns(certificate: Certificate, design: Design) -> list[bytes]:
    """For each rotation, the table by which `bytes.translate` applies it."""
    count = len(certificate.shares)
    return [bytes((part + turn) % count for part in range(256)) for turn in range(count if design.rotated else 1)]
