"""The exact values of the numbers in a grid's columns."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from certkit.core.errors import InputError
from certkit.readers import numerals
from certkit.readers.limits import too_many_digits
from certkit.readers.numerals import ZERO, Ratio
from certkit.readers.values.exact import Coordinate
from certkit.readers.values.grid import Grid
from certkit.readers.wording import quoted


def coordinate(grid: Grid, column: int, mark: str, rows: Sequence[int] | None = None, remedy: str = "") -> Coordinate:
    """The exact values of a column, in the given rows. `remedy` ends the message about a cell that is no number."""
    whole = grid.columns[column]
    cells = whole if rows is None else [whole[row] for row in rows]
    if mark == "." and numerals.all_plain(cells):
        return Coordinate(grid.name(column), [Decimal(cell).as_integer_ratio() for cell in cells])
    pairs = [_number(grid, row, column, mark, remedy) for row in (range(grid.height) if rows is None else rows)]
    imag = [part for _, part in pairs]
    return Coordinate(grid.name(column), [part for part, _ in pairs], imag if set(imag) - {ZERO} else None)


def real_values(
    grid: Grid, column: int, mark: str, rows: Sequence[int] | None = None, remedy: str = ""
) -> list[Fraction]:
    """Like `coordinate`, for a column in which a complex number has no meaning."""
    values = coordinate(grid, column, mark, rows, remedy)
    if values.imag:
        index = next(index for index, part in enumerate(values.imag) if part != ZERO)
        row = index if rows is None else rows[index]
        raise InputError(f"{grid.place(row, column)} holds {quoted(grid.columns[column][row])}, not a real number.")
    return [Fraction(*ratio) for ratio in values.real]


def _number(grid: Grid, row: int, column: int, mark: str, remedy: str) -> tuple[Ratio, Ratio]:
    cell = grid.columns[column][row]
    try:
        value = numerals.parse(cell, mark)
    except OverflowError:
        raise too_many_digits(f"{grid.place(row, column)}, {quoted(cell)},") from None
    if value is not None:
        return value
    place = grid.place(row, column)
    if not cell:
        raise InputError(f"{place} is empty, where a number is needed.")
    if not numerals.is_word(cell) and not numerals.is_numeral(cell):
        raise InputError(f"{place} is {quoted(cell)}, not a finite number.")
    if numerals.marks_that_fit(cell) not in ("", mark, ".,"):
        raise InputError(f"{place} holds {quoted(cell)}, which is not a number with the decimal mark {mark!r}.")
    raise InputError(f"{place} holds {quoted(cell)}, which is not a number{remedy}.")
