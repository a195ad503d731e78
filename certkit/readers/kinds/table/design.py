"""A table as vectors: an intercept, the numeric columns, and an indicator for each category."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.core.problem import Problem
from certkit.readers.coverage import lines_not_covered
from certkit.readers.dataset import Column, Dataset
from certkit.readers.detect.decimal_mark import decimal_mark
from certkit.readers.kinds.nested import open_columns
from certkit.readers.kinds.table.cautions import cautions
from certkit.readers.kinds.table.conversions import convert_columns
from certkit.readers.kinds.table.roles import combined, doubt_roles, read_outcomes, read_role_cells
from certkit.readers.kinds.table.summary_rows import refuse_total_row, summary_in_text, summary_warning
from certkit.readers.kinds.table.variables import Variable, either_remedy, sort_columns
from certkit.readers.lazy import Lazy
from certkit.readers.limits import require_vectors
from certkit.readers.options import ReadOptions, name_flags
from certkit.readers.values.exact import Coordinate, gathered, problem_of_coordinates
from certkit.readers.values.grid import Grid
from certkit.readers.values.numbers import real_values
from certkit.readers.values.rationals import Rationals
from certkit.readers.values.selection import role_columns
from certkit.readers.wording import counted, listed, printable, quoted

_TREATED = {
    "mean": "a missing number became its column's mean, and a missing category a category of its own",
    "indicator": "a missing number became its column's mean, and being missing is balanced too",
}


def table_of_grid(grid: Grid, options: ReadOptions) -> Dataset:
    grid, options, openings, unopened = open_columns(grid, options)
    refuse_total_row(grid, options)
    grid, options, conversions, doubts = convert_columns(grid, options)
    variables, identifiers, warnings = sort_columns(grid, options)
    numeric = [variable.column for variable in variables if not variable.levels]
    mark = decimal_mark(grid, numeric, options)
    gaps = np.any([variable.missing for variable in variables], axis=0)
    incomplete = np.flatnonzero(gaps)
    if gaps.any() and not options.missing:
        raise _missing_cells(grid, variables, incomplete, summary_in_text(grid, numeric, mark, options))
    dropping = gaps.any() and options.missing == "drop"
    rows = np.flatnonzero(~gaps) if dropping else np.arange(grid.height)
    if not len(rows):
        raise InputError("Every row has a missing cell, so --missing drop leaves none; try --missing mean.")
    kept = [variable.in_rows(rows) for variable in variables] if dropping else variables
    require_vectors(len(rows), sum(len(variable.levels) or 1 for variable in kept), 9, options)
    positions: dict[int, int] = {}
    coordinates = gathered(_coordinates(grid, kept, rows, mark, options, positions), len(rows), options)
    problem = problem_of_coordinates(coordinates, len(rows))
    columns = partial(_columns, grid, kept, problem, positions)
    warnings += [*unopened, *doubts, *cautions(grid, kept, columns(), options), *doubt_roles(grid, options)]
    warnings += summary_warning(
        grid, rows, zip((variable.column for variable in kept), columns(), strict=True), options
    )
    notes = [
        *openings,
        *conversions,
        *_describe(grid, kept, options),
        *_describe_redundant(coordinates[not options.no_intercept :]),
    ]
    members: Sequence[int | None] = range(grid.height)
    if dropping:
        warnings.append(f"Dropped {_rows(grid, incomplete)} for missing cells; they get no group.")
        members = [None if gap else vector for gap, vector in zip(gaps, (np.cumsum(~gaps) - 1).tolist(), strict=True)]
    elif gaps.any():
        notes.append(f"In {_rows(grid, incomplete)}, {_TREATED[str(options.missing)]}.")
    role_cells = read_role_cells(grid, rows, options)
    covered = chain((variable.column for variable in variables), *role_columns(grid.names, options).values())
    dropped = (grid.lines[row] for row in incomplete.tolist() if dropping)
    return Dataset(
        problem=problem,
        kind="table",
        coordinates=tuple(printable(column.name) for column in coordinates),
        row_names=Lazy(len(rows), lambda vector: _row_name(grid, int(rows[vector]), identifiers)),
        row_keys=range(grid.height) if grid.keys is None else grid.keys,
        options=options,
        records=grid.records(members, numeric, mark),
        notes=tuple(notes),
        warnings=tuple(warnings),
        uncovered=(*grid.uncovered(covered), *lines_not_covered(grid.unit, dropped, "dropped for missing cells")),
        roles=combined(role_cells),
        role_cells=role_cells,
        outcomes=tuple(read_outcomes(grid, rows, options)),
        has_gaps=bool(gaps.any()),
        list_variables=columns,
    )


def _coordinates(
    grid: Grid, variables: Sequence[Variable], rows: Array, mark: str, options: ReadOptions, positions: dict[int, int]
) -> Iterator[Coordinate]:
    """`positions` is told which coordinate holds each column of numbers."""
    count, marked = int(not options.no_intercept), set()
    if count:
        yield _indicator("intercept", np.ones(len(rows), dtype=bool))
    for variable in variables:
        positions[variable.column] = count
        name = grid.name(variable.column)
        made = (
            _indicators(name, variable, options) if variable.levels else _numeric(grid, variable, rows, mark, options)
        )
        if len(made) == 2 and not variable.levels and (whole := grid.entries.get(variable.column)) is not None:
            # A list that is missing gets one indicator, and not one for each of its entries.
            gaps = (whole, variable.missing.tobytes())
            made = made[:1] if gaps in marked else made
            marked.add(gaps)
        count += len(made)
        yield from made


def _numeric(grid: Grid, variable: Variable, rows: Array, mark: str, options: ReadOptions) -> list[Coordinate]:
    column, name, present = variable.column, grid.name(variable.column), ~variable.missing
    chosen = None if present.sum() == grid.height else rows[present]
    values = real_values(grid, column, mark, options, chosen, either_remedy(grid, column))
    if present.all():
        return [Coordinate(name, values)]
    filled = Coordinate(name, values.spread(present, values.mean()))
    return [filled, _indicator(f"{name} is missing", variable.missing)] if options.missing == "indicator" else [filled]


def _indicators(name: str, variable: Variable, options: ReadOptions) -> list[Coordinate]:
    """The first category needs no indicator beside an intercept: it is the intercept less the others."""
    return [
        _indicator(f"{name} is missing" if level is None else f"{name}={level}", variable.codes == code)
        for code, level in enumerate(variable.levels)
        if code or options.no_intercept
    ]


def _indicator(name: str, mask: Array) -> Coordinate:
    return Coordinate(name, Rationals(mask.view(np.int8)))


def _columns(
    grid: Grid, variables: Sequence[Variable], problem: Problem, positions: dict[int, int]
) -> Iterator[Column]:
    for variable in variables:
        name, position = grid.name(variable.column), positions[variable.column]
        if variable.levels:
            yield variable.categories(name)
        else:
            values = Rationals(problem.real[:, position].copy(), problem.denominators[position]).floats()
            yield Column(name, np.where(variable.missing, np.nan, values), numerators=problem.real[:, position])


def _rows(grid: Grid, rows: Array) -> str:
    numbers = listed((grid.lines[row] for row in rows.tolist()), 5)
    return f"{counted(len(rows), 'row')} ({grid.unit}{'s' * (len(rows) > 1)} {numbers})"


def _missing_cells(grid: Grid, variables: Sequence[Variable], incomplete: Array, summary: list[str]) -> InputError:
    """`summary` is the warning about summary rows, which often leave cells empty."""
    columns = listed(f"{grid.title(v.column)} ({v.missing.sum():,})" for v in variables if v.missing.any())
    rare = [grid.handle(variable.column) for variable in variables if variable.lone_categories() > 1]
    advice = f", and {name_flags('ignore', rare)} to leave out categories too rare to balance" if rare else ""
    cause = "".join(f" {warning}" for warning in summary)
    return InputError(
        f"{_rows(grid, incomplete)} {'has' if len(incomplete) == 1 else 'have'} missing cells, in {columns}; "
        f"add --missing mean (or indicator, or drop){advice}.{cause}"
    )


def _describe(grid: Grid, variables: Sequence[Variable], options: ReadOptions) -> Iterator[str]:
    if numbers := [grid.title(variable.column) for variable in variables if not variable.levels]:
        yield f"Numbers: {listed(numbers, 20)}."
    if categories := [f"{grid.title(v.column)} ({len(v.levels)})" for v in variables if v.levels]:
        yield f"Categories, with how many each has: {listed(categories, 20)}."
    if not options.no_intercept:
        yield "Added an intercept, so that group sizes and means are balanced too."
    if grid.from_sheet and not grid.has_header:
        yield f"{grid.place(0)} was read as data, not as a header."


def _describe_redundant(coordinates: Sequence[Coordinate]) -> Iterator[str]:
    seen: dict[tuple[int, ...], list[Coordinate]] = {}
    constant, copies = [], []
    for column in coordinates:
        whole = column.values.numerators
        alike = seen.setdefault((column.values.denominator, int(whole.argmax()), *whole[:50].tolist()), [])
        if (whole == whole[0]).all():
            constant.append(quoted(column.name))
        elif first := next((other for other in alike if (other.values.numerators == whole).all()), None):
            copies.append(f"{quoted(column.name)} repeats {quoted(first.name)}")
        else:
            alike.append(column)
    if constant:
        yield f"Constant, which does no harm: {listed(constant)}."
    if copies:
        yield f"Duplicated, which does no harm: {listed(copies)}."


def _row_name(grid: Grid, row: int, identifiers: Sequence[int]) -> str:
    details = [f"{grid.unit} {grid.lines[row]}"] if grid.unit == "line" and grid.lines[row] != row + 1 else []
    details += [printable(f"{grid.name(column)} {grid.columns[column][row][:40]}") for column in identifiers[:1]]
    number = row + 1 if grid.unit == "line" else grid.lines[row]
    return f"row {number}" + (f" ({', '.join(details)})" if details else "")
