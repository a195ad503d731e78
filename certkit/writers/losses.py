"""What an input holds that the format of its split cannot, and the warning that says so."""

import io
import re
import warnings
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from certkit.readers import Dataset
from certkit.readers.numerals import all_plain
from certkit.readers.wording import listed, printable, quoted, shell_word
from certkit.writers import loaded
from certkit.writers.listing import Listing

_ROWS_LOOKED_AT = 200
_KEEPING = {"xlsx": ".xlsx", "xls": ".xlsx", "arrow": ".feather", "r": ".rds", "networkx": ".graphml", "rows": ".json"}
_KEEPING |= dict.fromkeys(("parquet", "parquet_folder", "pyarrow", "polars", "pandas"), ".parquet")
_KEEPING |= {form: f".{form}" for form in ("json", "graphml", "gml", "gexf")}
"""For the format of an input, the suffix under which it loses the least."""


def note_untyped(listing: Listing, name: str, cells: Sequence[Any], has_numbers: bool = True) -> None:
    """For a column that goes where there are no lists or zones. Without numbers, 13 cannot be told from "13"."""
    kinds = set(map(type, cells))
    if kinds & {list, dict, np.ndarray}:
        listing.lose("the nesting", name)
    elif bytes in kinds:
        listing.lose("the raw bytes", name)
    elif getattr(next(filter(None, cells), None), "tzinfo", None):
        listing.lose("the time zone", name)
    elif not has_numbers and str in kinds and name in listing.dataset.records.names:
        words = [cell for cell in cells if isinstance(cell, str) and cell]
        if words and all_plain(words) and name != listing.place(listing.dataset.records.names)[1]:
            listing.lose("the difference between text and numbers", name)


def note_sheets(listing: Listing) -> None:
    """For a workbook whose split is a table alone."""
    dataset, layout = listing.dataset, listing.dataset.records.layout
    note_header(listing)
    if dataset.origin.format in ("xlsx", "xls") and dataset.options.variable:
        listing.lose("the other sheets")
    if dataset.origin.format == "xlsx" and layout:
        import openpyxl

        with warnings.catch_warnings(action="ignore"):
            sheet = openpyxl.load_workbook(io.BytesIO(dataset.origin.load()), read_only=True)[layout.sheet]
            rows = list(islice(sheet.iter_rows(min_row=layout.lines[0]), _ROWS_LOOKED_AT))
        for name, column in zip(dataset.records.names, layout.columns, strict=True):
            cells = (row[column] for row in rows if column is not None and column < len(row))
            if any(
                isinstance(cell.value, int | float) and cell.number_format not in ("General", "0") for cell in cells
            ):
                listing.lose("the number format", name)


def note_labels(listing: Listing) -> None:
    """For a file of SPSS, Stata or SAS whose split is a table alone."""
    if listing.dataset.origin.format == "statistics":
        about = loaded.statistics(listing.dataset, metadataonly=True)[1]
        labelled = [name for name, label in about.column_names_to_labels.items() if label and label != name]
        for what, names in {
            "the variable label": labelled,
            "the link between values and labels": about.variable_value_labels,
            "which codes mean missing": [*about.missing_ranges, *about.missing_user_values],
        }.items():
            for name in names:
                listing.lose(what, name)


def note_vertices(listing: Listing) -> None:
    """For a graph whose split is its edges alone."""
    if listing.dataset.kind == "graph" and re.match(rb"%\s*bip\b", loaded.delimited_bytes(listing.dataset)):
        listing.lose("the comment that its two columns number their vertices separately")
    for name in dict.fromkeys(name for attributes in listing.dataset.records.vertices.values() for name in attributes):
        if name not in ("name", "label"):
            listing.lose("the vertices' values", name)


def note_header(listing: Listing) -> None:
    layout = listing.dataset.records.layout
    if layout and len(layout.header) > 1:
        listing.lose("the header's further rows")


def warning_of(listing: Listing, path: Path) -> str | None:
    if not listing.losses:
        return None
    lost = [f"{what} in {listed(map(quoted, names))}" if names else what for what, names in listing.losses.items()]
    better = _keeping(listing.dataset)
    if better is None or better == path.suffix.lower():
        return f"{printable(path)} does not keep {'; '.join(lost)}."
    flag = f"--split {shell_word(str(path.with_suffix(better)))}"
    return f"{printable(path)} does not keep {'; '.join(lost)}. Write a {better} file, as {flag} does, to keep more."


def _keeping(dataset: Dataset) -> str | None:
    if dataset.origin.format == "statistics":
        return ".dta" if loaded.statistics_kind(dataset) == "dta" else ".sav"
    return _KEEPING.get(dataset.origin.format)
