"""Recognise the columns that label rows, and do not describe them."""

from collections.abc import Sequence

from certkit.readers.detect.names import names_a_unit, names_an_identifier
from certkit.readers.numerals import MISSING_TEXT, is_numeral, whole_number
from certkit.readers.values.cells import holds_numbers
from certkit.readers.values.grid import Grid, tidy

_FEWEST_COUNTED = 5
_FEW_CATEGORIES = 20


def counts_rows(cells: Sequence[str]) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..., in any order."""
    numbers = _distinct_integers(cells)
    return len(numbers) >= _FEWEST_COUNTED and min(numbers) in (0, 1) and max(numbers) - min(numbers) < len(numbers)


def rises(cells: Sequence[str]) -> bool:
    """Whether the cells are integers that rise from each row to the next."""
    numbers = _distinct_integers(cells)
    return len(numbers) >= _FEWEST_COUNTED and numbers == sorted(numbers)


def is_named_identifier(grid: Grid, column: int) -> bool:
    """Whether the header calls the column an id or an index, and its cells are not measurements."""
    name, cells = grid.names[column], grid.columns[column]
    if not any(grid.names) or (not name and column > 0):
        return False
    if not (names_an_identifier(name) or (names_a_unit(name) and len(set(cells)) == len(cells))):
        return False
    measured = (is_numeral(cell) and not cell.isdigit() and whole_number(cell) is None for cell in cells)
    return not (holds_numbers(cells) and any(measured))


def why_identifier(grid: Grid, column: int) -> str | None:
    """The reason to take a column for an identifier, if there is one."""
    cells = grid.columns[column]
    if is_named_identifier(grid, column):
        return "it is named like an identifier" if grid.names[column] else "it is an unnamed index"
    if counts_rows(cells):
        return "it numbers the rows"
    if holds_numbers(cells):
        return None
    present = [cell for cell in cells if cell not in MISSING_TEXT]
    levels = len(set(map(tidy, set(present))))
    unique = levels == len(present) > 2
    if unique or levels > max(_FEW_CATEGORIES, len(present) / 2):
        return f"it has {levels:,} different texts in {len(present):,} cells, like an identifier"
    return None


def _distinct_integers(cells: Sequence[str]) -> list[int]:
    numbers: dict[int, None] = {}
    for cell in cells:
        number = int(cell) if cell.isascii() and cell.isdigit() and len(cell) < 100 else whole_number(cell)
        if number is None or number in numbers:
            return []
        numbers[number] = None
    return list(numbers)
