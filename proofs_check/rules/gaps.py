"""In every allocation of a design, the parts' means are as close as it states. All of it is exact."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import compress
from operator import mul

from proofs_check.certificate import Certificate, Design
from proofs_check.comparisons import require_order
from proofs_check.failures import require
from proofs_check.limits import Limits

RULE = "gaps"


def verify(certificate: Certificate, design: Design, limits: Limits) -> None:
    for j, (square, bound) in enumerate(zip(squared_gaps(certificate, design, limits), design.mean_gaps, strict=True)):
        require_order(square, bound**2, RULE, f"(mean gap in column {j})^2 <= (stated bound)^2")


def squared_gaps(certificate: Certificate, design: Design, limits: Limits) -> list[Fraction]:
    """For each column, the largest squared difference of two parts' means, over its variance. Rotation changes none."""
    problem, d = certificate.problem, certificate.problem.dimension
    bits = int(max(map(abs, problem.parts[0]))).bit_length()
    limits.admit("memory", problem.n * d * (120 + bits), "the size of the design's columns")
    exact = list(zip(*map(problem.row, range(problem.n)), strict=True))
    columns = [[entry - least for entry in column] for column, least in zip(exact, map(min, exact), strict=True)]
    present, totals = [[1] * problem.n for _ in columns], list(map(sum, columns))
    for label, j in (divmod(cell, d) for cell in design.missing):
        require(columns[j][label] * problem.n == totals[j], RULE, f"a missing cell of column {j} is not its mean")
        columns[j][label] = present[j][label] = 0
    widest = [{1: 0} for _ in columns]  # The largest numerator of a gap, for each denominator.
    for sums in _sums(design, len(certificate.shares), columns + present):
        for best, values, sizes in zip(widest, sums[:d], sums[d:], strict=True):
            common = math.lcm(*filter(None, sizes))
            means = [value * (common // size) for value, size in zip(values, sizes, strict=True) if size] or [0]
            best[common] = max(best.get(common, 0), max(means) - min(means))
    gaps = [max(Fraction(above, below) for below, above in best.items()) for best in widest]
    return [gap and gap**2 / _variance(*column) for gap, *column in zip(gaps, columns, present, strict=True)]


def _sums(design: Design, count: int, columns: list[list[int]]) -> Iterator[list[tuple[int, ...]]]:
    """For each allocation, each column's sum over each part. No entry may be negative.

    A row is written as one long integer, with a field for each column that is wide enough for the column's total.
    """
    fields, start = [], 0
    for width in (sum(column).bit_length() for column in columns):
        fields.append((start, (1 << width) - 1))
        start += width
    clusters = [0] * len(design.allocations[0])
    for owner, row in zip(design.owners, zip(*columns, strict=True), strict=True):
        clusters[owner] += sum(entry << shift for entry, (shift, _) in zip(row, fields, strict=True))
    tables = [bytes(part) + b"\1" + bytes(255 - part) for part in range(count)]
    for parts in map(bytes, design.allocations):
        totals = (sum(compress(clusters, parts.translate(table))) for table in tables)
        yield list(zip(*([total >> shift & mask for shift, mask in fields] for total in totals), strict=True))


def _variance(values: Sequence[int], present: Sequence[int]) -> Fraction:
    size = sum(present)
    return Fraction(size * sum(map(mul, values, values)) - sum(values) ** 2, size * (size - 1))
