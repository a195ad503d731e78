"""From listed weights to a factor on each vector's own weight."""

import sys
from dataclasses import replace

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers.answers.listed import NO_VECTOR, TRUTHS, Asked, Listed
from certkit.readers.dataset import Dataset
from certkit.readers.detect.decimal_mark import decimal_mark
from certkit.readers.values.cells import typed_like
from certkit.readers.values.numbers import real_values
from certkit.readers.values.rationals import Rationals
from certkit.readers.wording import quoted


def factors_of(asked: Asked, listed: Listed) -> Array:
    """The floats nearest to the exact factors. A vector that is not listed is dropped."""
    dataset, warn = asked.dataset, asked.warn
    n, grid, rows = dataset.problem.n, listed.grid, np.flatnonzero(listed.vectors != NO_VECTOR)
    vectors, values = listed.vectors[rows], _values(asked, listed, rows)
    for row in rows[values.numerators < 0][:1].tolist():
        owner = dataset.row_names[listed.vectors[row]]
        raise InputError(f"{grid.place(row)} gives {owner} a negative weight, but weights must be 0 or more.")
    if listed.absolute:
        totals = values.sums(vectors, n).integers()
    else:
        totals = np.zeros(n, dtype=values.integers().dtype)
        totals[vectors[::-1]] = values.integers()[::-1]
        for row in rows[totals[vectors] != values.integers()][:1].tolist():
            raise InputError(
                f"{grid.place(row)} gives {dataset.row_names[listed.vectors[row]]} a second weight, but edges with "
                "the same ends are one vector, and take one factor."
            )
    factors = _ratios(dataset, totals, values.denominator, listed.absolute)
    if not factors.any():
        raise InputError("Every weight is 0, so nothing is kept.")
    if np.isin(values.integers(), (0, 1)).all() and values.denominator == 1 and (factors != 1).any():
        what = "edge" if dataset.kind == "graph" else "row"
        warn(f"Each kept {what} has weight 1. A subset stands for the whole only once it is rescaled; this one is not.")
    return factors


def _values(asked: Asked, listed: Listed, rows: Array) -> Rationals:
    grid, column = listed.grid, listed.column
    if column is None or not len(rows):
        return Rationals.ones(len(rows))
    cells = grid.columns[column]
    if cells[int(rows[0])].lower() in TRUTHS:
        truths = [TRUTHS.get(cell.lower(), cell) for cell in cells]
        grid = replace(grid, columns=[truths] * grid.width)
    is_european = typed_like(cells, ",") and (asked.dataset.records.decimal == "," or grid.delimiter == ";")
    mark = "," if is_european else decimal_mark(grid, [column], asked.options) if typed_like(cells, ",") else "."
    return real_values(grid, column, mark, asked.options, rows)


def _ratios(dataset: Dataset, totals: Array, denominator: int, absolute: bool) -> Array:
    factors, own = np.zeros(len(totals)), dataset.problem.weights
    kept = np.flatnonzero(totals)
    for vector, total in zip(kept.tolist(), totals[kept].tolist(), strict=True):
        top, bottom = own[vector].as_integer_ratio() if absolute else (1, 1)
        if not top:
            raise InputError(f"The input gives {quoted(dataset.row_names[vector])} weight 0, which no factor changes.")
        try:
            factor = total * bottom / (denominator * top)
        except OverflowError:
            factor = 0
        if factor < sys.float_info.min:
            raise InputError(f"The weight of {dataset.row_names[vector]} is too large or too small for a float.")
        factors[vector] = factor
    return factors
