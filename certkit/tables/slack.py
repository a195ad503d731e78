"""Whether sizes a little off their shares would let a few clusters be balanced much better."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from certkit.columns import column_records
from certkit.core.constraints import Constraints, misfit
from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.grouping.units import Units
from certkit.readers import Column
from certkit.readers.wording import listed

MOST_CLUSTERS = 20
"""With more than this for each group, the sizes can be met in so many ways that slack adds little."""
SMALL_GAP = 0.05
WORTH, NEARLY = 1 / 4, 3 / 4
"""Slack must take this much off the gaps. A smaller one is offered if it gains this much of what the widest does."""
WIDEST = 0.1
"""The most slack that is tried, as a part of the smallest group."""


class _Gaps(NamedTuple):
    """The worst over the columns."""

    mean: float
    distance: float

    @classmethod
    def of(cls, records: Sequence[Mapping[str, Any]]) -> "_Gaps":
        distances = (record.get("ks", record.get("share_gap")) for record in records)
        return cls(max(record.get("mean_gap", 0) for record in records), max(distances))

    def __str__(self) -> str:
        return f"a mean gap of {self.mean:.3f} and " * bool(self.mean) + f"a distance of {self.distance:.3f}"


def slack_advice(
    search: Callable[[Constraints], Array], columns: Sequence[Column], used: Constraints, parts: Array, count: int
) -> str | None:
    """`search` gave `parts` for the constraints `used`. It is run again, so the figures are those the user will get."""
    n, units, shares = len(parts), Units.of(len(parts), used), used.shares_of(count)
    if not units.clustered or len(units) > MOST_CLUSTERS * count or not columns:
        return None
    loose = replace(used, by_clusters=used.strata is not None)

    def gaps(found: Array) -> _Gaps:
        return _Gaps.of(column_records(columns, found, count, together=used.together))

    if max(now := gaps(parts)) <= SMALL_GAP:
        return None
    try:
        better = search(replace(loose, slack=(slack := max(int(WIDEST * min(shares) * n), 1))))
        if (gain := sum(now) - sum(gaps(better))) < WORTH * sum(now):
            return None
        needed = int(misfit(np.bincount(better, minlength=count), shares))
        for less in sorted({1, needed // 2, needed} - {0}):
            found = search(replace(loose, slack=less)) if less < slack else parts
            if sum(now) - sum(gaps(found)) >= NEARLY * gain:
                slack, better = less, found
                break
    except InputError:
        return None
    flags = "--divide clusters " * (loose.by_clusters and not used.by_clusters) + f"--slack {slack}"
    return (
        f"Groups of {_sizes(parts, count)} rows leave {now}. With {flags} they would have {_sizes(better, count)} "
        f"rows, and {gaps(better)}."
    )


def _sizes(parts: Array, count: int) -> str:
    return listed(f"{size:,}" for size in np.bincount(parts, minlength=count).tolist())
