"""Numbers as people type them, read exactly."""

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Complex, Integral, Real
from typing import Any

from certkit.readers.limits import MAX_DIGITS, TOO_LONG, too_many_digits

Ratio = tuple[int, int]
ZERO: Ratio = (0, 1)

IMAGINARY_UNITS = ("i", "j")
"""Numbers among numbers, and letters among words."""

SPREADSHEET_ERRORS = frozenset({"#n/a", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!"})
MISSING_TEXT = frozenset({"", "NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "<NA>", "#N/A"})
"""What stands for no value in a column of text. Among numbers, more does."""

_MISSING = {text.lower() for text in MISSING_TEXT} | SPREADSHEET_ERRORS | {"none", "-nan", ".", "?", "-", "--"}
_INFINITE = re.compile(r"[+-]?(inf|infinity|\u221e)", re.IGNORECASE)
_ASCII = {0x2212: "-", 0xA0: " ", 0x202F: " ", 0x2009: " ", 0x2019: "'"} | {
    code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)
}
_SHORT = r"[+-]?(?:[0-9]{1,99}(?:\.[0-9]{0,999})?|\.[0-9]{1,999})(?:[eE][+-]?[0-9]{1,3})?"
_PLAIN = re.compile(_SHORT)
_PLAIN_COLUMN = re.compile(rf"(?:{_SHORT}\0)*+")
_WHOLE = re.compile(r"-?(0|[1-9][0-9]{0,99})(\.0*)?|-?[0-9](\.[0-9]{1,30}[eE]\+?|[eE]\+)[0-9]{1,2}")


def _grammar(mark: str, grouping: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9][0-9]{{0,2}}(?:[{grouping} '][0-9]{{3}})++|[0-9]++)"
    size = rf"(?:[0-9]++/[0-9]++|(?:{whole}(?:[{mark}][0-9]*+)?|[{mark}][0-9]++)(?:(?:[eE][+-]?|[dD][+-])[0-9]++)?)"
    imaginary = rf"(?P<sign>\+-|[+-]|^) ?(?:(?P<imag>{size})\*?(?:im|[ijIJ])|[ij])"
    return re.compile(rf"(?=.)(?P<real>[+-]?{size})?(?: ?{imaginary})?")


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


class Numeral(str):
    """A number of JSON or GML as it was typed, which a writer must not take for the text "13"."""

    __slots__ = ()


def is_missing(text: str) -> bool:
    return text.lower() in _MISSING


def is_infinite(text: str) -> bool:
    return _INFINITE.fullmatch(text) is not None


def is_numeral(text: str) -> bool:
    """Whether the text is a real or complex number, under either decimal mark."""
    return bool(_PLAIN.fullmatch(text) or _match(text, ".") or _match(text, ","))


def is_complex(text: str) -> bool:
    """Whether the text is a number with an imaginary part. A lone i or j is more likely a letter."""
    return text[-1:] in "ijIJm)" and len(text) > 1 and is_numeral(text)


def is_word(text: str) -> bool:
    """Whether the text is neither a number nor something that stands in for one."""
    return not (is_numeral(text) or is_missing(text) or is_infinite(text))


def all_plain(cells: Sequence[str]) -> bool:
    """Whether every cell is an ordinary decimal of modest size. Much faster than asking of each."""
    joined = "\0".join(cells) + "\0"
    return _PLAIN_COLUMN.fullmatch(joined) is not None and joined.count("\0") == len(cells)


def whole_number(text: str) -> int | None:
    """The integer that a label such as 7 or 7.0 stands for. One with a leading zero is a code, not a number."""
    if text.isdigit() and text.isascii() and text[0] != "0" and len(text) <= 100:
        return int(text)
    if not _WHOLE.fullmatch(text):
        return None
    numerator, denominator = Decimal(text).as_integer_ratio()
    return numerator if denominator == 1 else None


def is_whole_in(text: str, span: range) -> bool:
    number = whole_number(text)
    return number is not None and number in span


def marks_that_fit(text: str) -> str:
    """The decimal marks under which the text is a number."""
    return "".join(mark for mark in _GRAMMARS if _match(text, mark))


def parse(text: str, mark: str = ".") -> tuple[Ratio, Ratio] | None:
    """The real and imaginary parts, or None if the text is no number. Raises `OverflowError` if it is too long."""
    match = _match(text, mark)
    if match is None:
        return None
    real = _ratio(match["real"], mark) if match["real"] else ZERO
    imag = ZERO if match["sign"] is None else _ratio(match["sign"][-1:] + (match["imag"] or "1"), mark)
    return (real, imag) if real[1] and imag[1] else None


def numeral(value: Any) -> str:
    """A cell in memory as text that `parse` reads back exactly. A float is its binary value."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, float):
        return str(Decimal(value))
    if type(value) is int and abs(value) < TOO_LONG:
        return str(value)
    if isinstance(value, Integral | Fraction):
        if max(abs(int(value.numerator)), int(value.denominator)) >= TOO_LONG:
            raise too_many_digits("A number in the input")
        return str(Fraction(int(value.numerator), int(value.denominator)))
    if isinstance(value, Real):
        return _float_numeral(value)
    if isinstance(value, Complex):
        return f"{numeral(value.real)}+{numeral(value.imag)}j"
    if getattr(value, "dtype", None) == "bool" and not value.shape:
        return str(int(value))
    return "" if value is None else str(value)


def _float_numeral(value: Any) -> str:
    try:
        return numeral(Fraction(*value.as_integer_ratio()))
    except (OverflowError, ValueError, AttributeError):
        return str(value)


def _match(text: str, mark: str) -> re.Match[str] | None:
    plain = text if text.isascii() else text.translate(_ASCII)
    if plain[:1] == "(" and plain[-2:] in ("j)", "i)"):
        plain = plain[1:-1]
    return _GRAMMARS[mark].fullmatch(plain)


def _ratio(text: str, mark: str) -> Ratio:
    digits = re.sub("[ ',]" if mark == "." else "[ '.]", "", text).replace(",", ".").lower().replace("d", "e")
    exponent = digits.partition("e")[2].lstrip("+-0")
    if len(digits) > 2 * MAX_DIGITS or len(exponent) > 4:
        raise OverflowError
    top, _, bottom = digits.partition("/")
    numerator, denominator = Decimal(top).as_integer_ratio()
    denominator *= int(Decimal(bottom or 1))
    if max(abs(numerator), denominator) >= TOO_LONG:
        raise OverflowError
    return numerator, denominator
