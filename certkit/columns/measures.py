"""How far apart the groups are in each column, and how far apart random groups would be."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from certkit.core.linalg import Array
from certkit.readers import Column
from certkit.readers.wording import listed, quoted

Record = dict[str, Any]

# Random splits are drawn on about this many rows, and their gaps scaled by the square root law.
SAMPLED_ROWS = 4000
MOST_LEVELS = 100
CLEARLY_WORSE, FALSE_ALARMS = 1.3, 0.1


@dataclass(frozen=True, eq=False)
class _Draws:
    """Random splits like the real one, on the sample `rows`. They are the same in every run."""

    rows: Array
    parts: Array
    scale: float

    @classmethod
    def like(cls, parts: Array, count: int, together: Array | None, width: int) -> "_Draws":
        rng, placed = np.random.default_rng(0), np.flatnonzero(parts >= 0)
        owner = np.arange(len(placed)) if together is None else np.unique(together[placed], return_inverse=True)[1]
        units = int(owner.max(initial=-1)) + 1
        labels = np.zeros(units, int)
        labels[owner] = parts[placed]
        smallest = np.bincount(labels, minlength=count).clip(1).min()
        kept = rng.permutation(units)[: max(SAMPLED_ROWS * units // max(len(placed), 1), 20 * units // smallest)]
        places = np.full(units, -1)
        places[kept] = np.arange(len(kept))
        sampled = places[owner] >= 0
        draws = min(max(2_000_000 // max(sampled.sum() * width, 1), 15), 51)
        shuffled = rng.permuted(np.tile(labels[kept], (draws, 1)), axis=1)
        return cls(placed[sampled], shuffled[:, places[owner[sampled]]], (len(kept) / max(units, 1)) ** 0.5)

    def gaps(self, column: Column, count: int) -> Record:
        gaps = _gaps(column.values[self.rows], column.levels is None, self.parts, count)
        return {key: float(np.median(values)) * self.scale for key, values in gaps.items()}


def column_records(
    columns: Sequence[Column], parts: Array, count: int, *, together: Array | None = None
) -> list[Record]:
    """For each column its figures by group, in lists, and the largest gaps between groups. All of it is plain JSON.

    `mean_gap` is in standard deviations, and `ks` is the Kolmogorov-Smirnov distance. For categories, `share_gap` is
    the largest difference in the share of a group that one category makes up. `random` holds the medians of the same
    gaps over random splits that keep `together` together. A row whose part is negative is left out.
    """
    draws, placed = _Draws.like(parts, count, together, len(columns)), parts >= 0
    records, parts = [], parts[placed]
    for column in columns:
        values, numeric = column.values[placed], column.levels is None
        present = ~np.isnan(values) if numeric else values >= 0
        counts = np.bincount(parts[present], minlength=count)
        record: Record = {"name": column.name, "kind": "number" if numeric else "category", "count": counts.tolist()}
        record["missing"] = np.bincount(parts[~present], minlength=count).tolist()
        if column.levels is None:
            record |= _moments(values[present], parts[present], counts)
        else:
            record["levels"] = _level_counts(column.levels, values[present], parts[present], count)
        gaps = {key: float(gap[0]) for key, gap in _gaps(values, numeric, parts[None], count).items()}
        records.append(record | gaps | {"random": draws.gaps(column, count)})
    return records


def distribution_warning(
    columns: Sequence[Column], parts: Array, count: int, *, together: Array | None = None
) -> str | None:
    """A warning, if the groups are clearly further apart than random ones in the distribution of some column."""
    draws, placed = _Draws.like(parts, count, together, len(columns)), parts >= 0
    parts, faults = parts[placed], []
    sizes = np.bincount(parts, minlength=count)
    one_row = 1 / sizes[sizes > 0].min(initial=len(placed))
    # Of so many pairs of random groups, some pair is beyond x with a chance of about 2 pairs exp(-2 x^2).
    pairs = max(count * (count - 1) / 2, 1)
    factor = max(math.sqrt(math.log(2 * pairs * max(len(columns), 1) / FALSE_ALARMS, 4 * pairs)), CLEARLY_WORSE)
    for column in columns:
        key = "ks" if column.levels is None else "share_gap"
        gap = float(_gaps(column.values[placed], column.levels is None, parts[None], count)[key][0])
        if gap > factor * (usual := draws.gaps(column, count)[key]) + one_row / 2:
            faults.append((gap - usual, gap, usual, key, column.name))
    if not faults:
        return None
    faults.sort(reverse=True)
    _, gap, usual, key, name = faults[0]
    measure = "Kolmogorov-Smirnov distance" if key == "ks" else "the share of one category"
    return (
        f"This split is worse than a random one in the distribution of {listed(quoted(f[-1]) for f in faults)}: "
        f"{f'in {quoted(name)}, ' * (len(faults) > 1)}two parts are {gap:.2g} apart in {measure}, where random parts "
        f"are about {usual:.2g} apart. `certkit assign` balances whole distributions too."
    )


def _scaled(values: Array) -> tuple[Array, int]:
    """The values over a power of two, so that no square overflows or vanishes, and that power."""
    power = int(np.frexp(np.abs(values).max(initial=0))[1])
    return np.ldexp(values, -power), power


def _moments(values: Array, parts: Array, counts: Array) -> Record:
    values, power = _scaled(values)
    origin = float(np.median(values[:1001])) if len(values) else 0.0
    means = np.bincount(parts, values - origin, len(counts)) / counts.clip(1)
    variances = np.bincount(parts, (values - origin - means[parts]) ** 2, len(counts)) / (counts - 1).clip(1)
    with np.errstate(over="ignore"):
        figures = {"mean": (np.ldexp(means + origin, power), 1), "sd": (np.ldexp(np.sqrt(variances), power), 2)}
    return {
        key: [x if size >= least and math.isfinite(x) else None for x, size in zip(each.tolist(), counts, strict=True)]
        for key, (each, least) in figures.items()
    }


def _level_counts(levels: Sequence[str], codes: Array, parts: Array, count: int) -> dict[str, list[int]]:
    """Of the commonest categories, in the input's order."""
    totals = np.bincount(codes, minlength=len(levels))
    shown = np.sort(np.argsort(-totals, kind="stable")[:MOST_LEVELS])
    places = np.full(len(levels), len(shown))
    places[shown] = np.arange(len(shown))
    table = np.bincount(places[codes] * count + parts, minlength=(len(shown) + 1) * count).reshape(-1, count)
    return {levels[level]: row for level, row in zip(shown.tolist(), table.tolist(), strict=False)}


