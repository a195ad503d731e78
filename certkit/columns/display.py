"""The table of columns, as lines of text and as a data frame."""

import datetime
import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, Decimal
from typing import Any

from certkit.columns.measures import Record, gap_of
from certkit.readers.wording import counted, printable

MOST_GROUPS, MOST_COLUMNS, MOST_LEVELS, LONGEST_NAME = 5, 15, 6, 24
LEGEND = (
    "Numbers show as mean (sd, the standard deviation), and categories as count (% of the rows that have a value).",
    "The mean gap, in sd, and the distance, as a share of rows, are between the two groups that differ most.",
)
_ANSWERS = ({"no", "yes"}, {"n", "y"}, {"false", "true"}, {"0", "1"})
"""Of each pair, the one that sorts last is the yes."""


def group_names(count: int, names: Sequence[str] | None) -> list[str]:
    return list(names) if names else [f"group {part}" for part in range(count)]


def worst_columns(records: Sequence[Record], most: int) -> list[int]:
    """The places, in order, of the columns in which the groups are furthest apart."""
    distances = [gap_of(record, "distance") or 0 for record in records]
    return sorted(sorted(range(len(records)), key=lambda j: -distances[j])[:most])


def table_cells(
    records: Sequence[Record], names: Sequence[str] | None, groups: int, levels: int, on_screen: bool = True
) -> list[list[str]]:
    """A header, the sizes, and the columns. Each has a row, and one more for each of its commonest categories.

    On a screen, names are cut short, and each gap has that of a random split beside it.
    """
    label, first = _short if on_screen else printable, records[0]
    sizes = [present + absent for present, absent in zip(first["count"], first["missing"], strict=True)]

    def counts(tally: Sequence[int], wholes: Sequence[int]) -> list[str]:
        pairs = [(sum(tally), sum(wholes)), *zip(tally[:groups], wholes, strict=False)]
        return [f"{part:,}" + (f" ({part / whole:.1%})" if whole else "") for part, whole in pairs]

    rows = [
        ["", "all", *map(label, group_names(len(sizes), names)[:groups]), "mean gap", "distance"],
        ["rows", *(f"{size:,}" for size in [sum(sizes), *sizes[:groups]]), "", ""],
    ]
    for record in records:
        title, tallies = label(record["name"]) + " (outcome)" * ("outcome" in record), _tallies(record, levels)
        if answer := _yes(record):
            title, cells, tallies = f"{title}: {answer[0]}", counts(answer[1], record["count"]), []
        elif record["kind"] == "number":
            moments = ([record["total"][key], *record[key][:groups]] for key in ("mean", "sd"))
            cells = (_dates if record.get("dates") else _moments)(*moments)
        else:
            cells = [""] * (len(rows[0]) - 3)
        rows.append([title, *cells, *(_gap(record, measure, on_screen) for measure in ("mean_gap", "distance"))])
        rows += [[f"  {label(level)}", *counts(tally, record["count"]), "", ""] for level, tally in tallies]
        rows += [["  (missing)", *counts(record["missing"], sizes), "", ""]] * any(record["missing"])
    return rows


def _tallies(record: Record, most: int) -> list[tuple[str, list[int]]]:
    tallies = list(record.get("levels", {}).items())
    if len(tallies) > most:
        tallies = sorted(tallies, key=lambda item: -sum(item[1]))[: most - 1]
    rest = [total - sum(counts[k] for _, counts in tallies) for k, total in enumerate(record["count"])]
    return tallies + [("(others)", rest)] * bool(tallies and any(rest))


def _yes(record: Record) -> tuple[str, list[int]] | None:
    """For a column of yes and no, its word for yes and how many say so."""
    if "ones" in record and not record.get("dates"):
        return "1", record["ones"]
    levels = record.get("levels", {})
    if len(levels) == 2 and {level.lower() for level in levels} in _ANSWERS:
        return (word := max(levels, key=str.lower)), levels[word]
    return None


