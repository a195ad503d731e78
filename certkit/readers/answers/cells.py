"""Compare the cells that an answer carries with the input's own, whatever format they have been through."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta

import numpy as np

from certkit.core.linalg import Array
from certkit.readers.answers.listed import TRUTHS, plain
from certkit.readers.dataset import Dataset
from certkit.readers.numerals import is_missing, parse
from certkit.readers.values.cells import factorised, typed_like
from certkit.readers.values.grid import Grid

_DECIMAL_COMMA = "^-?[0-9]+,([0-9]{1,2}|[0-9]{4,})$"
_DURATION = re.compile(r"(-?[0-9]+ days?,? \+?)?[0-9]+:[0-9]{2}:[0-9]{2}(\.[0-9]+)?")
_UNSPELLED = (list, dict, np.ndarray, bytes, timedelta)
_DIGITS_15, _DIGITS_7 = 1e-14, 2e-7
"""What a double loses in a spreadsheet, and a single in text."""


def cell_codes(dataset: Dataset, grid: Grid, carried: Mapping[int, int]) -> Iterator[Array]:
    """For each column that the grid repeats, the input's cells and then the grid's, as codes that are equal alike."""
    records, array, words = dataset.records, dataset.records.array, dict[str, int]()
    columns = list(zip(*records.rows(), strict=True) if array is None else array.T)
    shown = [] if grid.from_sheet or array is not None else list(zip(*grid.originals(), strict=True))
    tolerance = _DIGITS_7 if array is not None and array.dtype == np.float32 else _DIGITS_15
    for column, own in carried.items():
        cells, own_mark = list(grid.columns[column]), records.decimal if own in records.numeric else "."
        if array is None and not _is_comparable(dataset, columns[own], cells):
            yield np.zeros(len(columns[own]) + len(cells), dtype=np.int64)
            continue
        mark = own_mark if grid.delimiter and typed_like(cells, ",") else "."
        mark = "," if grid.delimiter == ";" and typed_like(cells, _DECIMAL_COMMA) else mark
        values = np.r_[_values(columns[own], own_mark, words), _values(shown[column] if shown else cells, mark, words)]
        numbers, positions = np.unique(values.real, return_inverse=True)
        codes = np.r_[0, np.cumsum(np.diff(numbers) > tolerance * np.abs(numbers[1:]))][positions]
        yield np.where(values.imag, -values.imag.astype(np.int64), codes)


def _is_comparable(dataset: Dataset, own: Sequence[object], theirs: Sequence[str]) -> bool:
    """Formats spell lists, bytes and durations each in its own way, and only some know SPSS's codes as missing."""
    if dataset.origin.format == "statistics" and own.count(None) != sum(map(is_missing, theirs)):
        return None not in own
    is_duration = dataset.records.typed and _DURATION.fullmatch(next(filter(None, theirs), ""))
    return not is_duration and not any(issubclass(kind, _UNSPELLED) for kind in set(map(type, own)))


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