def _gaps(values: Array, numeric: bool, splits: Array, count: int) -> dict[str, Array]:
    """The largest gaps between two groups, for each row of `splits`."""
    if not numeric:
        return {"share_gap": np.array([_share_gap(values + 1, parts, count) for parts in splits])}
    order = np.argsort(values)[: np.count_nonzero(~np.isnan(values))]
    values = values[order]
    if not len(values) or values[0] == values[-1]:
        return {"mean_gap": np.zeros(len(splits)), "ks": np.zeros(len(splits))}
    groups = (splits.astype(np.min_scalar_type(count))[:, order] + count * np.arange(len(splits))[:, None]).ravel()
    sizes = np.bincount(groups, minlength=count * len(splits))
    scores = _scaled(values)[0]
    scores = (scores - scores.mean()) / scores.std(ddof=1)
    means = np.bincount(groups, np.tile(scores, len(splits)), len(sizes)) / np.where(sizes, sizes, np.nan)
    means = means.reshape(-1, count)
    # Along the sorted rows, the highest distribution function is the highest that a row so far has reached, and the
    # lowest is the lowest that a later row will start from.
    ranks: Array = np.empty(len(groups))
    by_group = np.argsort(groups.astype(np.min_scalar_type(len(sizes))), kind="stable")
    ranks[by_group] = np.arange(len(groups)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    ranks, totals = ranks.reshape(len(splits), -1), sizes[groups].reshape(len(splits), -1)
    highest = np.maximum.accumulate((ranks + 1) / totals, axis=1)[:, :-1]
    lowest = np.minimum.accumulate((ranks / totals)[:, ::-1], axis=1)[:, -2::-1]
    distances = np.where(values[1:] > values[:-1], highest - lowest, 0).max(axis=1)
    return {"mean_gap": np.nanmax(means, axis=1) - np.nanmin(means, axis=1), "ks": distances}


def _share_gap(codes: Array, parts: Array, count: int) -> float:
    sizes = np.bincount(parts, minlength=count)
    cells, counts = np.unique(codes.astype(np.int64) * count + parts, return_counts=True)
    if not len(cells):
        return 0.0
    starts, shares = np.flatnonzero(np.diff(cells // count, prepend=-1)), counts / sizes[cells % count]
    everywhere = np.diff(starts, append=len(cells)) == np.count_nonzero(sizes)
    return float((np.maximum.reduceat(shares, starts) - everywhere * np.minimum.reduceat(shares, starts)).max())
