"""Bounds as short text, rounded outward."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal


def up(value: float | Decimal, digits: int = 6) -> str:
    return _rounded(value, digits, ROUND_CEILING)


def down(value: float | Decimal, digits: int = 6) -> str:
    return _rounded(value, digits, ROUND_FLOOR)


def _rounded(value: float | Decimal, digits: int, rounding: str) -> str:
    rounded = Context(digits, rounding).plus(Decimal(str(value)))
    return f"{float(rounded) if rounded.adjusted() > -300 or not rounded else rounded:.{digits}g}"
