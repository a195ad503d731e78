"""A cell as text, and as a number where it is one."""

import re
from decimal import Context, Decimal
from fractions import Fraction
from numbers import Complex, Real

_JSON_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]{1,4})?")
_ROUNDED_DIGITS = 20


def text(cell: object) -> str:
    if isinstance(cell, Fraction):
        return _decimal(cell)
    if isinstance(cell, Complex) and not isinstance(cell, Real):
        return str(cell).strip("()")
    return "" if cell is None else str(cell)


def number(cell: object, typed: bool) -> Decimal | None:
    """The cell's value if it is a real number. Text counts only if the input had no types, and 007 never does."""
    if isinstance(cell, str) and typed:
        return None
    spelled = re.sub(r"^(-?)\.", r"\g<1>0.", text(cell).strip())
    return Decimal(spelled) if _JSON_NUMBER.fullmatch(spelled) else None


def _decimal(value: Fraction) -> str:
    """The exact decimal if there is one, and otherwise a rounded one."""
    places = value.denominator.bit_length()
    terminates = pow(10, places, value.denominator) == 0
    digits = value.numerator.bit_length() + places if terminates else _ROUNDED_DIGITS
    return str(Context(prec=digits).divide(Decimal(value.numerator), Decimal(value.denominator)))
