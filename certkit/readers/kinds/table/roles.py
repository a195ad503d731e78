"""The columns that constrain a split: rows that stay together, fixed parts and strata; and outcomes."""

from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction

import numpy as np

from certkit.core.constraints import joined
from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers.dataset import Column
from certkit.readers.detect.decimal_mark import decimal_mark
from certkit.readers.kinds.table.variables import either_remedy, level_of, variable_of
from certkit.readers.options import ReadOptions
from certkit.readers.values.cells import factorised
from certkit.readers.values.grid import Grid
from certkit.readers.values.numbers import real_values
from certkit.readers.values.selection import role_columns, used_columns
from certkit.readers.wording import listed, quoted

RoleCells = dict[str, dict[str, list[str | None]]]


def read_role_cells(grid: Grid, rows: Array, options: ReadOptions) -> RoleCells:
    def name(column: int) -> str:
        return grid.name(column) if grid.names.count(grid.names[column]) == 1 else f"column {column + 1}"

    return {
        role: {name(column): _levels(grid.columns[column], rows) for column in columns}
        for role, columns in role_columns(grid.names, options).items()
    }


def combined(cells: RoleCells) -> dict[str, Sequence[Hashable | None]]:
    """One entry a vector for each role."""
    roles: dict[str, Sequence[Hashable | None]] = {}
    for role, by_name in cells.items():
        levels = list(by_name.values())
        if role == "strata":
            roles[role] = list(zip(*levels, strict=True))
        else:
            roles[role] = levels[0] if len(levels) == 1 else joined(levels).tolist()
    return roles


def read_outcomes(grid: Grid, rows: Array, options: ReadOptions) -> Iterator[Column]:
    for column in used_columns(grid, options, "outcome"):
        variable = variable_of(grid, column, options).in_rows(rows)
        if variable.levels:
            yield variable.categories(grid.name(column))
            continue
        present, mark = ~variable.missing, decimal_mark(grid, [column], options)
        if not present.any():
            raise InputError(f"The outcome {grid.title(column)} has no values.")
        exact = real_values(grid, column, mark, options, rows[present], either_remedy(grid, column))
        exact = exact.spread(present, Fraction(0))
        yield Column(grid.name(column), np.where(present, exact.floats(), np.nan), numerators=exact.numerators)


def doubt_roles(grid: Grid, options: ReadOptions) -> Iterator[str]:
    """A cluster that is called NA would come apart."""
    for column in role_columns(grid.names, options).get("together", []):
        if unnamed := sorted(cell for cell in set(grid.columns[column]) if cell and level_of(cell) is None):
            yield f"Took {listed(map(quoted, unnamed))} in {grid.title(column)} as empty: each such row stands alone."


def _levels(cells: Sequence[str], rows: Array) -> list[str | None]:
    distinct, positions = factorised(cells)
    levels = list(map(level_of, distinct))
    return [levels[position] for position in positions[rows].tolist()]
