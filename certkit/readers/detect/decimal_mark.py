"""Whether numbers are written with a decimal point or a decimal comma."""

import re
from collections.abc import Iterable

from certkit.core.errors import InputError
from certkit.readers import numerals
from certkit.readers.options import ReadOptions
from certkit.readers.values.cells import Cells, typed_like
from certkit.readers.values.grid import Grid
from certkit.readers.wording import quoted


def decimal_mark(grid: Grid, columns: Iterable[int], options: ReadOptions) -> str:
    """The mark that these columns use. Raises `InputError` if they use both, or if it cannot be told."""
    if options.decimal or not grid.from_sheet:
        return options.decimal or "."
    columns = list(columns)
    if grid.delimiter != ";" and not any(typed_like(grid.columns[column], ",") for column in columns):
        return "."
    witnesses: dict[str, str] = {}
    for column in columns:
        cells = grid.columns[column]
        for row, cell in cells.marked() if isinstance(cells, Cells) else enumerate(cells):
            if re.search("[.,]", cell) and (marks := numerals.marks_that_fit(cell)) not in witnesses:
                witnesses[marks] = f"{grid.place(row, column)} holds {quoted(cell)}"
    if "." in witnesses and "," in witnesses:
        other = witnesses["."][0].lower() + witnesses["."][1:]
        raise InputError(f"{witnesses[',']} but {other}; use one decimal mark, or leave a column out with --ignore.")
    if ".," in witnesses and "." not in witnesses and "," not in witnesses:
        raise InputError(
            f"{witnesses['.,']}, where the mark may set off decimals or thousands; add --decimal , or --decimal . "
            "to name the decimal mark."
        )
    return "," if "," in witnesses else "."
