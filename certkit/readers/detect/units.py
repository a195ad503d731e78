"""Numbers that carry a unit, such as 72.5 kg, 12% or $5."""

import re

from certkit.readers.numerals import is_numeral

_NUMBER = r"(?P<number>[0-9.,](?:[0-9.,'\u2019]|\s(?=[0-9]{3}))*+(?:[eE][+-]?[0-9]++)?)"
_SIGN = r"[-+\u2212]?"
_CURRENCY = r"(?:[A-Z]{0,2}\$|[\u20a0-\u20bf\u00a3\u00a5]|USD|EUR|GBP|CHF|JPY|CAD|AUD|INR)"
_UNIT = r"(?:[^\W\d_]|[%\u2030\u00b0$\u20a0-\u20bf\u00a3\u00a5])[\w/^%\u00b0\u00b7*.-]{0,19}"
_FORMS = (
    re.compile(rf"(?P<sign>{_SIGN}){_NUMBER}(?P<gap>\s?)(?P<unit>{_UNIT})"),
    re.compile(rf"(?P<sign>{_SIGN})(?P<unit>{_CURRENCY})\s?(?P<late>{_SIGN}){_NUMBER}"),
    re.compile(rf"(?P<sign>\()(?P<unit>{_CURRENCY})\s?{_NUMBER}\)"),
)
_ATTACHED = re.compile(
    r"[%\u2030\u00b0$\u20a0-\u20bf\u00a3\u00a5].*"
    r"|([kcmnu\u00b5\u03bcd]?(g|m|l|L|s|mol|Hz|Pa|cal)|[kmnu\u00b5\u03bc][MWVAJ]|[kKMGT]B|[MG]Hz|lbs?|oz|in|ft|mi|mph"
    r"|h|hrs?|mins?|sec|d|days?|y|yrs?|years?|mmHg|bpm|ppm|px|dB)[23\u00b2\u00b3]?(/.+)?"
)
"""The units that need no blank before them. Other letters after digits, as in 12B or 2nd, make a code."""


def split_unit(text: str) -> tuple[str, str] | None:
    """The number as it was typed, and its unit in the singular. An amount in brackets is negative."""
    match = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    if match is None or is_numeral(text):
        return None
    parts = match.groupdict()
    if parts.get("gap") == "" and not _ATTACHED.fullmatch(parts["unit"]):
        return None
    number = parts["sign"].replace("(", "-") + parts.get("late", "") + parts["number"]
    return (number, re.sub(r"(?<=[a-z]{3})s$|(?<=lb|hr|yr)s$", "", parts["unit"])) if is_numeral(number) else None
