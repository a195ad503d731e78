"""What a split must respect, beyond being balanced."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from certkit.core.linalg import Array

FREE = -1


@dataclass(frozen=True, eq=False)
class Constraints:
    """Each array has one integer for each vector. None stands for no such constraint."""

    shares: tuple[Fraction, ...] | None = None
    """What each part is to hold of the whole. They are positive, and sum to 1."""
    together: Array | None = None
    """The first vector of each vector's cluster."""
    strata: Array | None = None
    """The first vector of each vector's stratum."""
    fixed: Array | None = None
    """The part that each vector must have, or `FREE`."""
    by_clusters: bool = False
    """Whether the strata count clusters, and not vectors."""
    slack: int | None = None
    """Each part's size is less than 1 + `slack` off its share."""
    strata_slack: int | None = None
    """Each stratum's counts are less than 1 + this off. None allows vectors 1 off, and clusters less than 1."""

    def shares_of(self, count: int) -> tuple[Fraction, ...]:
        return self.shares or (Fraction(1, count),) * count


def misfit(sizes: Sequence[int] | Array, shares: Sequence[Fraction]) -> Fraction:
    """The largest distance of a part's size from its share of all the sizes. Below 1, no sizes could be fairer."""
    counts = [int(size) for size in sizes]
    total = sum(counts)
    return max(abs(count - share * total) for count, share in zip(counts, shares, strict=True))


def first_alike(cells: Sequence[Hashable], *, blanks_apart: bool) -> Array:
    """For each row, the first with an equal cell. With `blanks_apart`, one that is or holds a blank or -1 is alone."""
    seen: dict[Hashable, int] = {}
    firsts = np.array([seen.setdefault(cell, row) for row, cell in enumerate(cells)], np.int64)
    keys: dict[Hashable, int] = {}
    merged = np.full(len(cells), FREE)
    for cell, row in seen.items():
        key = _key(cell)
        if not blanks_apart or {None, -1, "-1"}.isdisjoint(key if isinstance(key, tuple) else [key]):
            merged[row] = keys.setdefault(key, row)
    return np.where(merged[firsts] == FREE, np.arange(len(cells)), merged[firsts])


def joined(columns: Iterable[Sequence[Hashable]]) -> Array:
    """The first row of each row's cluster, where rows that share a value in any one of the columns stay together."""
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components

    firsts = np.array([first_alike(cells, blanks_apart=True) for cells in columns])
    n = firsts.shape[1]
    links = sparse.csr_array((np.ones(firsts.size), (np.tile(np.arange(n), len(firsts)), firsts.ravel())), shape=(n, n))
    _, first, cluster = np.unique(connected_components(links, directed=False)[1], True, True)
    result: Array = first[cluster]
    return result


def is_blank(cell: Any) -> bool:
    try:
        return bool(cell is None or cell == "" or cell != cell)
    except TypeError:  # The missing value of pandas has no truth value.
        return True


def _key(cell: Any) -> Any:
    """The cell, with every form of a missing value as None."""
    return tuple(map(_key, cell)) if isinstance(cell, tuple) else None if is_blank(cell) else cell
