"""Which column holds the edges' weights, and what is said about the others."""

import re
from dataclasses import replace
from fractions import Fraction

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers.detect.names import describes_an_edge, find_weight, konect_structure
from certkit.readers.numerals import is_whole_in
from certkit.readers.options import UNWEIGHTED, ReadOptions
from certkit.readers.values.cells import holds_numbers
from certkit.readers.values.grid import SAMPLE, Grid
from certkit.readers.values.numbers import real_values
from certkit.readers.values.rationals import Rationals
from certkit.readers.values.selection import chosen_columns, find_column
from certkit.readers.wording import counted, listed, shell_word

_UNIX_TIMES = range(5 * 10**8, 3 * 10**9)


def weight_column(grid: Grid, ends: tuple[int, int], options: ReadOptions) -> tuple[int | None, ReadOptions]:
    """The column of weights. A column of numbers is never passed over in silence for want of a known name."""
    if options.weight == UNWEIGHTED:
        return None, options
    if options.weight is not None:
        column = find_column(grid.names, options.weight, "weight")
        if column in ends:
            raise InputError(f"--weight names {grid.title(column)}, which holds an end of each edge.")
        return column, options
    others = _other_columns(grid, ends, options)
    if (named := find_weight(grid.names, others)) is not None:
        return named, options
    unnamed = not any(grid.names)
    if unnamed and others and konect_structure(grid.comments):
        return others[0], options
    numeric = [column for column in others if holds_numbers(grid.columns[column])]
    candidates = [column for column in numeric if unnamed or not describes_an_edge(grid.names[column])]
    if not candidates:
        return None, options
    if unnamed and len(others) == 1 and not all(is_whole_in(c, _UNIX_TIMES) for c in grid.columns[others[0]]):
        return others[0], options
    if options.recorded:  # Weights would have been recorded.
        return None, replace(options, weight=UNWEIGHTED)
    raise InputError(
        f"The edges carry numbers in {listed(map(grid.title, candidates))} that may or may not be weights; "
        f"add --weight {shell_word(grid.handle(candidates[0]))} or --weight {UNWEIGHTED}."
    )


def weights_or_ones(grid: Grid, column: int, present: Array, options: ReadOptions) -> tuple[Rationals, list[str]]:
    """Where weights are attributes, an edge may lack one. With the warning that says so."""
    weights = real_values(grid, column, ".", options, np.flatnonzero(present)).spread(present, Fraction(1))
    absent = int((~present).sum())
    return weights, [f"Gave weight 1 to {counted(absent, 'edge')} with no {grid.title(column)}."] * bool(absent)


def describe_weights(
    grid: Grid, ends: tuple[int, int], column: int | None, options: ReadOptions
) -> tuple[list[str], list[str]]:
    """The notes and the warnings. Every column that is not used is named."""
    notes = ["Each listed edge has weight 1." if column is None else f"Took the weights from {grid.title(column)}."]
    unused = [other for other in _other_columns(grid, ends, options) if other != column and any(grid.columns[other])]
    if not unused:
        return notes, []
    titles = listed(map(grid.title, unused))
    if column is None and not options.weight:
        if not any(grid.names) and not options.columns:
            return notes, [
                f"Took {listed(map(grid.title, ends))} as the ends of each edge, with weight 1, and left out {titles}; "
                "--columns names other ends, and --weight the weights. Names with blanks need quotes or tabs."
            ]
        numeric = [other for other in unused if _may_hold_weights(grid, other)]
        if numeric:
            return notes, [
                f"Gave each edge weight 1, and left out {titles}; if there are weights in {grid.title(numeric[0])}, "
                f"write them as plain numbers and add --weight {shell_word(grid.handle(numeric[0]))}."
            ]
    return [*notes, f"Left out the edges' {titles}."], []


def _other_columns(grid: Grid, ends: tuple[int, int], options: ReadOptions) -> list[int]:
    return [column for column in chosen_columns(grid.names, replace(options, columns=())) if column not in ends]


def _may_hold_weights(grid: Grid, column: int) -> bool:
    counting = grid.names[column].lower() in ("id", "key", "time", "timestamp", "timeset")
    return not counting and any(re.search("[0-9]", cell) for cell in grid.columns[column][:SAMPLE])
