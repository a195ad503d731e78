"""What a split must respect, beyond being balanced."""

from dataclasses import dataclass
from fractions import Fraction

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

    def shares_of(self, count: int) -> tuple[Fraction, ...]:
        return self.shares or (Fraction(1, count),) * count
