"""What type each reading option has, and which values a certificate may record for it."""

import re
from collections import Counter
from typing import Any

from certkit.core.errors import InputError

NAME_LISTS = ("columns", "ignore", "categorical", "strata", "missing_codes", "outcome", "labels")
NAMES = ("weight", "together", "fixed", "variable", "member")
COUNTS = {"skip_rows": 0, "header_rows": 1, "skip_last": 0, "skip_lines": 0}
"""The options that are numbers, with their least values."""
SWITCHES = (
    *("transpose", "no_intercept", "header", "units", "symmetric"),
    *("lists", "quotes", "hash_rows", "unguard", "fill_merged", "text_vertices"),
)

_MOST_REPEATS = 8
_LONGEST_NAME = 2000
_PADDING = re.compile(r"[\s\0\u200b\ufeff]{20}")
_ENCODING = re.compile(r"(?=.{1,45}$)[A-Za-z0-9]+([-_.: ][A-Za-z0-9]+)*")


def well_typed(name: str, value: object) -> bool:
    if name in NAME_LISTS or (name == "together" and isinstance(value, list)):
        return isinstance(value, list) and all(isinstance(item, str) for item in value)
    if name in SWITCHES:
        return isinstance(value, bool)
    if name == "encoding":  # An alias such as latin1 or UTF8 may be recorded, but no padding.
        return isinstance(value, str) and (not value or _ENCODING.fullmatch(value) is not None)
    return isinstance(value, str) and (name not in COUNTS or re.fullmatch("[0-9]{1,9}", value) is not None)


def require_short(flag: str, value: Any) -> None:
    """Names are matched loosely, so padding and repeats would be accepted, and then printed for the reviewer."""
    entries = value if isinstance(value, tuple) else [str(value)]
    lists = [entry.split(",") for entry in entries]
    for part in (part for parts in lists for part in parts):
        if len(part) > _LONGEST_NAME or _PADDING.search(part):
            raise InputError(f"{flag} holds a name that is padded or too long: {part!r:.60}.")
    for names in (entries, *lists):
        for repeated, count in Counter(map(str.strip, names)).most_common(1):
            if count > _MOST_REPEATS:
                raise InputError(f"{flag} names {repeated!r:.60} over and over.")
