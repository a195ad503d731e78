"""Compare the cells that an answer carries with the input's own, whatever format they have been through."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime
from itertools import islice

import numpy as np

from certkit.core.linalg import Array
from certkit.readers import Dataset
from certkit.readers.numerals import is_missing, parse
from certkit.readers.values.cells import typed_like
from certkit.readers.values.grid import Grid, tidy
from certkit.runs.auditing.listed import uninert
from certkit.runs.auditing.sheets import TRUTHS
from certkit.writers.tabular import without_controls
from certkit.writers.values import text

_BATCH = 1 << 14
_DECIMAL_COMMA = "^-?[0-9]+,([0-9]{1,2}|[0-9]{4,})$"
_DIGITS_15, _DIGITS_7 = 1e-14, 2e-7
"""What a double loses in a spreadsheet, and a single in text."""


def cell_codes(dataset: Dataset, grid: Grid, carried: Mapping[int, int]) -> Iterator[tuple[Array, Array]]:
    """For each column of the grid and the input's column that it repeats: codes that are equal where the cells are.

    The input's come first.
    """
    records, words = dataset.records, {"": 0}
    pieces: dict[int, list[Array]] = {own: [] for own in carried.values()}
    marks = {own: records.decimal if own in records.numeric else "." for own in pieces}
    array = records.array
    if array is not None and array.dtype.kind in "biuf":
        pieces = {own: [array[:, own].astype(complex)] for own in pieces}
    else:
        rows = iter(records.rows())
        while batch := list(islice(rows, _BATCH)):
            for own, piece in pieces.items():
                piece.append(_values([row[own] for row in batch], marks[own], words))
    tolerance = _DIGITS_7 if array is not None and array.dtype == np.float32 else _DIGITS_15
    for column, own in carried.items():
        cells = grid.columns[column]
        mark = marks[own] if grid.delimiter and typed_like(cells, ",") else "."
        mark = "," if grid.delimiter == ";" and typed_like(cells, _DECIMAL_COMMA) else mark
        values = np.concatenate([*pieces.pop(own), _values(list(cells), mark, words)])
        codes = _codes(values, tolerance)
        yield codes[: -grid.height], codes[-grid.height :]


def _values(cells: Sequence[object], mark: str, words: dict[str, int]) -> Array:
    """A real number is itself. Anything else is an imaginary number, from its position in `words`."""
    if mark == "." and set(map(type, cells)) <= {str, int, float}:
        try:
            numbers = np.array(cells, dtype=float)
            if np.isfinite(numbers).all():
                return numbers.astype(complex)
        except (ValueError, OverflowError):
            pass
    texts = list(map(text, cells))
    known = {cell: _value(cell, mark, words) for cell in set(texts)}
    return np.array(list(map(known.__getitem__, texts)), dtype=complex)


def _value(cell: str, mark: str, words: dict[str, int]) -> complex:
    word = tidy(without_controls(uninert(cell.strip())))
    word = "" if is_missing(word) or word == "NaT" else TRUTHS.get(word.lower()) or _moment(word)
    try:
        if parts := parse(word, mark) or parse(word):
            real, imag = (top / bottom for top, bottom in parts)
            if not imag and math.isfinite(real):
                return real
            word = f"{real:.12g} {imag:.12g}"
    except OverflowError:
        pass
    return 1j * (1 + words.setdefault(word, len(words)))


def _moment(word: str) -> str:
    """One spelling for a date or a time, however its zone and its zeros are written. Other words stay as they are."""
    if not re.match("[0-9]{4}-[0-9]{2}-[0-9]{2}", word):
        return word
    try:
        moment = datetime.fromisoformat(word)
        return str((moment.astimezone(UTC) if moment.tzinfo else moment).replace(tzinfo=None))
    except (ValueError, OverflowError):
        return word


def _codes(values: Array, tolerance: float) -> Array:
    is_word = values.imag != 0
    numbers, positions = np.unique(values.real[~is_word], return_inverse=True)
    codes = -values.imag.astype(np.int64)
    if len(numbers):
        codes[~is_word] = np.r_[0, np.cumsum(np.diff(numbers) > tolerance * np.abs(numbers[1:]))][positions]
    return codes
