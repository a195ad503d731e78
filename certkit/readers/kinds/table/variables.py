"""Sort a table's columns into numbers, categories and those that are left out."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import chain

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers.dataset import Column
from certkit.readers.detect.identifiers import why_identifier
from certkit.readers.numerals import (
    IMAGINARY_UNITS,
    MISSING_TEXT,
    SPREADSHEET_ERRORS,
    is_complex,
    is_missing,
    is_numeral,
    whole_number,
)
from certkit.readers.options import ReadOptions, name_flags
from certkit.readers.values.cells import doubtful_cells, factorised, holds_numbers, missing_mask
from certkit.readers.values.grid import Grid, folded, tidy
from certkit.readers.values.selection import named_columns, role_columns, used_columns
from certkit.readers.wording import quoted

_DECORATED = re.compile(r"[-+(]?[$\u20ac\u00a3\u00a5] ?-?[0-9.,]+\)?|[-+]?[0-9.,]+\s?[%$\u20ac\u00a3-]|\([0-9.,]+\)")
_COMPLEX = re.compile(r"\(?[-+0-9.eE]*[0-9][-+][-0-9.eE]+[ij]\)?")


@dataclass(frozen=True, eq=False)
class Variable:
    """A column that is balanced on."""

    column: int
    missing: Array
    """A mask of the rows."""
    levels: Sequence[str | None] = ()
    """The categories in order of appearance, with None for a missing cell. A column of numbers has none."""
    codes: Array = field(default_factory=lambda: np.zeros(0, dtype=int))
    """Each row's position in `levels`."""
    declared: bool = False
    """Whether the user or the input said that these are categories."""

    def lone_categories(self) -> int:
        """One missing cell is none of the user's categories."""
        return sum(self.levels[code] is not None for code in np.flatnonzero(np.bincount(self.codes) == 1).tolist())

    def in_rows(self, rows: Array) -> "Variable":
        used, codes = factorised(self.codes[rows].tolist() if self.levels else ())
        return replace(self, missing=self.missing[rows], levels=[self.levels[code] for code in used], codes=codes)

    def categories(self, name: str) -> Column:
        codes = np.cumsum([level is not None for level in self.levels]) - 1
        levels = tuple(level for level in self.levels if level is not None)
        return Column(name, np.where(self.missing, -1, codes[self.codes]), levels)


def sort_columns(grid: Grid, options: ReadOptions) -> tuple[list[Variable], list[int], list[str]]:
    """The variables, the identifier columns, and a warning about each column that is left out."""
    roles = role_columns(grid.names, options)
    strata = roles.pop("strata", [])
    declared = [*named_columns(grid.names, options, "categorical"), *strata]
    apart = {*named_columns(grid.names, options, "ignore"), *chain(*roles.values())}
    for column in apart.intersection(named_columns(grid.names, options, "outcome")):
        raise InputError(f"{grid.title(column)} cannot be an outcome, as --ignore, --together or --fixed names it too.")
    apart |= set(used_columns(grid, options, "outcome")) - set(strata)
    named_columns(grid.names, options, "labels")  # Refuses an unknown name.
    chosen = [column for column in dict.fromkeys([*used_columns(grid, options), *strata]) if column not in apart]
    variables, identifiers, warnings = [], [], []
    for column in chosen:
        cells, title = grid.columns[column], grid.title(column)
        if all(map(is_missing, cells)):
            warnings.append(f"Left out {title}: it has no values.")
            continue
        categorical = column in declared or column in grid.categorical
        if not categorical:
            _refuse_decorated(grid, column)
        named = options.columns or column in declared or column in grid.entries
        if not named and (reason := why_identifier(grid, column)):
            identifiers.append(column)
            warnings.append(f"Left out {title}: {reason}; to balance on it, name it in --columns or --categorical.")
            continue
        variables.append(_variable(grid, column, categorical))
    if not variables:
        raise InputError("No column is left to balance on, as each is empty or an identifier; choose with --columns.")
    return variables, identifiers, warnings


def variable_of(grid: Grid, column: int, options: ReadOptions) -> Variable:
    """A column that is used whatever it looks like."""
    return _variable(grid, column, column in {*named_columns(grid.names, options, "categorical"), *grid.categorical})


def _variable(grid: Grid, column: int, categorical: bool) -> Variable:
    if categorical or not _holds_quantities(grid.columns[column]):
        return _categories(grid, column, categorical)
    return _numbers(grid, column)


def either_remedy(grid: Grid, column: int) -> str:
    handle = [grid.handle(column)]
    return f"; correct it, or add {name_flags('categorical', handle)} or {name_flags('ignore', handle)}"


def _holds_quantities(cells: Sequence[str]) -> bool:
    """A table has no use for the imaginary unit, so codes such as j or 12J are not numbers."""
    return holds_numbers(cells, lambda cell: is_numeral(cell) and not _is_imaginary(cell))


def _is_imaginary(cell: str) -> bool:
    return cell in IMAGINARY_UNITS or is_complex(cell)


def _refuse_decorated(grid: Grid, column: int) -> None:
    """Amounts such as $5 or 12% would otherwise pass for categories."""
    cells = grid.columns[column]
    counts = doubtful_cells(cells)
    amounts = [cell for cell in counts if _DECORATED.fullmatch(cell) or _COMPLEX.fullmatch(cell)]
    if 2 * sum(map(counts.__getitem__, amounts)) >= len(cells) - sum(
        counts[cell] for cell in filter(is_missing, counts)
    ):
        raise InputError(
            f"{grid.place(cells.index(amounts[0]), column)} holds {quoted(amounts[0])}, which is not a plain real "
            f"number{either_remedy(grid, column)}."
        )


def _numbers(grid: Grid, column: int) -> Variable:
    cells = grid.columns[column]
    for cell in doubtful_cells(cells):
        if _is_imaginary(cell) or ("/" in cell and (grid.from_sheet or not grid.typed) and is_numeral(cell)):
            doubt = "is not a real number" if _is_imaginary(cell) else "may be a fraction, a date or a pair"
            place = grid.place(cells.index(cell), column)
            raise InputError(f"{place} holds {quoted(cell)}, which {doubt}{either_remedy(grid, column)}.")
    return Variable(column, missing_mask(cells))


def _categories(grid: Grid, column: int, declared: bool) -> Variable:
    cells = grid.columns[column]
    distinct, positions = factorised(cells)
    spellings = list(map(level_of, distinct))
    seen: dict[str, str] = {}
    for cell, level in zip(distinct, spellings, strict=True):
        if not declared and level is not None and seen.setdefault(folded(level), level) != level:
            raise InputError(
                f"{grid.place(cells.index(cell), column)} holds {quoted(level)} where an earlier row has "
                f"{quoted(seen[folded(level)])}; spell them alike, or keep them apart with "
                f"{name_flags('categorical', [grid.handle(column)])}."
            )
    levels, codes = factorised(spellings)
    missing = np.array([level is None for level in spellings])
    return Variable(column, missing[positions], levels, codes[positions], declared)


def level_of(cell: str) -> str | None:
    """The category that a cell names, or None if it is missing."""
    text = tidy(cell)
    if text in MISSING_TEXT or text.lower() in SPREADSHEET_ERRORS:
        return None
    number = whole_number(text)
    return text if number is None else str(number)
