"""Rewrite a table's columns before they are sorted: codes for missing values, dates, and numbers with a unit."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain

import numpy as np

from certkit.readers.detect.dates import days, orders_that_fit
from certkit.readers.detect.identifiers import is_named_identifier
from certkit.readers.detect.units import split_unit
from certkit.readers.numerals import is_missing, marks_that_fit, parse
from certkit.readers.options import ReadOptions, inferred
from certkit.readers.values.cells import NumberCells, doubtful_cells, factorised
from certkit.readers.values.grid import Grid, tidy
from certkit.readers.values.selection import named_columns, role_columns, used_columns
from certkit.readers.wording import listed, quoted


def convert_columns(grid: Grid, options: ReadOptions) -> tuple[Grid, ReadOptions, list[str], list[str]]:
    """The new grid, the options with what was inferred, the notes and the warnings."""
    roles = role_columns(grid.names, options)
    columns = list(grid.columns)
    chosen = list(dict.fromkeys([*used_columns(grid, options), *used_columns(grid, options, "outcome")]))
    notes: list[str] = []
    warnings: list[str] = []
    if options.missing_codes:
        codes = {_meaning(code.strip(), options) for entry in options.missing_codes for code in entry.split(",")}
        for column in {*chosen, *chain(*roles.values())}:
            columns[column] = _blanked(columns[column], codes, options)
    apart = {*named_columns(grid.names, options, "categorical"), *grid.categorical, *chain(*roles.values())}
    texts = {
        column: present
        for column in chosen
        if column not in apart and (present := _texts(columns[column])) and not is_named_identifier(grid, column)
    }
    dated = {column: orders for column, present in texts.items() if (orders := orders_that_fit(present))}
    if order := _common_order(dated.values()):
        options = inferred(options, "dates", order, "text")
    for column, orders in dated.items():
        if options.dates in orders:
            columns[column] = _as_days(columns[column], options.dates)
            notes.append(f"Read the dates in {grid.title(column)} as days since 1970.")
        elif options.dates != "text" and "ymd" not in orders:
            remedy = " or ".join(f"--dates {order}" for order in orders)
            warnings.append(
                f"Took the dates in {grid.title(column)} as text, as their order is in doubt; add {remedy}."
            )
    for column, present in texts.items():
        units = _units(present)
        if len(units) > 1:
            warnings.append(f"Took {grid.title(column)} as text: it mixes the units {listed(map(quoted, units))}.")
        elif units and (options := inferred(options, "units")).units:
            numbers = {cell: parts[0] for cell in present if (parts := split_unit(cell))}
            columns[column] = [numbers.get(cell, cell) for cell in columns[column]]
            notes.append(f"Read {grid.title(column)} as numbers in the unit {quoted(units[0])}.")
    return replace(grid, columns=columns), options, notes, warnings


def _meaning(cell: str, options: ReadOptions) -> object:
    """-999 and -999.0 are one code."""
    try:
        return parse(cell, options.decimal or ("," if marks_that_fit(cell) == "," else ".")) or tidy(cell)
    except OverflowError:
        return cell


def _blanked(cells: Sequence[str], codes: set[object], options: ReadOptions) -> Sequence[str]:
    if isinstance(cells, NumberCells):
        numbers = [Fraction(*code[0]) for code in codes if isinstance(code, tuple)]
        return cells.without(numbers)
    coded = {cell for cell in set(cells) if _meaning(cell, options) in codes}
    return ["" if cell in coded else cell for cell in cells] if coded else cells


def _texts(cells: Sequence[str]) -> list[str]:
    """The different cells that are not missing, unless some are plain numbers."""
    counts = doubtful_cells(cells)
    return [cell for cell in counts if not is_missing(cell)] if counts.total() == len(cells) else []


def _common_order(choices: Iterable[Sequence[str]]) -> str | None:
    """The order that the columns agree on. ymd reads only the dates that leave no doubt."""
    choices = list(choices)
    common = [order for order in ("dmy", "mdy") if all(order in orders for orders in choices)]
    if len(common) == 1:
        return common[0]
    return "ymd" if any("ymd" in orders for orders in choices) else None


def _as_days(cells: Sequence[str], order: str) -> NumberCells:
    distinct, positions = factorised(cells)
    values = [days(cell, order) for cell in distinct]
    absent = np.array([value is None for value in values])
    whole = all(value.denominator == 1 for value in values if value)
    numbers = np.array([value or 0 for value in values], dtype=np.int64 if whole else object)
    return NumberCells(numbers[positions], absent[positions])


def _units(texts: Sequence[str]) -> list[str]:
    """The units in a column whose every cell has one, and whose numbers are not all the same."""
    units, numbers = {}, set()
    for text in texts:
        parts = split_unit(text)
        if parts is None:
            return []
        numbers.add(parts[0])
        units[parts[1]] = True
    return list(units) if len(numbers) > 1 else []
