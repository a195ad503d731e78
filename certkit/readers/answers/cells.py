"""Compare the cells that an answer carries with the input's own, whatever format they have been through."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import UTC, datetime

import numpy as np

from certkit.core.linalg import Array
from certkit.readers.answers.listed import TRUTHS, plain
from certkit.readers.dataset import Records
from certkit.readers.numerals import is_missing, parse
from certkit.readers.values.cells import factorised, typed_like
from certkit.readers.values.grid import Grid

_DECIMAL_COMMA = "^-?[0-9]+,([0-9]{1,2}|[0-9]{4,})$"
_DIGITS_15, _DIGITS_7 = 1e-14, 2e-7
"""What a double loses in a spreadsheet, and a single in text."""


def cell_codes(records: Records, grid: Grid, carried: Mapping[int, int]) -> Iterator[Array]:
    """For each column that the grid repeats, the input's cells and then the grid's, as codes that are equal alike."""
    array, words = records.array, dict[str, int]()
    columns = list(zip(*records.rows(), strict=True) if array is None else array.T)
    tolerance = _DIGITS_7 if array is not None and array.dtype == np.float32 else _DIGITS_15
    for column, own in carried.items():
        cells, own_mark = list(grid.columns[column]), records.decimal if own in records.numeric else "."
        mark = own_mark if grid.delimiter and typed_like(cells, ",") else "."
        mark = "," if grid.delimiter == ";" and typed_like(cells, _DECIMAL_COMMA) else mark
        values = np.r_[_values(columns[own], own_mark, words), _values(cells, mark, words)]
        numbers, positions = np.unique(values.real, return_inverse=True)
        codes = np.r_[0, np.cumsum(np.diff(numbers) > tolerance * np.abs(numbers[1:]))][positions]
        yield np.where(values.imag, -values.imag.astype(np.int64), codes)


def _values(cells: Sequence[object], mark: str, words: dict[str, int]) -> Array:
    """A real number is itself. Anything else is an imaginary number, from its position in `words`."""
    if mark == "." and set(map(type, cells)) <= {str, int, float, np.float64, np.float32}:
        with suppress(ValueError, OverflowError):
            if np.isfinite(numbers := np.array(cells, dtype=float)).all():
                return numbers
    texts, positions = factorised("" if cell is None else str(cell) for cell in cells)
    return np.array([_value(text, mark, words) for text in texts], dtype=complex)[positions]


def _value(cell: str, mark: str, words: dict[str, int]) -> complex:
    word = plain(re.sub("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffd-\uffff]", "", cell))  # XML holds none of these.
    word = "" if is_missing(word) or word == "NaT" else TRUTHS.get(word.lower(), word)
    with suppress(ValueError, OverflowError):
        if re.match("[0-9]{4}-[0-9]{2}-[0-9]{2}", word):
            moment = datetime.fromisoformat(word)
            word = str((moment.astimezone(UTC) if moment.tzinfo else moment).replace(tzinfo=None))
        elif parts := parse(word, mark) or parse(word):
            real, imag = (top / bottom for top, bottom in parts)
            if not imag and math.isfinite(real):
                return real
            word = f"{real:.12g} {imag:.12g}"
    return 1j * (1 + words.setdefault(word, len(words)))
