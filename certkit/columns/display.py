"""The table of columns, as lines of text and as a data frame."""

import datetime
import math
from collections.abc import Sequence
from typing import Any

from certkit.columns.measures import Record
from certkit.readers.wording import counted, printable

MOST_GROUPS, MOST_COLUMNS, MOST_LEVELS, LONGEST_NAME = 5, 15, 6, 24


def group_names(count: int, names: Sequence[str] | None) -> list[str]:
    return list(names) if names else [f"group {part}" for part in range(count)]


def worst_columns(records: Sequence[Record], most: int) -> list[int]:
    """The places, in order, of the columns in which the groups are furthest apart."""
    distances = [record["ks" if record["kind"] == "number" else "share_gap"] for record in records]
    return sorted(sorted(range(len(records)), key=lambda j: -distances[j])[:most])


def table_cells(records: Sequence[Record], names: Sequence[str] | None, groups: int, levels: int) -> list[list[str]]:
    """A header, the sizes, and the columns. Each has a row, and one more for each of its first categories."""
    first, shown = records[0], slice(groups)
    rows = [
        ["", *map(_short, group_names(len(first["count"]), names)[shown]), "mean gap", "distance"],
        ["rows", *(f"{a + b:,}" for a, b in zip(first["count"][shown], first["missing"], strict=False)), "", ""],
    ]
    for record in records:
        tallies = list(record.get("levels", {}).items())
        if record["kind"] == "number":
            cells = [
                *(_dates if record.get("dates") else _moments)(record["mean"][shown], record["sd"][shown]),
                _gap(record, "mean_gap"),
                _gap(record, "ks"),
            ]
        else:
            cells = [""] * (len(rows[0]) - 2) + [_gap(record, "share_gap")]
        rows.append([_short(record["name"]), *cells])
        if len(tallies) > levels:
            tallies = sorted(tallies, key=lambda item: -sum(item[1]))[: levels - 1]
            rest = [total - sum(counts[k] for _, counts in tallies) for k, total in enumerate(record["count"][shown])]
            tallies.append(("(others)", rest))
        if any(record["missing"]):
            tallies.append(("(missing)", record["missing"]))
        rows += [[f"  {_short(level)}", *(f"{n:,}" for n in counts[shown]), "", ""] for level, counts in tallies]
    return rows


def table_lines(records: Sequence[Record], names: Sequence[str] | None = None) -> list[str]:
    """A short table. Of many columns it shows the worst, and of many groups the first."""
    if not records:
        return []
    chosen = [records[j] for j in worst_columns(records, MOST_COLUMNS)]
    rows = table_cells(chosen, names, MOST_GROUPS, MOST_LEVELS)
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    lines = ["  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]).rstrip() for name, *cells in rows]
    lines += [
        "Numbers show as mean (sd). The mean gap, in sd, and the distance (KS, or in a category's share) are between",
        "the two groups that differ most. In [brackets] is what a random split would give.",
    ]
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


def _gap(record: Record, key: str) -> str:
    places = 3 if record["random"][key] >= 0.01 else 5
    return f"{record[key]:.{places}f} [{record['random'][key]:.{places}f}]"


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
