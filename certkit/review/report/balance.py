"""A table's balance, column by column. The user's names go into the page as text, and never into a picture."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from certkit.columns.display import LEGEND, group_names, table_cells, worst_columns
from certkit.core.linalg import Array
from certkit.readers import Column
from certkit.review.report.subject import Subject

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#333333")
MOST_LISTED, MOST_DRAWN, MOST_LEVELS = 200, 24, 8
_POINTS = 150


@dataclass(frozen=True)
class Panel:
    """One column: a figure for numbers, or for categories each one's share of each group."""

    name: str
    figure: Figure | None
    bars: list[tuple[str, list[float]]]


def split_balance(subject: Subject) -> dict[str, Any] | None:
    """The table of columns and a panel for each. Of many columns, those in which the groups differ most."""
    columns, parts, count = subject.columns, subject.parts, subject.verdict.parts or 1
    if not (records := subject.verdict.columns):
        return None
    names = group_names(count, subject.certificate.part_names)
    listed = [records[j] for j in worst_columns(records, MOST_LISTED)]
    shown = min(count, len(COLOURS))
    return {
        "cells": table_cells(listed, names, shown, MOST_LEVELS),
        "legend": list(zip(names, COLOURS, strict=False)),
        "panels": [_panel(columns[j], records[j], parts, shown) for j in worst_columns(records, MOST_DRAWN)],
        "listed": len(listed),
        "notes": LEGEND,
        "columns": len(columns),
        "weighted": len(set(subject.certificate.problem.weights)) > 1,
    }


def kept_balance(subject: Subject) -> list[list[str]]:
    """For a thinning, rows of a name, the gap in standard deviations, the whole's mean and the weighted subset's."""
    given = subject.certificate.problem.weights
    heaviest = max(given) or 1
    weights = np.array([weight / heaviest for weight in given])
    rows = []
    for name, values in _as_numbers(subject.columns[:MOST_LISTED]):
        present = ~np.isnan(values)
        whole, kept = weights[present], (weights * subject.factors[0])[present]
        if not (whole.any() and kept.any() and (size := np.abs(values[present]).max())):
            continue
        values = values[present] / size
        means = [float(np.average(values, weights=each)) for each in (whole, kept)]
        if deviation := math.sqrt(np.average((values - means[0]) ** 2, weights=whole)):
            rows.append(
                [name, f"{abs(means[1] - means[0]) / deviation:.3f}", *(f"{mean * size:.4g}" for mean in means)]
            )
    return rows


def _as_numbers(columns: Sequence[Column]) -> list[tuple[str, Array]]:
    numbers: list[tuple[str, Array]] = []
    for column in columns:
        levels = enumerate((column.levels or ())[:MOST_LEVELS])
        flags = [(f"{column.name}={level}", 1.0 * (column.values == code)) for code, level in levels]
        numbers += [(column.name, column.values)] if column.levels is None else flags
    return numbers


def _panel(column: Column, record: dict[str, Any], parts: Array, count: int) -> Panel:
    sizes = np.add(record["count"], record["missing"])[:count].clip(1)
    tallies = list(record.get("levels", {}).items())
    if len(tallies) > MOST_LEVELS:
        tallies = sorted(tallies, key=lambda item: -sum(item[1]))[:MOST_LEVELS]
    tallies += [("(missing)", record["missing"])] * any(record["missing"])
    bars = [(level, (counts[:count] / sizes).tolist()) for level, counts in tallies]
    drawable = column.levels is None and any(record["count"][:count])
    return Panel(column.name, _distributions(column.values, parts, count) if drawable else None, bars)


def _distributions(values: Array, parts: Array, count: int) -> Figure:
    """Each group's distribution function, through at most a fixed number of its points."""
    figure, present = Figure(figsize=(3.2, 2.1), layout="constrained"), ~np.isnan(values)
    axes, size = figure.subplots(), float(np.abs(values[present]).max())
    if size and not 1e-100 < size < 1e100:
        power = math.floor(math.log10(size))
        values = values / 10.0 ** (power // 2) / 10.0 ** (power - power // 2)
        axes.set_xlabel(f"in units of 1e{power}", fontsize=8)
    for part in range(count):
        if len(ordered := np.sort(values[present & (parts == part)])):
            ranks = np.unique(np.linspace(0, len(ordered) - 1, _POINTS).round().astype(int))
            heights = np.r_[0, (ranks + 1) / len(ordered)]
            axes.step(ordered[np.r_[0, ranks]], heights, where="post", color=COLOURS[part], linewidth=1.1, alpha=0.85)
    least, middle, most = np.quantile(values[present], [0, 0.5, 1])
    if least > most * 1e-30 and least > 0 and most > 20 * middle:
        axes.set_xscale("log")
    else:
        axes.locator_params(axis="x", nbins=4)
    axes.set_yticks([0, 0.5, 1], ["0", "50%", "100%"])
    axes.tick_params(which="both", labelsize=8)
    axes.spines[["top", "right"]].set_visible(False)
    return figure
