"""Columns of cells, and the questions that are asked of a whole column.

A column is any sequence of text. A long one is a `Cells`, which holds no Python object for an ordinary number.
"""

import re
from abc import abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain, pairwise
from typing import Any

import numpy as np

from certkit.core.linalg import Array
from certkit.readers.lazy import Item
from certkit.readers.numerals import IMAGINARY_UNITS, all_plain, is_missing, is_numeral, numeral
from certkit.readers.options import ReadOptions
from certkit.readers.values.rationals import Rationals


class Cells(Sequence[str]):
    """A column that makes its text only on demand, and knows which cells are ordinary numbers."""

    @abstractmethod
    def texts(self, start: int, stop: int) -> list[str]: ...

    @abstractmethod
    def find_doubtful(self) -> tuple[Array, list[str]]:
        """The rows that may hold anything but a real number in decimals, and their cells."""

    @abstractmethod
    def exact(self, rows: Array | None, mark: str) -> Rationals | None:
        """The numbers in these rows in lowest terms, or None if they need to be read one by one."""

    def typed_like(self, pattern: str) -> bool:
        """Whether any cell was typed so as to match."""
        return False

    def marked(self) -> Iterable[tuple[int, str]]:
        """Rows and cells, in order, among which is the first of each way of typing a decimal mark."""
        return ()

    @cached_property
    def doubtful(self) -> tuple[Array, list[str]]:
        return self.find_doubtful()

    def __getitem__(self, index: Any) -> Any:
        rows = range(len(self))[index]
        if not isinstance(rows, range):
            return self.texts(rows, rows + 1)[0]
        return self.texts(rows.start, max(rows.start, rows.stop)) if rows.step == 1 else list(self)[index]

    def __iter__(self) -> Iterator[str]:
        """The pieces grow, since most loops over a column stop early."""
        bounds = [0, *(4**power for power in range(2, 8)), *range(2**16, len(self) + 2**16, 2**16)]
        return chain.from_iterable(self[start:stop] for start, stop in pairwise(bounds))

    def index(self, value: Any, start: int = 0, stop: int | None = None) -> int:
        return self[:stop].index(value, start)  # type: ignore[no-any-return]


class NumberCells(Cells):
    """An array of machine numbers, or of fractions. `absent` marks the empty cells."""

    def __init__(self, values: Array, absent: Array | None = None) -> None:
        self._values = values
        self._absent = np.zeros(len(values), dtype=bool) if absent is None else absent

    def __len__(self) -> int:
        return len(self._values)

    def texts(self, start: int, stop: int) -> list[str]:
        return self._texts(slice(start, stop))

    def find_doubtful(self) -> tuple[Array, list[str]]:
        floating = self._values.dtype.kind == "f"
        rows = np.flatnonzero(self._absent | ~np.isfinite(self._values) if floating else self._absent)
        return rows, self._texts(rows)

    def exact(self, rows: Array | None, mark: str) -> Rationals | None:
        if is_among(self.doubtful[0], rows):
            return None
        values = self._values if rows is None else self._values[rows]
        if values.dtype.kind != "O":
            return Rationals.of_array(values)
        return Rationals.of_ratios([value.as_integer_ratio() for value in values], "A column", ReadOptions())

    def without(self, codes: Sequence[Fraction]) -> "NumberCells":
        """The same column, empty wherever it holds one of the codes, or the float nearest to one."""
        absent = self._absent.copy()
        for code in (code for code in codes if abs(code) < 10**38):
            absent |= self._values == (int(code) if code.denominator == 1 and abs(code) < 2**63 else float(code))
        return NumberCells(self._values, absent)

    def _texts(self, rows: slice | Array) -> list[str]:
        pairs = zip(self._values[rows].tolist(), self._absent[rows].tolist(), strict=True)
        return ["" if absent else numeral(value) for value, absent in pairs]


def is_among(wanted: Array, rows: Array | None) -> bool:
    """Whether any of the wanted rows is in `rows`, where None stands for all."""
    return bool(len(wanted) and (rows is None or np.isin(wanted, rows).any()))


def doubtful_cells(cells: Sequence[str]) -> Counter[str]:
    """Cells with their counts, in order of appearance. Any that is left out is a real number."""
    if isinstance(cells, Cells):
        return Counter(cells.doubtful[1])
    return Counter(() if all_plain(cells) else cells)


def missing_mask(cells: Sequence[str]) -> Array:
    mask = np.zeros(len(cells), dtype=bool)
    if gaps := set(filter(is_missing, doubtful_cells(cells))):
        rows, texts = cells.doubtful if isinstance(cells, Cells) else (slice(None), cells)
        mask[rows] = [text in gaps for text in texts]
    return mask


def holds_numbers(cells: Sequence[str], is_number: Callable[[str], bool] | None = None) -> bool:
    """Whether at least half of the cells that are not missing are numbers. A lone i or j has no say by default."""
    counts = doubtful_cells(cells)
    plain = len(cells) - counts.total()
    present = [cell for cell in counts if not is_missing(cell)]
    telling = [cell for cell in present if is_number or cell not in IMAGINARY_UNITS]
    if not telling:
        return plain > 0 or len(present) == 1
    numbers = sum(counts[cell] for cell in filter(is_number or is_numeral, telling))
    return 2 * (plain + numbers) >= plain + sum(counts[cell] for cell in telling)


def typed_like(cells: Sequence[str], pattern: str) -> bool:
    if isinstance(cells, Cells):
        return cells.typed_like(pattern)
    return re.search(pattern, "\n".join(cells), re.MULTILINE) is not None


def factorised(items: Iterable[Item]) -> tuple[list[Item], Array]:
    """The different items in order of appearance, and each item's position among those."""
    codes: dict[Item, int] = {}
    positions = np.fromiter((codes.setdefault(item, len(codes)) for item in items), dtype=np.int64)
    return list(codes), positions
