"""A split as Parquet, where each column has one type. A column is text if any other type would change a cell."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from certkit.readers.numerals import is_missing
from certkit.writers.listing import Listing
from certkit.writers.tabular import distinct_names
from certkit.writers.values import floats, number, text

_WHOLE = "^-?(0|[1-9][0-9]{0,17})$"
_SHORT_DECIMAL = r"^-?(0|[1-9][0-9]*)(\.[0-9]+)?$"
_FLOAT_DIGITS = 15


def write_parquet(listing: Listing, path: Path) -> None:
    """Groups are integers, with -1 for a shared vector, unless the parts have names."""
    import pyarrow as pa
    from pyarrow import parquet

    records, answers = listing.dataset.records, list(listing.answers.values())
    if listing.is_thinning:
        answer = pa.array(floats(answers))
    elif listing.part_names:
        answer = pa.array(answers, pa.string())
    else:
        answer = pa.array([None if group is None else listing.part_number(group) for group in answers], pa.int64())
    if (array := records.array) is not None and array.dtype.kind in "biuf" and array.itemsize <= 8 and listing.offset:
        rows = np.fromiter(listing.answers, np.int64, len(answers))
        native = array[rows].astype(array.dtype.newbyteorder("="), order="F")
        columns = [pa.array(rows + 1), *map(pa.array, native.T), answer]
    else:
        cells = list(zip(*listing.plain_rows(), strict=True)) or [()] * len(listing.names)
        columns = [
            answer if index == listing.answer_column else _column(column, records.typed)
            for index, column in enumerate(cells)
        ]
    parquet.write_table(pa.table(columns, names=list(map(_encodable, distinct_names(listing.names)))), path)


def _column(cells: Sequence[object], typed: bool) -> Any:
    import pyarrow as pa

    kinds = set(map(type, cells)) - {type(None)}
    if Fraction not in kinds and (typed or str not in kinds) and (len(kinds) <= 1 or kinds == {int, float}):
        try:
            return pa.array(cells)
        except (pa.ArrowException, OverflowError, UnicodeError):
            pass
    spelled = [None if cell is None else text(cell) for cell in cells]
    try:
        words = pa.array(spelled, pa.string())
    except UnicodeError:
        return pa.array([word and _encodable(word) for word in spelled], pa.string())
    numbers = None if typed and str in kinds else _numbers(words)
    return words if numbers is None else numbers


def _numbers(words: Any) -> Any:
    """The column as integers or floats, with its missing cells null; or None if that would change a cell."""
    import pyarrow as pa
    from pyarrow import compute

    whole = compute.match_substring_regex(words, _WHOLE)
    others = compute.unique(words.filter(compute.invert(whole)))
    plain = compute.and_(
        compute.match_substring_regex(others, _SHORT_DECIMAL),
        compute.less_equal(compute.binary_length(others), _FLOAT_DIGITS + 1),
    )
    missing = []
    for word in others.filter(compute.invert(plain)).to_pylist():
        if is_missing(word):
            missing.append(word)
        elif not _fits_a_float(word):
            return None
    present = compute.if_else(compute.is_in(words, pa.array(missing, pa.string())), None, words)
    if present.null_count == len(present):
        return None
    if len(others) == len(missing):
        return present.cast(pa.int64())
    if (compute.max(compute.binary_length(words.filter(whole))).as_py() or 0) > _FLOAT_DIGITS:
        return None
    return compute.utf8_trim_whitespace(present).cast(pa.float64())


def _fits_a_float(word: str) -> bool:
    """Whether the nearest float gives the number back, when it is shown with as many digits."""
    value = number(word, typed=False)
    if value is None or (word.strip().lstrip("-").isdigit() and len(word) > _FLOAT_DIGITS):
        return False
    nearest = float(value)
    return value in (Decimal(repr(nearest)), Decimal(f"{nearest:.{len(value.as_tuple().digits) - 1}e}"))


def _encodable(word: str) -> str:
    return word.encode(errors="replace").decode()
