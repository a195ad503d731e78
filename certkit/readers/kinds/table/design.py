"""A table as vectors: an intercept, the numeric columns, and an indicator for each category."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from certkit.core.errors import InputError
from certkit.readers.dataset import Column, Dataset
from certkit.readers.detect.decimal_mark import decimal_mark
from certkit.readers.kinds.table.roles import doubt_roles, read_roles
from certkit.readers.kinds.table.variables import Variable, caution, either_remedy, sort_columns
from certkit.readers.limits import require_run
from certkit.readers.numerals import ZERO, Ratio
from certkit.readers.options import ReadOptions, name_flags
from certkit.readers.values.exact import Coordinate, exact_sum, problem_of_coordinates
from certkit.readers.values.grid import Grid
from certkit.readers.values.numbers import coordinate, real_values
from certkit.readers.values.selection import named_columns
from certkit.readers.wording import counted, listed, printable, quoted

_ONE: Ratio = (1, 1)
_SUMMARY = re.compile(r"((grand|sub) ?)?(totals?|sum|average|mean):?", re.IGNORECASE)
_TREATED = {
    "mean": "a missing number became its column's mean, and a missing category a category of its own",
    "indicator": "a missing number became its column's mean, and being missing is balanced too",
}


def table_of_grid(grid: Grid, options: ReadOptions) -> Dataset:
    _refuse_summary_row(grid, options)
    variables, identifiers, warnings = sort_columns(grid, options)
    numeric = [variable.column for variable in variables if variable.levels is None]
    mark = decimal_mark(grid, numeric, options)
    incomplete = sorted({row for variable in variables for row in variable.missing})
    if incomplete and not options.missing:
        raise _missing_cells(grid, variables, incomplete)
    dropped = set(incomplete if options.missing == "drop" else ())
    rows = [row for row in range(grid.height) if row not in dropped]
    if not rows:
        raise InputError("Every row has a missing cell, so --missing drop leaves none; try --missing mean.")
    require_run(len(rows), sum(len(set(v.levels or "1")) for v in variables), options)
    kept = [replace(v, levels=v.levels and [v.levels[row] for row in rows]) for v in variables]
    warnings += filter(None, (caution(grid, variable, options) for variable in kept))
    coordinates = [] if options.no_intercept else [Coordinate("intercept", [_ONE] * len(rows))]
    for variable in kept:
        if variable.levels is None:
            coordinates += _numeric(grid, variable, rows, mark, options)
        else:
            coordinates += _indicators(grid.name(variable.column), variable.levels, options)
    notes = [*_describe(grid, kept, options), *_describe_redundant(coordinates[not options.no_intercept :])]
    if dropped:
        warnings.append(f"Dropped {_rows(grid, incomplete)} for missing cells; they get no group.")
    elif incomplete:
        notes.append(f"In {_rows(grid, incomplete)}, {_TREATED[str(options.missing)]}.")
    if _sums_the_others(coordinates):
        warnings.append(f"{grid.place(rows[-1])} is the sum of the rows above it; if it is a total, remove it.")
    position = {row: index for index, row in enumerate(rows)}
    return Dataset(
        problem=problem_of_coordinates(coordinates, options),
        kind="table",
        coordinates=tuple(printable(column.name) for column in coordinates),
        row_names=[_row_name(grid, row, identifiers) for row in rows],
        row_keys=range(grid.height) if grid.keys is None else grid.keys,
        options=options,
        records=grid.records([position.get(row) for row in range(grid.height)], numeric, mark),
        notes=tuple(notes),
        warnings=(*warnings, *doubt_roles(grid, options)),
        roles=read_roles(grid, rows, options),
        has_gaps=bool(incomplete),
        list_variables=lambda: (_column(grid, variable, rows, mark) for variable in kept),
    )


def _column(grid: Grid, variable: Variable, rows: Sequence[int], mark: str) -> Column:
    name = grid.name(variable.column)
    if variable.levels is not None:
        codes = {level: code for code, level in enumerate(dict.fromkeys(filter(None, variable.levels)))}
        return Column(name, np.array([codes.get(level or "", -1) for level in variable.levels]), tuple(codes))
    present = np.array([row not in variable.missing for row in rows])
    values = np.full(len(rows), np.nan)
    values[present] = real_values(grid, variable.column, mark, np.array(rows)[present].tolist())
    return Column(name, values)


def _numeric(grid: Grid, variable: Variable, rows: Sequence[int], mark: str, options: ReadOptions) -> list[Coordinate]:
    column, name = variable.column, grid.name(variable.column)
    present = [row for row in rows if row not in variable.missing]
    remedy = either_remedy(grid, column)
    if len(present) == len(rows):
        return [coordinate(grid, column, mark, rows, remedy)]
    values = dict(zip(present, real_values(grid, column, mark, present, remedy), strict=True))
    mean = exact_sum(list(values.values()), f"The mean of {grid.title(column)}") / len(present)
    filled = Coordinate(name, [values.get(row, mean).as_integer_ratio() for row in rows])
    if options.missing != "indicator":
        return [filled]
    return [filled, Coordinate(f"{name} is missing", [ZERO if row in values else _ONE for row in rows])]


def _indicators(name: str, levels: Sequence[str | None], options: ReadOptions) -> Iterator[Coordinate]:
    """The first category needs no indicator beside an intercept: it is the intercept less the others."""
    for level in list(dict.fromkeys(levels))[not options.no_intercept :]:
        title = f"{name} is missing" if level is None else f"{name}={level}"
        yield Coordinate(title, [_ONE if other == level else ZERO for other in levels])


def _rows(grid: Grid, rows: Sequence[int]) -> str:
    numbers = listed((grid.lines[row] for row in rows), 5)
    return f"{counted(len(rows), 'row')} ({grid.unit}{'s' * (len(rows) > 1)} {numbers})"


def _missing_cells(grid: Grid, variables: Sequence[Variable], incomplete: Sequence[int]) -> InputError:
    columns = listed(f"{grid.title(v.column)} ({len(v.missing):,})" for v in variables if v.missing)
    rare = [grid.handle(variable.column) for variable in variables if variable.lone_categories() > 1]
    advice = f", and {name_flags('ignore', rare)} to leave out categories too rare to balance" if rare else ""
    return InputError(
        f"{_rows(grid, incomplete)} {'has' if len(incomplete) == 1 else 'have'} missing cells, in {columns}; "
        f"add --missing mean (or indicator, or drop){advice}."
    )


def _refuse_summary_row(grid: Grid, options: ReadOptions) -> None:
    declared = named_columns(grid.names, options, "categorical")
    for column, cells in enumerate(grid.columns):
        if _SUMMARY.fullmatch(cells[-1]) and cells.count(cells[-1]) == 1 and column not in declared:
            raise InputError(
                f"{grid.place(grid.height - 1, column)} holds {quoted(cells[-1])}, like a row of totals; remove the "
                f"row, or add {name_flags('categorical', [grid.handle(column)])} if it is data."
            )


def _sums_the_others(coordinates: Sequence[Coordinate]) -> bool:
    """Whether the last row is the total in most of the columns that vary."""
    varied = [column.real for column in coordinates if len(set(column.real[:50])) > 3 and column.real[-1] != ZERO]
    candidates = [values for values in varied if abs(Fraction(*values[-1])) >= abs(Fraction(*values[0]))]
    totals = sum(
        exact_sum([Fraction(*value) for value in values[:-1]], "A column's total") == Fraction(*values[-1])
        for values in (candidates if 2 * len(candidates) > len(varied) else ())[:3]
    )
    return totals >= max(1, min(2, len(varied)))


def _describe(grid: Grid, variables: Sequence[Variable], options: ReadOptions) -> Iterator[str]:
    if numbers := [grid.title(variable.column) for variable in variables if variable.levels is None]:
        yield f"Numbers: {listed(numbers, 20)}."
    if categories := [f"{grid.title(v.column)} ({len(set(v.levels))})" for v in variables if v.levels]:
        yield f"Categories, with how many each has: {listed(categories, 20)}."
    if not options.no_intercept:
        yield "Added an intercept, so that group sizes and means are balanced too."
    if grid.from_sheet and not grid.has_header:
        yield f"{grid.place(0)} was read as data, not as a header."


def _describe_redundant(coordinates: Sequence[Coordinate]) -> Iterator[str]:
    seen: dict[tuple[tuple[Ratio, ...], tuple[Ratio, ...]], Coordinate] = {}
    constant, copies = [], []
    for column in coordinates:
        first = seen.setdefault((tuple(column.real), tuple(column.imag or ())), column)
        if len(set(column.real)) == 1 and not column.imag:
            constant.append(quoted(column.name))
        elif first is not column:
            copies.append(f"{quoted(column.name)} repeats {quoted(first.name)}")
    if constant:
        yield f"Constant, which does no harm: {listed(constant)}."
    if copies:
        yield f"Duplicated, which does no harm: {listed(copies)}."


def _row_name(grid: Grid, row: int, identifiers: Sequence[int]) -> str:
    details = [f"{grid.unit} {grid.lines[row]}"] if grid.unit == "line" and grid.lines[row] != row + 1 else []
    details += [printable(f"{grid.name(column)} {grid.columns[column][row][:40]}") for column in identifiers[:1]]
    number = row + 1 if grid.unit == "line" else grid.lines[row]
    return f"row {number}" + (f" ({', '.join(details)})" if details else "")
