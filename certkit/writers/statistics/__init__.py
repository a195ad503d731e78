"""A split for SPSS, Stata or SAS. An input of theirs keeps its labels, formats and codes for missing values."""

import re
from pathlib import Path
from typing import Any

from certkit.core.errors import InputError
from certkit.writers import loaded
from certkit.writers.arrow import answer_column, flat_table
from certkit.writers.listing import Listing, distinct_names
from certkit.writers.statistics.stata_types import restore_types

_KINDS = {".sav": "sav", ".zsav": "sav", ".dta": "dta", ".xpt": "xport"}
_LONGEST_NAME = {"sav": 64, "dta": 32, "xport": 32}
_LARGEST_LONG = 2_147_483_620
_MOST_VARIABLES = 32_767
"""In the format of Stata 14, which all later versions write too unless they have more."""
_RESERVED = re.compile(
    "(?i:all|and|by|eq|ge|gt|le|lt|ne|not|or|to|with)|byte|double|float|if|in|int|long|using|str[0-9L]+"
)


def write_statistics(listing: Listing, path: Path) -> None:
    import pyreadstat

    kind = _KINDS[path.suffix.lower()]
    if loaded.has_rows(listing.dataset, "statistics"):
        frame, settings = _of_statistics(listing, kind)
    else:
        frame, settings = _of_table(listing, kind), {}
    _narrow_integers(frame, settings.setdefault("variable_format", {}) if kind == "sav" else {})
    settings |= {"compress": True} if path.suffix.lower() == ".zsav" else {}
    settings |= {"version": 14} if kind == "dta" and frame.shape[1] <= _MOST_VARIABLES else {}
    types = settings.pop("types", {})
    try:
        getattr(pyreadstat, f"write_{kind}")(frame, str(path), **settings)
    except (pyreadstat.PyreadstatError, pyreadstat.ReadstatError) as error:
        raise InputError(f"A {path.suffix} file cannot hold this split ({error}); write it as .parquet.") from error
    if types:
        restore_types(path, [types.get(name) for name in frame])


def _narrow_integers(frame: Any, formats: dict[str, str]) -> None:
    """The library would store integers of 64 bits as doubles, and show them with two decimals."""
    for name, column in frame.items():
        if column.dtype.kind in "iu" and column.abs().max() < _LARGEST_LONG:
            frame[name] = column.astype("Int32")
            formats.setdefault(name, "F10.0")


def _of_statistics(listing: Listing, kind: str) -> tuple[Any, dict[str, Any]]:
    """In its own format, a date stays the number that it is stored as."""
    import pandas as pd

    is_own = loaded.statistics_kind(listing.dataset) == kind
    frame, about = loaded.statistics(listing.dataset, disable_datetime_conversion=is_own)
    frame = frame.iloc[listing.kept].reset_index(drop=True)
    position, name = listing.place(list(frame))
    answers, labels = answer_column(listing).to_pandas(), dict(about.variable_value_labels)
    formats = {column: form for column, form in about.original_variable_types.items() if is_own and form}
    missing = dict(about.missing_ranges if kind == "sav" else about.missing_user_values) if kind != "xport" else {}
    if position < frame.shape[1]:
        codes = {label: code for code, label in labels.get(name, {}).items()}
        if not listing.is_thinning and set(listing.answers) - {None} <= codes.keys():
            answers = pd.Series([codes.get(group) for group in listing.answers])
        else:
            for settings in (labels, formats, missing):
                settings.pop(name, None)
    columns = listing.joined(list(frame), [frame[each] for each in frame], pd.Series(listing.kept) + 1, answers)
    frame = pd.DataFrame(dict(columns))
    if not is_own:
        for column in {*about.missing_ranges, *about.missing_user_values} - missing.keys():
            listing.lose("which codes mean missing", column)
        for column in about.missing_user_values.keys() - missing.keys():
            frame[column] = pd.to_numeric(frame[column], errors="coerce")
        for column in list(labels):
            if fitting := _fitting_labels(labels.pop(column), kind):
                labels[column] = fitting
            else:
                listing.lose("the link between values and labels", column)
    names = dict(zip(frame, list(frame) if is_own else _names(listing, list(frame), kind), strict=True))

    def renamed(settings: dict[str, Any]) -> dict[str, Any]:
        return {names[column]: value for column, value in settings.items() if value}

    found = {"file_label": about.file_label or "", "column_labels": renamed(about.column_names_to_labels) or None}
    found |= {"variable_format": formats} | ({} if kind == "xport" else {"variable_value_labels": renamed(labels)})
    if kind == "sav" and is_own:
        measures = {column: level for column, level in about.variable_measure.items() if level != "unknown"}
        found |= {"missing_ranges": missing, "note": about.notes or None, "variable_measure": measures}
        found |= {"variable_display_width": about.variable_display_width}
    elif kind == "dta":
        found |= {"missing_user_values": renamed(missing), "types": about.readstat_variable_types if is_own else {}}
    elif is_own:
        is_old = listing.dataset.origin.load().startswith(b"HEADER RECORD*******LIBRARY")
        fits = all(len(name) <= 8 for name in frame)
        found |= {"table_name": about.table_name, "file_format_version": 5 if is_old and fits else 8}
        if is_old and not fits:
            listing.lose("version 5 of its format, whose names have 8 characters at most")
    if about.mr_sets or (about.notes and not (kind == "sav" and is_own)):
        listing.lose("the notes and the sets of responses")
    return frame.rename(columns=names), found


def _fitting_labels(labels: dict[Any, str], kind: str) -> dict[Any, str]:
    """SAS keeps labels in another file, and Stata has them for whole numbers only."""
    numbers = {code: label for code, label in labels.items() if not isinstance(code, str)}
    if kind == "dta" and len(numbers) == len(labels) and all(code == int(code) for code in numbers):
        return {int(code): label for code, label in numbers.items()}
    return (numbers or labels) if kind == "sav" else {}


def _of_table(listing: Listing, kind: str) -> Any:
    table = flat_table(listing, keeps_zones=False)
    frame = table.rename_columns(_names(listing, table.column_names, kind)).to_pandas(use_threads=False)
    for name, column in frame.items():
        if column.dtype.name == "category":
            frame[name] = column.astype(object).infer_objects()
    return frame


def _names(listing: Listing, names: list[str], kind: str) -> list[str]:
    """Letters, digits and underscores, in names that differ in more than case."""
    fitted: list[str] = []
    for number, name in enumerate(distinct_names(names), 1):
        word = re.sub(r"\W", "_", name, flags=re.ASCII)
        word = (word if word[0].isalpha() and not _RESERVED.fullmatch(word) else f"v_{word}")[: _LONGEST_NAME[kind]]
        if word.lower() in map(str.lower, fitted):
            word = f"{word[: _LONGEST_NAME[kind] - 7]}_{number}"
        if word != name:
            listing.lose("the name", name)
        fitted.append(word)
    return fitted
