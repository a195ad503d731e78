"""The columns that constrain a split: rows that stay together, fixed parts and strata."""

from collections.abc import Hashable, Iterator, Sequence

from certkit.core.linalg import Array
from certkit.readers.kinds.table.variables import level_of
from certkit.readers.options import ReadOptions
from certkit.readers.values.cells import factorised
from certkit.readers.values.grid import Grid
from certkit.readers.values.selection import role_columns
from certkit.readers.wording import listed, quoted


def read_roles(grid: Grid, rows: Array, options: ReadOptions) -> dict[str, Sequence[Hashable | None]]:
    roles: dict[str, Sequence[Hashable | None]] = {}
    for role, columns in role_columns(grid.names, options).items():
        levels = [_levels(grid.columns[column], rows) for column in columns]
        roles[role] = list(zip(*levels, strict=True)) if role == "strata" else levels[0]
    return roles


def doubt_roles(grid: Grid, options: ReadOptions) -> Iterator[str]:
    """A cluster that is called NA would come apart."""
    for column in role_columns(grid.names, options).get("together", []):
        if unnamed := sorted(cell for cell in set(grid.columns[column]) if cell and level_of(cell) is None):
            yield f"Took {listed(map(quoted, unnamed))} in {grid.title(column)} as empty: each such row stands alone."


def _levels(cells: Sequence[str], rows: Array) -> list[str | None]:
    distinct, positions = factorised(cells)
    levels = list(map(level_of, distinct))
    return [levels[position] for position in positions[rows].tolist()]
