"""Sort a table's columns into numbers, categories and those that are left out."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

from certkit.core.errors import InputError
from certkit.readers.detect.identifiers import rises, why_identifier
from certkit.readers.numerals import (
    IMAGINARY_UNITS,
    MISSING_TEXT,
    SPREADSHEET_ERRORS,
    all_plain,
    is_complex,
    is_missing,
    is_numeral,
    is_whole_in,
    whole_number,
)
from certkit.readers.options import ReadOptions, name_flags
from certkit.readers.values.grid import Grid, folded, holds_numbers, tidy
from certkit.readers.values.selection import chosen_columns, named_columns, role_columns
from certkit.readers.wording import counted, quoted

_DECORATED = re.compile(r"[-+(]?[$\u20ac\u00a3\u00a5] ?-?[0-9.,]+\)?|[-+]?[0-9.,]+\s?[%$\u20ac\u00a3-]|\([0-9.,]+\)")
_COMPLEX = re.compile(r"\(?[-+0-9.eE]*[0-9][-+][-0-9.eE]+[ij]\)?")
_AMOUNT = re.compile(r"[-+<>~]?\.?[0-9]")
_SERIAL_DATES = range(20_000, 70_000)
_DATE = re.compile(r"[0-9]{1,4}([-/. ])([0-9]{1,2}|[A-Za-z]{3,9})\1[0-9]{1,4}([ T].*)?")


@dataclass(frozen=True)
class Variable:
    """A column that is balanced on."""

    column: int
    missing: frozenset[int]
    levels: Sequence[str | None] | None = None
    """Each row's category, or None where it is missing. A column of numbers has no levels."""
    declared: bool = False
    """Whether the user or the input said that these are categories."""

    def lone_categories(self) -> int:
        return sum(count == 1 for count in Counter(self.levels or ()).values())


def sort_columns(grid: Grid, options: ReadOptions) -> tuple[list[Variable], list[int], list[str]]:
    """The variables, the identifier columns, and a warning about each column that is left out."""
    roles = role_columns(grid.names, options)
    strata = roles.pop("strata", [])
    declared = [*named_columns(grid.names, options, "categorical"), *strata]
    apart = {*named_columns(grid.names, options, "ignore"), *chain(*roles.values())}
    chosen = [
        column for column in dict.fromkeys([*chosen_columns(grid.names, options), *strata]) if column not in apart
    ]
    variables, identifiers, warnings = [], [], []
    for column in chosen:
        cells, title = grid.columns[column], grid.title(column)
        if all(map(is_missing, cells)):
            warnings.append(f"Left out {title}: it has no values.")
            continue
        categorical = column in declared or column in grid.categorical
        if not categorical:
            _refuse_decorated(grid, column)
        if not options.columns and column not in declared and (reason := why_identifier(grid, column)):
            identifiers.append(column)
            warnings.append(f"Left out {title}: {reason}; to balance on it, name it in --columns or --categorical.")
            continue
        if categorical or not _holds_quantities(cells):
            variables.append(_categories(grid, column, categorical))
        else:
            variables.append(_numbers(grid, column))
    if not variables:
        raise InputError("No column is left to balance on, as each is empty or an identifier; choose with --columns.")
    return variables, identifiers, warnings


def either_remedy(grid: Grid, column: int) -> str:
    handle = [grid.handle(column)]
    return f"; correct it, or add {name_flags('categorical', handle)} or {name_flags('ignore', handle)}"


def _holds_quantities(cells: Sequence[str]) -> bool:
    """A table has no use for the imaginary unit, so codes such as j or 12J are not numbers."""
    return all_plain(cells) or holds_numbers([cell + "?" if _is_imaginary(cell) else cell for cell in cells])


def _is_imaginary(cell: str) -> bool:
    return cell in IMAGINARY_UNITS or is_complex(cell)


def _refuse_decorated(grid: Grid, column: int) -> None:
    """Amounts such as $5 or 12% would otherwise pass for categories."""
    cells = grid.columns[column]
    if all_plain(cells):
        return
    rows = [row for row, cell in enumerate(cells) if _DECORATED.fullmatch(cell) or _COMPLEX.fullmatch(cell)]
    if 2 * len(rows) >= sum(not is_missing(cell) for cell in cells):
        raise InputError(
            f"{grid.place(rows[0], column)} holds {quoted(cells[rows[0]])}, which is not a plain real number"
            f"{either_remedy(grid, column)}."
        )


def _numbers(grid: Grid, column: int) -> Variable:
    cells = grid.columns[column]
    if all_plain(cells):
        return Variable(column, frozenset())
    for row, cell in enumerate(cells):
        if _is_imaginary(cell) or ("/" in cell and (grid.from_sheet or not grid.typed) and is_numeral(cell)):
            doubt = "is not a real number" if _is_imaginary(cell) else "may be a fraction, a date or a pair"
            raise InputError(
                f"{grid.place(row, column)} holds {quoted(cell)}, which {doubt}{either_remedy(grid, column)}."
            )
    return Variable(column, frozenset(row for row, cell in enumerate(cells) if is_missing(cell)))


def _categories(grid: Grid, column: int, declared: bool) -> Variable:
    cells = grid.columns[column]
    spellings = {cell: level_of(cell) for cell in dict.fromkeys(cells)}
    seen: dict[str, str] = {}
    for cell, level in spellings.items():
        if not declared and level is not None and seen.setdefault(folded(level), level) != level:
            raise InputError(
                f"{grid.place(cells.index(cell), column)} holds {quoted(level)} where an earlier row has "
                f"{quoted(seen[folded(level)])}; spell them alike, or keep them apart with "
                f"{name_flags('categorical', [grid.handle(column)])}."
            )
    levels = [spellings[cell] for cell in cells]
    return Variable(column, frozenset(row for row, level in enumerate(levels) if level is None), levels, declared)


def level_of(cell: str) -> str | None:
    """The category that a cell names, or None if it is missing."""
    text = tidy(cell)
    if text in MISSING_TEXT or text.lower() in SPREADSHEET_ERRORS:
        return None
    number = whole_number(text)
    return text if number is None else str(number)


def caution(grid: Grid, variable: Variable, options: ReadOptions) -> str | None:
    """A warning, if the column may not be what it was read as, or cannot be balanced."""
    column = variable.column
    cells, title = grid.columns[column], grid.title(column)
    ignore, categorical = (name_flags(option, [grid.handle(column)]) for option in ("ignore", "categorical"))
    if variable.levels is None:
        if any(len(cell) > 1 and cell[0] == "0" and cell.isdigit() for cell in cells):
            return f"Read {title} as numbers, though some begin with 0; if they are codes, add {categorical}."
        if "date" in grid.names[column].lower() and is_whole_in(cells[0], _SERIAL_DATES):
            return f"Read {title} as numbers, though they may be a spreadsheet's dates; {ignore} leaves it out."
        if column == 0 and not options.columns and rises(cells):
            return f"Balanced on {title}, though it rises from row to row like an index; {ignore} leaves it out."
        return None
    if all(_DATE.fullmatch(level) for level in set(variable.levels) if level):
        return f"Read each date in {title} as a category of its own; {ignore} leaves it out."
    levels = {level for level in variable.levels if level}
    amounts = sum(_AMOUNT.match(level) is not None for level in levels)
    if not variable.declared and amounts > 1 and 2 * amounts >= len(levels):
        return f"Read {title} as categories, because its numbers are mixed with text; {categorical} confirms that."
    if lone := variable.lone_categories():
        rare = counted(lone, "category", "categories")
        return f"Found {rare} of one row in {title}, which no split can balance; {ignore} leaves it out."
    return None
