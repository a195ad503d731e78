"""The exact values of the numbers in a grid's columns."""

from decimal import Decimal

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers import numerals
from certkit.readers.limits import too_many_digits
from certkit.readers.numerals import ZERO, Ratio
from certkit.readers.options import ReadOptions
from certkit.readers.values.cells import Cells
from certkit.readers.values.exact import Coordinate
from certkit.readers.values.grid import Grid
from certkit.readers.values.rationals import Rationals
from certkit.readers.wording import quoted


def ratios(
    grid: Grid, column: int, mark: str, rows: Array | None = None, remedy: str = ""
) -> tuple[list[Ratio], list[Ratio]]:
    """The real and the imaginary parts, cell by cell. `remedy` ends the message about a cell that is no number."""
    whole = list(grid.columns[column])
    chosen = range(grid.height) if rows is None else rows.tolist()
    cells = whole if rows is None else [whole[row] for row in chosen]
    if mark == "." and numerals.all_plain(cells):
        return [Decimal(cell).as_integer_ratio() for cell in cells], [ZERO] * len(cells)
    pairs = [_number(grid, row, column, whole[row], mark, remedy) for row in chosen]
    return [real for real, _ in pairs], [imag for _, imag in pairs]


def coordinate(grid: Grid, column: int, mark: str, options: ReadOptions) -> Coordinate:
    cells = grid.columns[column]
    if isinstance(cells, Cells) and (values := cells.exact(None, mark)):
        return Coordinate(grid.name(column), values)
    return Coordinate.of_ratios(grid.name(column), *ratios(grid, column, mark), options)


def real_values(
    grid: Grid, column: int, mark: str, options: ReadOptions, rows: Array | None = None, remedy: str = ""
) -> Rationals:
    """The given rows of a column in which a complex number has no meaning, in lowest terms."""
    cells = grid.columns[column]
    if isinstance(cells, Cells) and (values := cells.exact(rows, mark)):
        return values
    real, imag = ratios(grid, column, mark, rows, remedy)
    for index, (part, _) in enumerate(imag):
        if part:
            row = index if rows is None else rows[index]
            raise InputError(f"{grid.place(row, column)} holds {quoted(cells[row])}, not a real number.")
    return Rationals.of_ratios(real, f"The column {grid.name(column)!r:.60}", options)


def _number(grid: Grid, row: int, column: int, cell: str, mark: str, remedy: str) -> tuple[Ratio, Ratio]:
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
    if grid.from_sheet and row == grid.height - 1 and sum(bool(cells[row]) for cells in grid.columns) == 1 < grid.width:
        remedy = "; if it is a note below the data, remove it or pass over it with --skip-last"
    raise InputError(f"{place} holds {quoted(cell)}, which is not a number{remedy}.")
