"""The allocations that the constraints allow, as the search and the enumeration see them."""

from dataclasses import dataclass

import numpy as np

from certkit.core.linalg import Array


@dataclass(frozen=True, eq=False)
class Space:
    """Of the free units, arm k is to hold from low[k, c] to high[k, c] of what column c of `tallies` counts."""

    tallies: Array
    low: Array
    high: Array
    start: Array
    """One allocation that does so."""
    shares: Array
    rotated: bool
    directions: Array
    """An arm is balanced if its sum of these rows, plus its row of `offsets`, is zero."""
    offsets: Array

    @property
    def count(self) -> int:
        return len(self.shares)

    @property
    def weights(self) -> Array:
        """What each arm's imbalance weighs: the same excess moves a small arm's mean further."""
        result: Array = self.shares.min() / self.shares
        return result

    def inside(self, allocations: Array) -> Array:
        """For each allocation, arm and unit, 1.0 if the unit is in the arm."""
        return np.asarray(allocations[..., None, :] == np.arange(self.count)[:, None], float)

    def imbalance(self, allocations: Array) -> Array:
        result: Array = ((self.inside(allocations) @ self.directions + self.offsets) ** 2).sum(axis=-1) @ self.weights
        return result

    def whole(self, allocations: Array) -> Array:
        """With their rotations."""
        return np.concatenate([(allocations + turn) % self.count for turn in range(self.count if self.rotated else 1)])

    def turned(self, allocations: Array) -> Array:
        """One form for all the rotations of an allocation."""
        return (allocations - allocations[..., :1]) % np.int8(self.count) if self.rotated else allocations
