"""Rows as the search sees them: in units that move as one, with limits on what each part may hold."""

import math
from dataclasses import dataclass, replace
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

    def tallies(self, constraints: Constraints) -> Any:
        """Column 0 counts a unit's rows. Column 1 + c counts those in stratum c or, by clusters, whether it has any."""
        columns = [sparse.csr_array(self.sizes[:, None].astype(float))]
        if constraints.strata is not None:
            strata = np.unique(constraints.strata, return_inverse=True)[1]
            rows = self.members @ indicators(strata, strata.max() + 1)
            columns.append(rows.sign() if constraints.by_clusters else rows)
        return sparse.hstack(columns, format="csr").sorted_indices()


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

    def widened(self, amounts: Array | int) -> "Quotas":
        """`amounts` is one number, or one for each column."""
        return replace(self, low=self.low - amounts, high=self.high + amounts)

    def spanning(self, low: Array, high: Array) -> "Quotas":
        """The narrowest quotas that allow these counts too."""
        return replace(self, low=np.minimum(self.low, low), high=np.maximum(self.high, high))

    def around(self, parts: Array) -> "Quotas":
        """Quotas that `parts` meets, so that a search can come nearer to the present ones but not go further away."""
        counts = self.counts(parts)
        return self.spanning(counts, counts)

    def levelled(self, held: Array, shares: tuple[Fraction, ...]) -> "Quotas":
        """The fairest counts, for parts that must keep what is `held`.

        Where that rules out these quotas, the fullest parts get no more, and the others divide the rest by the shares.
        """
        low, high, totals = self.low.copy(), self.high.copy(), self.totals
        for column in np.flatnonzero((held > high).any(axis=0) | (np.maximum(held, low).sum(axis=0) > totals)):
            have, rest, share = held[:, column].tolist(), int(totals[column]), Fraction(1)
            for part in sorted(range(len(shares)), key=lambda part: -have[part] / shares[part]):
                due = rest * shares[part] / share
                if have[part] > due:
                    due, rest, share = have[part], rest - have[part], share - shares[part]
                low[part, column], high[part, column] = math.floor(due), math.ceil(due)
        return replace(self, low=low, high=high)

    @property
    def totals(self) -> Array:
        return np.asarray(self.tallies.sum(axis=0), np.int64)

    @property
    def typical(self) -> Array:
        """For each column, the mean tally of the units that count in it."""
        result: Array = self.totals.clip(1) / np.bincount(self.tallies.indices, minlength=self.low.shape[1]).clip(1)
        return result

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
