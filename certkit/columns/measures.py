"""A table's columns, group by group: their figures, and the gaps between the groups beside those of random ones."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from certkit.columns import exact
from certkit.columns.chance import Draws, scaled
from certkit.core.linalg import Array
from certkit.core.problem import Problem
from certkit.readers import Column

Record = dict[str, Any]

MEASURES = {"mean_gap": ("mean_gap",), "distance": ("ks", "share_gap")}
"""The figures of a whole table, each the worst of these gaps over its columns."""
_MOST_LEVELS = 100


class Balance(NamedTuple):
    records: list[Record]
    random: dict[str, Array]
    """Each of the `MEASURES` that the table has, in each random split."""


def balance_of(columns: Sequence[Column], parts: Array, count: int, *, together: Array | None = None) -> Balance:
    """For each column a record in plain JSON: its figures by group, in lists, and the largest gaps between groups.

    `mean_gap` is in standard deviations, and `ks` is the Kolmogorov-Smirnov distance. `share_gap` is the largest
    difference in the share of a group that one category, or the missing cells, make up. `random` holds the medians of
    the same gaps over random splits that keep `together` together. A row whose part is negative is left out.
    """
    draws, placed = Draws.like(parts, count, together, len(columns)), parts >= 0
    records, worst, parts = [], dict[str, Array](), parts[placed]
    for column in columns:
        codes = (~np.isnan(column.values)).astype(int) if column.levels is None else column.values + 1
        present, random = placed & (codes > 0), {}
        groups = parts[present[placed]]
        counts = np.bincount(groups, minlength=count)
        record: Record = {"name": column.name, "kind": "number" if column.levels is None else "category"}
        record |= {"count": counts.tolist(), "missing": (np.bincount(parts, minlength=count) - counts).tolist()}
        if column.levels is None:
            record |= _numbers(column, present, groups, counts)
            random = draws.number_gaps(column.values)
        else:
            record["levels"] = _level_counts(column.levels, column.values[present], groups, count)
        if column.levels is not None or any(record["missing"]):
            record["share_gap"] = exact.share_gap(codes[placed], parts, count)
            random["share_gap"] = draws.share_gaps(codes)
        records.append(record | {"random": {key: float(np.median(gaps)) for key, gaps in random.items()}})
        for measure, keys in MEASURES.items():
            for key in random.keys() & keys:
                worst[measure] = np.maximum(worst.get(measure, 0), random[key])
    return Balance(records, worst)


def column_records(
    columns: Sequence[Column], parts: Array, count: int, *, together: Array | None = None
) -> list[Record]:
    return balance_of(columns, parts, count, together=together).records


def gap_of(record: Record, measure: str) -> float | None:
    """One of the `MEASURES`, in one column. Categories have no mean gap."""
    return max((record[key] for key in MEASURES[measure] if key in record), default=None)


def _numbers(column: Column, present: Array, parts: Array, counts: Array) -> Record:
    values, whole = column.values[present], np.zeros(0)
    if column.numerators is not None:
        whole = column.numerators[present]
    elif len(values):
        whole = Problem.from_array(values[:, None]).real[:, 0]
    total = _moments(values, np.zeros_like(parts), counts.sum(keepdims=True))
    record = _moments(values, parts, counts) | {"total": {key: figure for key, [figure] in total.items()}}
    if set(np.unique(values[:1000]).tolist()) <= {0, 1} and np.isin(values, (0, 1)).all():
        record["ones"] = np.bincount(parts[values == 1], minlength=len(counts)).tolist()
    return record | {"mean_gap": exact.mean_gap(whole, parts), "ks": exact.ks_distance(whole, parts)}


def _moments(values: Array, parts: Array, counts: Array) -> Record:
    values, power = scaled(values)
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
    shown = np.sort(np.argsort(-totals, kind="stable")[:_MOST_LEVELS])
    places = np.full(len(levels), len(shown))
    places[shown] = np.arange(len(shown))
    table = np.bincount(places[codes] * count + parts, minlength=(len(shown) + 1) * count).reshape(-1, count)
    return {levels[level]: row for level, row in zip(shown.tolist(), table.tolist(), strict=False)}
