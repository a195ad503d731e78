"""Rows as the search sees them: in units that move as one, with limits on what each part may hold."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from certkit.core.constraints import FREE, Constraints
from certkit.core.linalg import Array


@dataclass(frozen=True, eq=False)
class Units:
    """A unit is a cluster, or a row that is in none. `owner` gives each row's unit, and `fixed` each unit's part."""

    owner: Array
    fixed: Array

    @classmethod
    def of(cls, n: int, constraints: Constraints) -> "Units":
        together = constraints.together
        owner = np.arange(n) if together is None else np.unique(together, return_inverse=True)[1]
        fixed = np.full(owner.max() + 1, FREE)
        if constraints.fixed is not None:
            np.maximum.at(fixed, owner, constraints.fixed)
        return cls(owner, fixed)

    def __len__(self) -> int:
        return len(self.fixed)

    @property
    def clustered(self) -> bool:
        return len(self) < len(self.owner)

    @cached_property
    def members(self) -> Any:
        """The sparse matrix that sums rows into units."""
        return indicators(self.owner, len(self)).T.tocsr()

    @cached_property
    def sizes(self) -> Array:
        return np.bincount(self.owner)


@dataclass(frozen=True, eq=False)
class Quotas:
    """Part k is to hold from low[k, c] to high[k, c] of what column c of the sparse `tallies` counts in each unit."""

    tallies: Any
    low: Array
    high: Array

    @classmethod
    def fair(cls, tallies: Any, shares: tuple[Fraction, ...], *, inclusive: bool = False) -> "Quotas":
        """Counts that are less than one from their shares, or with `inclusive` at most one."""
        totals, which = np.unique(np.asarray(tallies.sum(axis=0), np.int64), return_inverse=True)
        due = {share: [share * total for total in totals.tolist()] for share in set(shares)}
        low, high = (
            np.array([[rounded(amount) for amount in due[share]] for share in shares], np.int64)[:, which]
            for rounded in (math.floor, math.ceil)
        )
        return cls(tallies, high - 1, low + 1) if inclusive else cls(tallies, low, high)

    def counts(self, parts: Array) -> Array:
        """What each part holds. A unit whose part is `FREE` counts nowhere."""
        result: Array = (indicators(parts, len(self.low)).T @ self.tallies).toarray().astype(np.int64)
        return result

    def excess(self, counts: Array) -> Array:
        result: Array = np.maximum(np.maximum(counts - self.high, self.low - counts), 0)
        return result

    def are_met(self, parts: Array) -> bool:
        return not self.excess(self.counts(parts)).any()


def blame(tallies: Any, excess: Array, parts: Array) -> Array:
    """How much each unit has to do with the quotas that are missed, and more if it is in a part that misses one."""
    result: Array = (tallies @ (excess.sum(axis=0) > 0)) * (1 + 3 * (excess.sum(axis=1) > 0)[parts])
    return result


def indicators(codes: Array, width: int) -> Any:
    """The sparse matrix with a one in column codes[i] of row i, unless that code is negative."""
    present = codes >= 0
    ends = np.r_[0, np.cumsum(present)]
    return sparse.csr_array((np.ones(ends[-1]), codes[present], ends), shape=(len(codes), width))
