"""The gaps between groups in one column, in exact arithmetic, each rounded up to a float.

`whole` holds whole numbers in any type, and `parts` the group of each. Scaling a column changes none of its gaps.
"""

import math
from fractions import Fraction

import numpy as np

from certkit.core.linalg import Array
from certkit.core.problem import python_integers
from proofs_check.verdict import outward


def mean_gap(whole: Array, parts: Array) -> float:
    """The largest difference between two groups' means, in the column's sample standard deviations."""
    n, order = len(whole), np.argsort(parts, kind="stable")
    if not n or whole.min() == whole.max():
        return 0.0
    fits = max(-int(whole.min()), int(whole.max())) ** 2 * n < 2**63
    values = whole[order].astype(np.int64) if fits else python_integers(whole[order])
    _, starts, sizes = np.unique(parts[order], return_index=True, return_counts=True)
    sums = np.add.reduceat(values, starts).tolist()
    means = list(map(Fraction, sums, sizes.tolist()))
    square = (max(means) - min(means)) ** 2 * n * (n - 1) / (n * int(values @ values) - sum(sums) ** 2)
    root = math.sqrt(square)
    while Fraction(root) ** 2 < square:
        root = max(math.nextafter(root, math.inf), 1e-150)  # Below this, the square may have underflowed.
    return outward(Fraction(root), 1)


def ks_distance(whole: Array, parts: Array) -> float:
    """The largest difference between two groups in the share of their rows at or below one value."""
    order = np.argsort(whole, kind="stable")
    cuts = np.flatnonzero(whole[order[1:]] != whole[order[:-1]])
    ranks, totals = ranks_in_groups(parts[order])
    # Below 2^26 rows, floats tell any two such fractions apart.
    highest = _leaders((ranks + 1) / totals)[cuts]
    lowest = (len(order) - 1 - _leaders(-ranks[::-1] / totals[::-1]))[::-1][cuts + 1]
    return _largest_difference(ranks[highest] + 1, totals[highest], ranks[lowest], totals[lowest])


def share_gap(codes: Array, parts: Array, count: int) -> float:
    """The largest difference between two groups in the share of their rows that have one code."""
    sizes = np.bincount(parts, minlength=count)
    cells, counts = np.unique(codes.astype(np.int64) * count + parts, return_counts=True)
    order = np.lexsort((counts / sizes[cells % count], cells // count))
    _, firsts, held = np.unique(cells // count, return_index=True, return_counts=True)
    least, most, totals = order[firsts], order[firsts + held - 1], sizes[cells % count]
    everywhere = held == np.count_nonzero(sizes)
    return _largest_difference(counts[most], totals[most], counts[least] * everywhere, totals[least])


def ranks_in_groups(groups: Array) -> tuple[Array, Array]:
    """For each entry, how many of its group come before it, and the size of that group.

    Along sorted rows, the highest distribution function is then the highest (rank + 1) / size so far, and the lowest is
    the lowest rank / size of a later row.
    """
    sizes, ranks = np.bincount(groups), np.empty(len(groups), np.int64)
    by_group = np.argsort(groups.astype(np.min_scalar_type(len(sizes))), kind="stable")
    ranks[by_group] = np.arange(len(groups)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    return ranks, sizes[groups]


def _leaders(values: Array) -> Array:
    """For each place, where the largest value so far stands."""
    return np.maximum.accumulate(np.where(values == np.maximum.accumulate(values), np.arange(len(values)), 0))


def _largest_difference(a: Array, of_a: Array, b: Array, of_b: Array) -> float:
    """The largest a / of_a - b / of_b. Rounding keeps the order of quotients, so it is among the largest floats."""
    above, below = a * of_b - b * of_a, of_a * of_b
    best = above / below == (above / below).max(initial=0)
    pairs = set(zip(above[best].tolist(), below[best].tolist(), strict=True))
    return outward(max((Fraction(*pair) for pair in pairs), default=Fraction(0)), 1)
