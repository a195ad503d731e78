"""Warnings about a column that may not be what it was read as."""

import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from certkit.core.linalg import Array
from certkit.readers.dataset import Column
from certkit.readers.detect.identifiers import rises
from certkit.readers.detect.names import names_a_category
from certkit.readers.kinds.table.variables import Variable
from certkit.readers.numerals import is_whole_in
from certkit.readers.options import ReadOptions, name_flags
from certkit.readers.values.cells import typed_like
from certkit.readers.values.grid import Grid
from certkit.readers.wording import counted, listed

_AMOUNT = re.compile(r"[-+<>~]?\.?[0-9]")
_SERIAL_DATES = range(20_000, 70_000)
_DATE = re.compile(r"[0-9]{1,4}([-/. ])([0-9]{1,2}|[A-Za-z]{3,9})\1[0-9]{1,4}([ T].*)?")
_TIME = re.compile(r"[0-9]{1,2}(:[0-9]{2}){1,2}(\.[0-9]+)?")
_FEWEST_CODES, _MOST_CODES = 3, 12
_MISSING_CODE = re.compile(r"-?9+[789]|-9|-?(777|888)[78]*")


def cautions(
    grid: Grid, variables: Sequence[Variable], columns: Iterable[Column], options: ReadOptions
) -> Iterator[str]:
    coded = []
    for variable, column in zip(variables, columns, strict=True):
        if caution := _caution(grid, variable, options):
            yield caution
        if variable.levels:
            continue
        values = np.unique(column.values[~variable.missing])
        if codes := _missing_codes(values):
            yield (
                f"Read {listed(codes)} in {grid.title(variable.column)} as a quantity, though it lies far from the "
                f"rest; if it stands for a missing value, add {name_flags('missing_codes', codes)}."
            )
        elif _may_be_categories(values, len(column.values), column.name):
            coded.append(variable.column)
    if coded:
        yield (
            f"Read {listed(map(grid.title, coded))} as quantities, though a few small whole numbers may be codes; "
            f"if they are, add {name_flags('categorical', map(grid.handle, coded[:8]))}."
        )


def _missing_codes(values: Array) -> list[str]:
    """Numbers such as -999 at either end of the sorted values, with a gap before them or alone below zero."""
    ends = {
        value for value in (*values[:3].tolist(), *values[-3:].tolist()) if _MISSING_CODE.fullmatch(f"{value:.17g}")
    }
    rest = values[~np.isin(values, list(ends))]
    if len(rest) < 2:
        return []
    low, high = float(rest[0]), float(rest[-1])
    span = high - low
    return [f"{code:.0f}" for code in sorted(ends) if not low - span <= code <= high + span or code < 0 <= low]


def _may_be_categories(values: Array, rows: int, name: str) -> bool:
    if not _FEWEST_CODES <= len(values) <= min(_MOST_CODES, rows / 3) or (values != np.round(values)).any():
        return False
    return names_a_category(name) or (values[0] == 1 and values[-1] == len(values))


def _caution(grid: Grid, variable: Variable, options: ReadOptions) -> str | None:
    """A warning, if the column may not be what it was read as, or cannot be balanced."""
    column = variable.column
    cells, title = grid.columns[column], grid.title(column)
    ignore, categorical = (name_flags(option, [grid.handle(column)]) for option in ("ignore", "categorical"))
    if not variable.levels:
        if typed_like(cells, "^0[0-9]+$"):
            return f"Read {title} as numbers, though some begin with 0; if they are codes, add {categorical}."
        if "date" in grid.names[column].lower() and is_whole_in(cells[0], _SERIAL_DATES):
            return f"Read {title} as numbers, though they may be a spreadsheet's dates; {ignore} leaves it out."
        if column == 0 and not options.columns and rises(cells):
            return f"Balanced on {title}, though it rises from row to row like an index; {ignore} leaves it out."
        return None
    if all(_DATE.fullmatch(level) for level in set(variable.levels) if level):
        return f"Read each date in {title} as a category of its own; {ignore} leaves it out."
    levels = {level for level in variable.levels if level}
    if not variable.declared and len(levels) > 1 and all(map(_TIME.fullmatch, levels)):
        return f"Read each time in {title} as a category of its own; {categorical} confirms that."
    amounts = sum(_AMOUNT.match(level) is not None for level in levels)
    if not variable.declared and amounts > 1 and 2 * amounts >= len(levels):
        return f"Read {title} as categories, because its numbers are mixed with text; {categorical} confirms that."
    if lone := variable.lone_categories():
        rare = counted(lone, "category", "categories")
        return f"Found {rare} of one row in {title}, which no split can balance; {ignore} leaves it out."
    return None
