"""The apostrophe that keeps a spreadsheet from evaluating a cell of delimited text, and its exact undoing."""

import re

from certkit.readers.numerals import is_numeral

SUSPECT = re.compile(r"'*+(?:[\t\r]|\s*+[-=+@\uff0b\uff0d\uff1d\uff20])")
"""Every text that needs the guard begins so."""


def guarded(text: str) -> str:
    """The text as a file should hold it. A number is left as it is."""
    return "'" + text if _needs_guard(text) else text


def unguarded(cell: str) -> str:
    """Undo `guarded`. Any other apostrophe, as in 't Hooft, stays."""
    return cell[1:] if cell[:1] == "'" and _needs_guard(cell) else cell


def _needs_guard(text: str) -> bool:
    """Apostrophes in front make no difference, so a text that looks guarded already gets one more."""
    if not SUSPECT.match(text):
        return False
    bare = text.lstrip("'")
    return bare != "-" and not (is_numeral(bare.strip()) and re.search("[0-9]", bare))
