"""A cell as text, as JSON, and as a float."""

import base64
import json
import math
import re
import sys
from collections.abc import Sequence
from decimal import MAX_PREC, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from numbers import Complex, Real

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers.numerals import Numeral

EXACT = Context(prec=MAX_PREC)
"""For sums and products, which it never rounds."""
NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

_ROUNDED = Context(prec=20)


def text(cell: object) -> str:
    if type(cell) in (str, int, float, Decimal):
        return str(cell)
    if isinstance(cell, Fraction):
        return str(decimal(cell))
    if isinstance(cell, list | dict | np.ndarray):
        return json_text(cell)
    if isinstance(cell, bytes):
        return base64.b64encode(cell).decode()
    if isinstance(cell, Complex) and not isinstance(cell, Real):
        return str(cell).strip("()")
    return "" if cell is None else str(cell)


def json_text(value: object) -> str:
    """JSON on one line, whose numbers keep all their digits. What JSON has no type for is text."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return f"{{{', '.join(f'{json_text(str(key))}: {json_text(inner)}' for key, inner in value.items())}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(json_text, value))}]"
    if value is None or isinstance(value, bool):
        return json.dumps(value)
    if isinstance(value, float) and not math.isfinite(value):
        return "null" if math.isnan(value) else f'"{value}"'
    if isinstance(value, Numeral | int | float | Decimal | Fraction):
        return text(value)
    return json.dumps(text(value), ensure_ascii=False)


def floats(weights: Sequence[Decimal]) -> Array:
    """The nearest floats, provided that they are near."""
    result = np.array(list(map(float, weights)), dtype=float)
    tiny = np.flatnonzero(np.abs(result) < sys.float_info.min).tolist()
    if np.isinf(result).any() or any(weights[at] for at in tiny):
        raise InputError("Some weights are too large or too small for floats; write the answer as .csv.")
    return result


def fits_a_float(value: Decimal) -> bool:
    """Whether the nearest float gives the number back, when it is shown with as many digits."""
    nearest = float(value)
    return value == Decimal(repr(nearest)) or value == Decimal(f"{nearest:.{len(value.as_tuple().digits) - 1}e}")


def decimal(value: Fraction) -> Decimal:
    """The exact decimal if there is one, and otherwise a rounded one."""
    if scale := reciprocal(value.denominator):
        return EXACT.multiply(value.numerator, scale)
    return _ROUNDED.divide(Decimal(value.numerator), Decimal(value.denominator))


@lru_cache(maxsize=4096)
def reciprocal(whole: int) -> Decimal | None:
    """None unless it has a finite decimal."""
    places = whole.bit_length()
    quotient, rest = divmod(10**places, whole)
    return None if rest else Decimal(quotient).scaleb(-places, EXACT).normalize(EXACT)