def table_lines(records: Sequence[Record], names: Sequence[str] | None = None) -> list[str]:
    """A short table. Of many columns it shows the worst, and of many groups the first."""
    if not records:
        return []
    chosen = [records[j] for j in worst_columns(records, MOST_COLUMNS)]
    rows = table_cells(chosen, names, MOST_GROUPS, MOST_LEVELS)
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    lines = ["  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]).rstrip() for name, *cells in rows]
    lines += [*LEGEND, "In [brackets] is what a random split typically gives."]
    if more := len(records) - len(chosen):
        lines.append(f"Not shown: {counted(more, 'column')} at no greater distance.")
    if (more := len(records[0]["count"]) - MOST_GROUPS) > 0:
        lines.append(f"Not shown: {counted(more, 'group')}, which the gaps and distances include.")
    return lines


def table_frame(records: Sequence[Record], names: Sequence[str] | None = None) -> Any:
    """A row for each column, by its name, and one for each category, as `column=category`."""
    import pandas as pd

    index, rows = [], []
    groups = list(names or range(len(records[0]["count"]))) if records else []

    def spread(key: str, values: Sequence[Any]) -> Record:
        return {f"{key} {group}": math.nan if x is None else x for group, x in zip(groups, values, strict=True)}

    for record in records:
        row = {"kind": record["kind"]}
        for key in ("count", "missing", "mean", "sd"):
            row |= spread(key, record.get(key, [None] * len(groups)))
        for key in ("mean_gap", "ks", "share_gap"):
            row |= {key: record.get(key, math.nan), f"random_{key}": record["random"].get(key, math.nan)}
        levels = record.get("levels", {})
        index += [record["name"], *(f"{record['name']}={level}" for level in levels)]
        rows += [row, *({"kind": "level"} | spread("count", counts) for counts in levels.values())]
    return pd.DataFrame(rows, index=pd.Index(index, name="column"))


def _short(name: str) -> str:
    text = printable(name)
    return text if len(text) <= LONGEST_NAME else f"{text[: LONGEST_NAME - 9]}...{text[-6:]}"


def _gap(record: Record, measure: str, beside_random: bool) -> str:
    if (gap := gap_of(record, measure)) is None:
        return ""
    usual = gap_of(record["random"], measure) or 0
    places = 5 if 0 < usual < 0.01 else 3
    rounded = Decimal(repr(gap)).quantize(Decimal(10) ** -places, ROUND_CEILING)
    return f"{rounded}" + f" [{usual:.{places}f}]" * beside_random


def _dates(means: Sequence[float | None], spreads: Sequence[float | None]) -> list[str]:
    """From days since 1970."""
    first = datetime.date(1970, 1, 1).toordinal()
    return [
        "none"
        if mean is None
        else f"{datetime.date.fromordinal(min(max(first + math.floor(mean), 1), datetime.date.max.toordinal()))}"
        + ("" if sd is None else f" ({sd:,.{2 * (sd < 10)}f} days)")
        for mean, sd in zip(means, spreads, strict=True)
    ]


def _moments(means: Sequence[float | None], spreads: Sequence[float | None]) -> list[str]:
    """To the third digit of the largest spread."""
    size = max(map(abs, filter(None, means)), default=0.0)
    unit = max(filter(None, spreads), default=size) or 1.0
    places = max(2 - math.floor(math.log10(unit)), 0)
    digits = min(max(math.ceil(math.log10(max(size, unit)) - math.log10(unit)), 0) + 3, 15)
    forms = [f"z,.{places}f"] * 2 if places <= 7 and max(size, unit) < 1e12 else [f".{digits}g", ".3g"]
    return [
        "none" if mean is None else format(mean, forms[0]) + ("" if sd is None else f" ({sd:{forms[1]}})")
        for mean, sd in zip(means, spreads, strict=True)
    ]
