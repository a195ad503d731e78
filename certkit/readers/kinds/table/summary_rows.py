"""Notice last rows that summarise those above them, whatever they are called."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, islice

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers.dataset import Column
from certkit.readers.options import ReadOptions, name_flags
from certkit.readers.values.cells import missing_mask
from certkit.readers.values.grid import Grid
from certkit.readers.values.numbers import real_values
from certkit.readers.values.selection import named_columns, role_columns
from certkit.readers.wording import listed, quoted

_LABEL = re.compile(r"((grand|sub) ?)?(totals?|sum|average|mean):?", re.IGNORECASE)
_MOST_ROWS = 10
_MOST_COLUMNS = 6
_LONGEST = 100_000
"""Longer tables are compared with their sums and means alone."""
_CHANCE = 1e-3
"""A row is suspect if an ordinary one would match a statistic less often than this."""
_ORDINARY = {"minimum", "maximum"}
"""What a row of a sorted table may well be. These count only beside another statistic."""


def refuse_total_row(grid: Grid, options: ReadOptions) -> None:
    declared = [*named_columns(grid.names, options, "categorical"), *chain(*role_columns(grid.names, options).values())]
    for column, cells in enumerate(grid.columns[: grid.own_width]):
        if _LABEL.fullmatch(cells[-1]) and cells.count(cells[-1]) == 1 and column not in declared:
            raise InputError(
                f"{grid.place(grid.height - 1, column)} holds {quoted(cells[-1])}, like a row of totals; "
                f"{_remedy(grid, 1, options)}, or add {name_flags('categorical', [grid.handle(column)])} if it is data."
            )


def summary_warning(grid: Grid, rows: Array, columns: Iterable[tuple[int, Column]], options: ReadOptions) -> list[str]:
    """`columns` holds the numbers in `rows`, with each column's position in the grid."""
    varied = ((index, c.values) for index, c in columns if c.levels is None and len(np.unique(c.values[:200])) > 2)
    numbers = dict(islice(varied, _MOST_COLUMNS))
    tail = rows[-min(_MOST_ROWS, len(rows) // 2) :].tolist()
    rounding = {index: [_rounding(grid.columns[index][row]) for row in tail] for index in numbers}
    best: list[str] = []
    for count in range(1, len(tail) + 1) if numbers and len(rows) > 4 else ():
        with np.errstate(all="ignore"):
            found = _statistics_in_last(count, numbers, rounding)
        if found[0] and set(found) - {"", *_ORDINARY} and sum(map(bool, found)) > sum(map(bool, best)):
            best = found
    if not best:
        return []
    first = int(rows[-len(best)])
    which = f"{grid.place(first)} and the rows after it hold" if len(best) > 1 else f"{grid.place(first)} holds"
    return [
        f"{which} the {listed(dict.fromkeys(filter(None, best)))} of the rows above, like a summary, and would be "
        f"split as data; {_remedy(grid, grid.height - first, options)}."
    ]


def summary_in_text(grid: Grid, numeric: Sequence[int], mark: str, options: ReadOptions) -> list[str]:
    """The same warning, for a table whose numbers have not been read."""

    def column(index: int) -> Column:
        present, values = ~missing_mask(grid.columns[index]), np.full(grid.height, np.nan)
        values[present] = real_values(grid, index, mark, options, np.flatnonzero(present)).floats()
        return Column(grid.name(index), values)

    try:
        return summary_warning(grid, np.arange(grid.height), ((index, column(index)) for index in numeric), options)
    except InputError:
        return []


def _remedy(grid: Grid, count: int, options: ReadOptions) -> str:
    removal = f"remove the {'row' if count == 1 else 'rows'}"
    return f"{removal} or add --skip-last {count + (options.skip_last or 0)}" if grid.from_sheet else removal


def _rounding(cell: str) -> float:
    """Half a unit in the last place that was typed."""
    match = re.search("[.,]([0-9]*)$", cell)
    return 0.0 if "e" in cell.lower() else 0.5 * 10.0 ** -len(match[1] if match else "")


def _statistics(values: Array, is_long: bool) -> dict[str, float]:
    count, total = len(values), values.sum()
    found = {"sum": total, "mean": total / count}
    if is_long:
        return found
    ordered, squares = np.sort(values), np.square(values - total / count).sum()
    return found | {
        "median": (ordered[(count - 1) // 2] + ordered[count // 2]) / 2,
        "standard deviation": (squares / (count - 1)) ** 0.5,
        "population standard deviation": (squares / count) ** 0.5,
        "standard error": (squares / (count - 1) / count) ** 0.5,
        "variance": squares / (count - 1),
        "population variance": squares / count,
        "count": count,
        "minimum": ordered[0],
        "maximum": ordered[-1],
    }


def _statistics_in_last(count: int, numbers: Mapping[int, Array], rounding: Mapping[int, list[float]]) -> list[str]:
    """For each of the last rows, the statistic of the rows above them all that it holds, or ""."""
    is_long = len(next(iter(numbers.values()))) > _LONGEST
    names = list(_statistics(np.zeros(3), is_long))
    chances = np.ones((len(names), count))
    hits, filled = np.zeros(chances.shape), np.zeros(count)
    for index, values in numbers.items():
        above, last = values[:-count][~np.isnan(values[:-count])], values[-count:]
        if len(above) < 3:
            continue
        tolerance = np.array(rounding[index][-count:]) + 1e-9 * np.abs(last)
        matches = np.abs(np.array([*_statistics(above, is_long).values()])[:, None] - last) <= tolerance
        filled += ~np.isnan(last)
        hits += matches
        for row in np.flatnonzero(matches.any(axis=0)):
            alike = np.mean(np.abs(above - last[row]) <= tolerance[row])
            chance = min(1, max(alike, tolerance[row] / above.std()))
            chances[matches[:, row], row] *= chance if above.min() <= last[row] <= above.max() else chance / 30
    bars = [[0.1 if name in _ORDINARY else _CHANCE] for name in names]
    chances[(2 * hits <= filled) | (chances > bars)] = np.inf
    return [names[column.argmin()] if column.min() < np.inf else "" for column in chances.T]
