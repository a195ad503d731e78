"""A design is the list that its digest names, its allocations are balanced, and its draw is the lot's."""

import hashlib
import json
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from operator import mul

from proofs_check.arithmetic import Arithmetic
from proofs_check.certificate import Certificate, Design
from proofs_check.comparisons import require_order
from proofs_check.failures import require
from proofs_check.limits import Limits
from proofs_check.problem import chunks

RULE = "design"


def verify(arithmetic: Arithmetic, certificate: Certificate, design: Design, limits: Limits) -> None:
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
    squares = squared_gaps(arithmetic, certificate, design, limits)
    for column, (square, bound) in enumerate(zip(squares, design.mean_gaps, strict=True)):
        require_order(square, bound**2, RULE, f"(mean gap in column {column})^2 <= (stated bound)^2")


def digest_of(certificate: Certificate, design: Design) -> str:
    stated = certificate.constraints
    lists = [list(values or ()) for values in (stated.together, stated.strata, stated.fixed, design.missing)]
    rules = [certificate.claims.equal_sizes, stated.by_clusters, stated.slack, stated.strata_slack, design.rotated]
    parts = [list(map(str, certificate.shares)), list(certificate.part_names)]
    heading = json.dumps(["certkit-design", certificate.problem.digest, *parts, *lists, *rules], separators=(",", ":"))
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


def squared_gaps(arithmetic: Arithmetic, certificate: Certificate, design: Design, limits: Limits) -> list[Fraction]:
    """For each column, the largest squared difference of two parts' means, over its variance. Rotation changes none."""
    problem, d, count = certificate.problem, certificate.problem.dimension, len(certificate.shares)
    bits = max(int(abs(entry)) for entry in problem.parts[0]).bit_length()
    limits.admit("memory", (problem.n + 256 * count) * d * (200 + bits), "the size of the design's sums")
    columns = [list(column) for column in zip(*map(problem.row, range(problem.n)), strict=True)]
    present, means = [[1] * problem.n for _ in columns], [sum(column) for column in columns]
    for label, j in (divmod(cell, d) for cell in design.missing):
        require(columns[j][label] * problem.n == means[j], RULE, f"a missing cell of column {j} is not its mean")
        columns[j][label] = present[j][label] = 0
    totals = [_by_cluster(design, values) for values in columns + present]
    widest: list[dict[int, int]] = [{1: 0} for _ in columns]  # The largest numerator of a gap, for each denominator.
    for some in chunks(design.allocations, 256):
        sums = arithmetic.products([list(_marks(one, part)) for one in some for part in range(count)], totals)
        for by_part in (list(zip(*rows, strict=True)) for rows in chunks(sums, count)):
            for best, values, sizes in zip(widest, by_part[:d], by_part[d:], strict=True):
                common = math.lcm(*filter(None, sizes))
                scaled = [value * (common // size) for value, size in zip(values, sizes, strict=True) if size] or [0]
                best[common] = max(best.get(common, 0), max(scaled) - min(scaled))
    gaps = [max(Fraction(above, below) for below, above in best.items()) for best in widest]
    return [gap and gap**2 / _variance(*column) for gap, *column in zip(gaps, columns, present, strict=True)]


def _turns(certificate: Certificate, design: Design) -> list[bytes]:
    """For each rotation, the table by which `bytes.translate` applies it."""
    count = len(certificate.shares)
    return [bytes((part + turn) % count for part in range(256)) for turn in range(count if design.rotated else 1)]


def _marks(parts: Sequence[int], part: int) -> bytes:
    return bytes(parts).translate(bytes(part) + b"\1" + bytes(255 - part))


def _by_cluster(design: Design, values: Sequence[int]) -> list[int]:
    totals = [0] * len(design.allocations[0])
    for owner, value in zip(design.owners, values, strict=True):
        totals[owner] += value
    return totals


def _variance(values: Sequence[int], present: Sequence[int]) -> Fraction:
    size = sum(present)
    return Fraction(size * sum(map(mul, values, values)) - sum(values) ** 2, size * (size - 1))
