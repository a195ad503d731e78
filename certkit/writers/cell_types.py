"""The values of cells that the readers hold as text."""

import datetime
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any

from certkit.readers import Dataset
from certkit.readers.detect.names import names_an_identifier
from certkit.readers.numerals import ZERO, Numeral, is_missing, parse
from certkit.writers.values import decimal

_NUMBER = re.compile(r"-?((0|[1-9][0-9]{0,999})(\.[0-9]+)?|\.[0-9]+)([eE][+-]?[0-9]{1,4})?")
_SHORTEST = re.compile(r"-?(0|[1-9][0-9]*)(\.(0|[0-9]*[1-9]))?(e[+-][0-9]{2,3})?")
"""As a program prints a number, so that it loses nothing by becoming one."""
_NUMERIC_TYPES = ("int", "integer", "long", "short", "byte", "float", "double", "bigdecimal", "biginteger")


def marked(cell: Any) -> Any:
    """A cell of JSON or GML, in which a number is told from a text."""
    if isinstance(cell, Numeral):
        return _number(cell)
    if isinstance(cell, dict):
        return {key: marked(inner) for key, inner in cell.items()}
    return list(map(marked, cell)) if isinstance(cell, list) else cell


def declared(cell: Any, kind: str | None) -> Any:
    """A cell of GraphML or GEXF, whose attribute has this type."""
    if not isinstance(cell, str):
        return cell
    if kind == "boolean":
        return {"true": True, "1": True, "false": False, "0": False}.get(cell.strip().lower(), cell)
    if kind in _NUMERIC_TYPES:
        value = _number(cell.strip())
        return Decimal(f"{value}.0") if kind in ("float", "double") and isinstance(value, int) else value
    return cell


def without_midnights(cells: Sequence[Any]) -> Sequence[Any]:
    """A workbook has no type for a day. A column in which no moment has a time holds days."""
    moments = [cell for cell in cells if isinstance(cell, datetime.datetime)]
    if not moments or any(moment.time() != datetime.time() for moment in moments):
        return cells
    return [cell.date() if isinstance(cell, datetime.datetime) else cell for cell in cells]


def inferred(dataset: Dataset, column: int | None, name: str, cells: Sequence[Any]) -> Sequence[Any]:
    """A column that was typed, as numbers if all its cells are, and none is a label that this would change.

    So 007 is text, and so is 1.10 among plots, vertices or ids, or beside 1.1.
    """
    records, words = dataset.records, {cell: cell.strip() for cell in set(cells) if isinstance(cell, str)}
    present = {word for word in words.values() if not is_missing(word)}
    read: Callable[[str], Any] = _number
    if column in records.numeric and (records.decimal == "," or not all(map(_NUMBER.fullmatch, present))):
        values = {word: _measured(word, records.decimal) for word in present}
        is_numbers, read = None not in values.values(), values.__getitem__
    elif is_numbers := all(map(_NUMBER.fullmatch, present)):
        is_numbers = all(map(_SHORTEST.fullmatch, present)) or not _are_labels(dataset, column, name, present)
    known = {cell: read(word) if is_numbers and word in present else cell or None for cell, word in words.items()}
    return [known.get(cell, cell) for cell in cells]


def _are_labels(dataset: Dataset, column: int | None, name: str, words: set[str]) -> bool:
    if column in dataset.records.numeric:
        pointed = [word for word in words if re.fullmatch(r"[0-9]+\.[0-9]*[1-9]0*", word)]
        return dataset.kind == "table" and len(set(map(Decimal, pointed))) < len(pointed)
    labelling = {variable.name for variable in dataset.variables}.union(*dataset.role_cells.values())
    if name in labelling or names_an_identifier(name) or (dataset.kind == "graph" and column in dataset.records.ends):
        return True
    places = {len(word.partition(".")[2].lower().partition("e")[0]) for word in words}
    return len(places) > 1 or places == {0}


def _number(word: str) -> Any:
    if _NUMBER.fullmatch(word):
        return int(word) if word.lstrip("-").isdigit() else Decimal(word)
    with suppress(ValueError):
        return float(word)
    return str(word)


def _measured(word: str, mark: str) -> int | Decimal | None:
    """A number as the reader took it, such as 1.234,5."""
    with suppress(OverflowError):  # Only in a row that was dropped, and so never read.
        if not re.match("0[0-9]", word) and (parts := parse(word, mark)) and parts[1] == ZERO:
            value = Fraction(*parts[0])
            return value.numerator if value.denominator == 1 else decimal(value)
    return None
