"""Dates as people type them, as days since 1970."""

import datetime
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {name[:size]: number for number, name in enumerate(_MONTHS.split(), 1) for size in (3, 4, 9)}
_TIME = (
    r"(?:(?:,? |T)(?P<hour>[0-9]{1,2}):(?P<minute>[0-5][0-9])(?::(?P<second>[0-6][0-9](?:\.[0-9]{1,9})?))?"
    r" ?(?P<half>[AP]M)? ?(?:Z|UTC|(?P<zone>[+-][0-9]{2}):?(?P<zone_minutes>[0-9]{2})?)?)?"
)
_FORMS = [
    re.compile(form + _TIME, re.IGNORECASE)
    for form in (
        r"(?P<year>[0-9]{4})([-/.])(?P<month>[0-9]{1,2})\2(?P<day>[0-9]{1,2})",
        r"(?P<day>[0-9]{1,2})\.?[-/ ]?(?P<month>[a-z]{3,9})\.?,?[-/ ]?(?P<year>[0-9]{4}|(?<=-)[0-9]{2})",
        r"(?P<month>[a-z]{3,9})\.? (?P<day>[0-9]{1,2})(?:st|nd|rd|th)?,? (?P<year>[0-9]{4})",
        r"(?P<first>[0-9]{1,2})([-/.]) ?(?P<next>[0-9]{1,2})\2 ?(?P<year>[0-9]{4}|(?<=/)[0-9]{2})",
    )
]
_EPOCH = datetime.date(1970, 1, 1)
_FIRST_SHORT_YEAR = 1930
"""A year of two digits is read as spreadsheets read it."""


def days(text: str, order: str) -> Fraction | None:
    """None if the text is no date. Only the orders dmy and mdy read one that begins with two small numbers."""
    match = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    if match is None:
        return None
    parts = match.groupdict()
    if "first" in parts:
        if order == "ymd":
            return None
        parts["day"], parts["month"] = (parts["first"], parts["next"])[:: 1 if order == "dmy" else -1]
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        year = _FIRST_SHORT_YEAR + (year - _FIRST_SHORT_YEAR) % 100
    month = int(parts["month"]) if parts["month"].isdigit() else _MONTH_NUMBERS.get(parts["month"].lower(), 0)
    try:
        whole = (datetime.date(year, month, int(parts["day"])) - _EPOCH).days
    except ValueError:
        return None
    if not parts["hour"]:
        return Fraction(whole)
    return whole + _seconds(parts) / 86400 if int(parts["hour"]) <= (12 if parts["half"] else 24) else None


def orders_that_fit(texts: Iterable[str]) -> list[str]:
    """The orders in which all the texts are dates. If ymd is one, the order makes no difference."""
    orders = ["ymd", "dmy", "mdy"]
    for text in texts:
        if days(text, "ymd") is None and not (orders := [order for order in orders if days(text, order) is not None]):
            break
    return orders


def _seconds(parts: Mapping[str, Any]) -> Fraction:
    """Since midnight, in UTC if a zone is given."""
    hour = int(parts["hour"]) % 12 + 12 * (parts["half"].upper() == "PM") if parts["half"] else int(parts["hour"])
    zone = parts["zone"] or "+0"
    offset = 60 * int(zone) + int(zone[0] + (parts["zone_minutes"] or "0"))
    return 60 * (60 * hour + int(parts["minute"]) - offset) + Fraction(parts["second"] or 0)
