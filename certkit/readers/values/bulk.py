"""Long columns of text, held by Arrow, whose decimals are made exact without a Python object each."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from certkit.core.linalg import Array
from certkit.readers.values.cells import Cells, is_among
from certkit.readers.values.rationals import Rationals

_EXPONENT = "([eE][+-]?[0-9]{1,2})?$"
_ORDINARY = r"^[+-]?([0-9]{1,40}([.,][0-9]{0,60})?|[.,][0-9]{1,60})" + _EXPONENT
_MAY_BE_GROUPED = r"^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}" + _EXPONENT
_MOST_DIGITS = 37
"""What a 128-bit decimal holds, with one to spare."""


@dataclass(frozen=True, eq=False)
class Bulk:
    """The rows that end a long sheet: one a line, all of one length, and none empty."""

    columns: Sequence[Any]
    """Arrow's chunked arrays of text."""
    lines: range

    @cached_property
    def filled(self) -> int:
        """The width, less the empty columns at the end."""
        width = len(self.columns)
        while not any(TextCells(self.columns[width - 1])):
            width -= 1
        return width

    def column(self, index: int, above: Sequence[str] = ()) -> Cells:
        import pyarrow as pa

        return TextCells(pa.chunked_array([pa.array(above, pa.string()), *self.columns[index].chunks]))

    def rows(self, width: int) -> Iterator[Sequence[str]]:
        for start in range(0, len(self.lines), 4096):
            yield from zip(*(_strings(column.slice(start, 4096)) for column in self.columns[:width]), strict=True)


class TextCells(Cells):
    def __init__(self, column: Any) -> None:
        self._column = column

    def __len__(self) -> int:
        return len(self._column)

    def texts(self, start: int, stop: int) -> list[str]:
        return list(map(str.strip, _strings(self._column.slice(start, stop - start))))

    def find_doubtful(self) -> tuple[Array, list[str]]:
        doubtful = ~self._matches(_ORDINARY)
        texts = _strings(self._column.filter(doubtful)) if doubtful.any() else []
        return np.flatnonzero(doubtful), [sys.intern(text.strip()) for text in texts]

    def typed_like(self, pattern: str) -> bool:
        return bool(self._matches(pattern).any())

    def marked(self) -> Iterable[tuple[int, str]]:
        rows, texts = self.doubtful
        found = dict(zip(rows.tolist(), texts, strict=True))
        grouped = self._matches(_MAY_BE_GROUPED)
        for mark in ".,":
            holders = self._matches(mark)
            holders[rows] = False
            for alike in (holders & grouped, holders & ~grouped):
                found |= {row: self[row] for row in np.flatnonzero(alike)[:1].tolist()}
        return sorted(found.items())

    def exact(self, rows: Array | None, mark: str) -> Rationals | None:
        import pyarrow as pa
        import pyarrow.compute as pc

        if is_among(self.doubtful[0], rows) or is_among(np.flatnonzero(self._matches(".,".replace(mark, ""))), rows):
            return None
        column = pc.ascii_trim(self._column, " ").cast(pa.large_string()).combine_chunks()
        column = column if rows is None else column.take(rows)
        return _decimals(pc.replace_substring(column, ",", ".") if mark == "," else column) if len(column) else None

    def _matches(self, pattern: str) -> Array:
        """A pattern of one character is that character."""
        import pyarrow.compute as pc

        if len(pattern) == 1:
            return np.array(pc.match_substring(self._column, pattern))
        return np.array(pc.match_substring_regex(pc.ascii_trim(self._column, " "), pattern))


def _strings(column: Any) -> list[str]:
    return list(chain.from_iterable(chunk.to_numpy(zero_copy_only=False).tolist() for chunk in column.chunks))


def _decimals(column: Any) -> Rationals | None:
    """Ordinary decimals with a point, if 128 bits hold them over a common power of ten."""
    import pyarrow as pa
    import pyarrow.compute as pc

    length = pc.binary_length(column).to_numpy()
    point, lower, upper = (pc.find_substring(column, sign).to_numpy() for sign in ".eE")
    letter = np.maximum(lower, upper)
    end = np.where(letter < 0, length, letter)
    exponent = np.zeros(len(column), dtype=np.int64)
    if (raised := letter >= 0).any():
        tails = pc.utf8_slice_codeunits(column.filter(raised), -3)
        exponent[raised] = _exponents(tails.dictionary_encode())
    places = max(0, int((np.where(point < 0, 0, end - point - 1) - exponent).max()))
    whole = int((np.where(point < 0, end, point) + np.maximum(exponent, 0)).max())
    if whole + places > _MOST_DIGITS:
        return None
    decimals = column.cast(pa.decimal128(38, places))
    halves = np.frombuffer(decimals.buffers()[1], dtype=np.int64, count=2 * len(decimals)).reshape(-1, 2)
    low, high = halves.T if sys.byteorder == "little" else halves.T[::-1]
    if (high == low >> 63).all():
        return Rationals(low.copy(), 10**places).reduced()
    return Rationals((high.astype(object) << 64) | low.view(np.uint64).astype(object), 10**places).reduced()


def _exponents(tails: Any) -> Array:
    """The exponents at the ends of some numbers, given their last three characters as a dictionary array."""
    values = np.array([int(tail.lower().rpartition("e")[2]) for tail in tails.dictionary.to_pylist()])
    exponents: Array = values[tails.indices.to_numpy()]
    return exponents
