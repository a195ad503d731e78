"""A cell as text, and as a number where it is one."""

import re
import sys
from collections.abc import Iterable
from decimal import Context, Decimal
from fractions import Fraction
from functools import cache
from numbers import Complex, Real

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array

_JSON_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]{1,4})?")
_ROUNDED_DIGITS = 20


def text(cell: object) -> str:
    if type(cell) in (str, int, float):
        return str(cell)
    if isinstance(cell, Fraction):
        return _decimal(cell)
    if isinstance(cell, Complex) and not isinstance(cell, Real):
        return str(cell).strip("()")
    return "" if cell is None else str(cell)


def number(cell: object, typed: bool) -> Decimal | None:
    """The cell's value if it is a real number. Text counts only if the input had no types, and 007 never does."""
    if isinstance(cell, str) and typed:
        return None
    spelled = text(cell).strip()
    if spelled.startswith((".", "-.")):
        spelled = spelled.replace(".", "0.", 1)
    return Decimal(spelled) if _JSON_NUMBER.fullmatch(spelled) else None


def floats(weights: Iterable[Fraction]) -> Array:
    """The nearest floats, provided that they are near."""
    try:
        exact = list(weights)
        result = np.array([weight.numerator / weight.denominator for weight in exact], dtype=float)
        if not any(exact[index] for index in np.flatnonzero(np.abs(result) < sys.float_info.min)):
            return result
    except OverflowError:
        pass
    raise InputError("Some weights are too large or too small for floats; write the answer as .csv.")


@cache
def _context(digits: int) -> Context:
    return Context(prec=digits)


def _decimal(value: Fraction) -> str:
    """The exact decimal if there is one, and otherwise a rounded one."""
    places = value.denominator.bit_length()
    terminates = pow(10, places, value.denominator) == 0
    digits = value.numerator.bit_length() + places if terminates else _ROUNDED_DIGITS
    return str(_context(digits).divide(Decimal(value.numerator), Decimal(value.denominator)))
