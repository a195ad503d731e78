"""What the jobs that deal a table's rows into groups are asked, beyond their parts and shares."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral, Real

from certkit.jobs.request import GroupingJob


@dataclass(frozen=True, kw_only=True)
class TableJob(GroupingJob):
    slack: float | str | None = None
    """How much further from its share a size may be: rows, or a fraction or percentage of the smallest group."""
    divide: str | None = None
    """What of each stratum is divided by the shares. None is its rows if that can be done, and else its clusters."""

    reads_table = True

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.divide is not None:
            self._choose("divide", "rows", "clusters")
        self.slack_of(Fraction(0))

    def slack_of(self, smallest: Fraction) -> int:
        """The slack in rows, where the smallest group's share is so many rows."""
        given = 0 if self.slack is None else self.slack
        if isinstance(given, Real) and not isinstance(given, bool):
            given = str(given) if isinstance(given, Integral) else f"{float(given):.12f}"
        if isinstance(given, str) and (
            match := re.fullmatch(r"([0-9]{1,18}\.?[0-9]*|\.[0-9]+) ?(%?)", given[:40].strip())
        ):
            amount = Fraction(match[1]) / (100 if match[2] else 1)
            if amount < 1:
                return math.floor(amount * smallest)
            if amount.denominator == 1 and not match[2]:
                return int(amount)
        raise self._unusable("slack", "a whole number of rows, or a part of the smallest group such as 5%")
