"""Under a design no weighted sum has more than so many times the mean square error of independent draws."""

import math
from fractions import Fraction

from proofs_check.arithmetic import Arithmetic
from proofs_check.certificate import Certificate, Design
from proofs_check.limits import Limits
from proofs_check.rules.design import free_clusters, histories, length
from proofs_check.space import Space

RULE = "robustness"


def side(certificate: Certificate) -> int:
    """That of the matrix which this rule proves positive, or 0 if it has none."""
    design = certificate.design
    if design is None or design.robustness is None:
        return 0
    return len(free_clusters(certificate, design)) * (len(certificate.shares) - 1)


def verify(arithmetic: Arithmetic, certificate: Certificate, design: Design, bound: Fraction, limits: Limits) -> None:
    space = Space(arithmetic, side(certificate), False)
    limits.admit("dimension", space.m, "the side of the robustness's matrix")
    independent, actual = map(space.matrix, moments(certificate, design, limits))
    space.require_positive(independent * arithmetic.ball(bound) - actual, RULE, "(stated robustness) B - M")


def moments(certificate: Certificate, design: Design, limits: Limits) -> tuple[list[list[int]], list[list[int]]]:
    """B and M, times one positive integer. A row stands for a free cluster and a part, but for the last part."""
    total, unit = length(certificate, design), math.lcm(*(share.denominator for share in certificate.shares))
    limits.admit("memory", side(certificate) * (side(certificate) * unit.bit_length() + total), "the design's moments")
    shares = [int(share * unit) for share in certificate.shares[:-1]]
    cells = []  # Bit t of `bits` says whether allocation t gives the cluster that part.
    for cluster, history in enumerate(histories(certificate, design)):
        for part, share in enumerate(shares):
            bits = int(history.translate(b"0" * part + b"1" + b"0" * (255 - part)), 2)
            cells.append((cluster, part, share, bits, unit * bits.bit_count()))
    independent = [
        [total * s * (unit * (k == h) - t) if i == j else 0 for j, h, t, _, _ in cells] for i, k, s, _, _ in cells
    ]
    actual = [
        [unit * unit * (x & y).bit_count() - t * p - s * q + total * s * t for _, _, t, y, q in cells]
        for _, _, s, x, p in cells
    ]
    return independent, actual
