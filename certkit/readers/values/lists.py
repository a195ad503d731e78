"""What a column of lists holds: an embedding's entries, or labels."""

import ast
import re
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from certkit.readers.numerals import MISSING_TEXT, is_missing, is_numeral, numeral, whole_number
from certkit.readers.values.cells import NumberCells
from certkit.readers.values.grid import is_list, tidy

Lists = Sequence[Any]
"""A list, a tuple, a set or an array for each row, or None where it is missing."""

_ITEM = r"""(?:np\.\w++\()?('(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+"|[-+]?[0-9.]++(?:[eE][-+]?[0-9]++)?)\)?"""
_LIST = re.compile(rf"\[\s*+(?:{_ITEM}(?:\s*+,\s*+|\s++|(?=\])))*+\]")


def spelled_lists(cells: Sequence[str]) -> Lists | None:
    """The lists, if every cell that is not missing spells one as Python, NumPy or JSON does."""
    lists: dict[str, list[str] | None] = dict.fromkeys(MISSING_TEXT)
    for cell in cells:
        if cell not in lists:
            if not _LIST.fullmatch(cell):
                return None
            lists[cell] = list(map(_unquoted, re.findall(_ITEM, cell)))
    return [lists[cell] for cell in cells] if any(lists.values()) else None


def delimited_lists(cells: Sequence[str]) -> Lists:
    """Cells such as a;b. An empty one lists nothing."""
    mark = next((mark for mark in ";|," if any(mark in cell for cell in cells)), ";")
    bare = (cell[1:-1] if cell[:1] + cell[-1:] in ("[]", "{}") else cell for cell in cells)
    return [
        None if cell and cell in MISSING_TEXT else [item.strip(" '\"") for item in cell.split(mark)] for cell in bare
    ]


def common_length(lists: Lists) -> int:
    """The length of an embedding, or 0 unless the lists have one length and hold numbers, or lists again."""
    present = [value for value in lists if value is not None]
    if len(set(map(len, present))) > 1 or any(isinstance(value, set | frozenset) for value in present):
        return 0
    items = (item for value in present if not _is_numeric(value) for item in value)
    return len(present[0]) if all(map(_is_entry, items)) else 0


def positions(lists: Lists, length: int) -> list[Any]:
    """For each position, its `NumberCells` or its values."""
    first = next(value for value in lists if value is not None)
    if all(value is None or (_is_numeric(value) and value.shape == (length,)) for value in lists):
        absent = np.array([value is None for value in lists])
        block = np.stack([first if value is None else value for value in lists], axis=1)
        return [NumberCells(row, absent | np.isnan(row)) for row in block]
    return [[None if value is None else value[position] for value in lists] for position in range(length)]


def label_rows(lists: Lists) -> dict[str, list[int]] | None:
    """The rows of each label, in the labels' own order. None if the lists hold other things."""
    rows: dict[str, list[int]] = {}
    for row, value in enumerate(lists):
        for item in () if value is None else value:
            if is_list(item) or isinstance(item, dict):
                return None
            if (label := tidy(numeral(item))) not in ("", "NaN"):
                number = whole_number(label)
                rows.setdefault(label if number is None else str(number), []).append(row)
    return dict(sorted(rows.items()))


def indicators(lists: Lists, labels: dict[str, list[int]]) -> Iterator[NumberCells]:
    absent = np.array([value is None for value in lists])
    for rows in labels.values():
        marks = np.zeros(len(lists), dtype=np.int8)
        marks[rows] = 1
        yield NumberCells(marks, absent)


def _is_numeric(value: object) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind in "biuf" and value.dtype.itemsize <= 8


def _is_entry(item: object) -> bool:
    if isinstance(item, int | float) or is_list(item):
        return True
    return is_numeral(text := numeral(item)) or is_missing(text)


def _unquoted(item: str) -> str:
    if item[0] not in "'\"":
        return item
    try:
        with warnings.catch_warnings(action="ignore"):
            return str(ast.literal_eval(item)) if "\\" in item else item[1:-1]
    except (SyntaxError, ValueError):
        return item[1:-1]
