"""The input once more, as the library of its format loads it."""

import io
import json
import re
import warnings
from contextlib import suppress
from typing import Any

from certkit.core.errors import InputError
from certkit.readers import Dataset
from certkit.readers.detect.encoding import decode
from certkit.readers.formats.grids import feather
from certkit.readers.formats.json_data import document
from certkit.writers.listing import Listing, unused_name
from certkit.writers.values import text

ARROW_FORMATS = ("parquet", "parquet_folder", "arrow", "pyarrow", "polars")


def source_text(dataset: Dataset) -> str:
    return decode(dataset.origin.load(), dataset.options)


def delimited_bytes(dataset: Dataset) -> bytes:
    """Those of an input in delimited text, or none. Its records are enough to write it, should the file be gone."""
    with suppress(InputError):
        return bytes(dataset.origin.load()) if dataset.origin.format == "text" else b""
    return b""


def has_rows(dataset: Dataset, *formats: str) -> bool:
    """Whether the input is in one of the formats, and each record is one of its rows."""
    return dataset.origin.format in formats and dataset.records.layout is not None


def has_suffix(dataset: Dataset, suffix: str) -> bool:
    """Whether the input's name has it, perhaps before that of its packing."""
    return dataset.origin.path is not None and suffix.lower() in map(str.lower, dataset.origin.path.suffixes[-2:])


def statistics_kind(dataset: Dataset) -> str:
    """What pyreadstat calls the input's format."""
    starts = {b"$FL": "sav", b"HEADER": "xport", b"\0": "sas7bdat", b"": "dta"}
    data = dataset.origin.load()
    return next(kind for start, kind in starts.items() if data.startswith(start))


def statistics(dataset: Dataset, **settings: Any) -> tuple[Any, Any]:
    """The table and the description of a file of SPSS, Stata or SAS, with the codes for missing values in place."""
    import pyreadstat

    kind = statistics_kind(dataset)
    settings |= {"encoding": dataset.options.encoding} | ({} if kind == "xport" else {"user_missing": True})
    with warnings.catch_warnings(action="ignore"):
        table, about = getattr(pyreadstat, f"read_{kind}")(io.BytesIO(dataset.origin.load()), **settings)
    return table, about


def data_frame(dataset: Dataset) -> Any:
    data = dataset.origin.load()
    return data.to_frame() if data.ndim == 1 else data


def json_index(listing: Listing) -> list[Any]:
    """The kept rows' labels in a table that pandas wrote by columns, by index or split, unless they count from 0."""
    dataset = listing.dataset
    if not has_rows(dataset, "json") or dataset.options.variable:
        return []
    if not isinstance(whole := document(source_text(dataset)), dict):
        return []
    labels = whole.get("index", []) if "columns" in whole and "data" in whole else []
    if all(isinstance(value, dict) for value in whole.values()):
        labels = list(next(iter(whole.values())) if tuple(whole) == dataset.records.names else whole)
    is_index = isinstance(labels, list) and len(labels) == len(listing.is_kept)
    return list(listing.pick(labels)) if is_index and labels != list(map(str, range(len(labels)))) else []


def arrow_table(listing: Listing) -> Any:
    """The kept rows of an input that Arrow can load, or None. A RangeIndex that loses rows becomes a column."""
    import pyarrow as pa
    from pyarrow import parquet

    dataset = listing.dataset
    if not has_rows(dataset, *ARROW_FORMATS, "pandas"):
        return None
    data, form = dataset.origin.load(), dataset.origin.format
    if form == "parquet":
        table = parquet.ParquetFile(pa.BufferReader(data)).read(use_threads=False)
    elif form == "arrow":
        table = feather.arrow_table(data, dataset.options)
    elif form == "pandas":
        table = _of_frame(listing, data_frame(dataset))
    else:
        table = data.to_arrow() if form == "polars" else pa.table(data)
    if table is None or len(listing.kept) == table.num_rows:
        return table
    table, kept = _with_ranges(table), pa.array(listing.kept, pa.int64())
    return pa.Table.from_arrays([_taken(column, kept) for column in table.columns], schema=table.schema)


def _taken(column: Any, rows: Any) -> Any:
    import pyarrow as pa

    try:
        return column.take(rows)
    except pa.ArrowNotImplementedError:  # Views of text or of bytes, as Polars writes them, at any depth.
        cells = column.to_pylist()
        return pa.array([cells[row] for row in rows.to_pylist()], column.type)


def index_first(table: Any) -> Any:
    """The table for a format that knows no index: pandas' index comes first, as columns like the others."""
    table = _with_ranges(table)
    index = [name for name in (table.schema.pandas_metadata or {}).get("index_columns", ()) if isinstance(name, str)]
    order = sorted(range(table.num_columns), key=lambda column: table.column_names[column] not in index)
    names = [table.column_names[column] for column in order]
    unnamed = re.compile("__index_level_([0-9]+)__")
    plain = [unnamed.sub("index" if len(index) == 1 else r"level_\1", name) for name in names]
    return table.select(order).rename_columns(plain).replace_schema_metadata()


def with_description(table: Any, description: dict[str, Any]) -> Any:
    return table.replace_schema_metadata({**table.schema.metadata, b"pandas": json.dumps(description)})


def _with_ranges(table: Any) -> Any:
    """pandas keeps a RangeIndex only in the metadata. One that has a name, or does not count from 0, is data."""
    import pyarrow as pa

    about = table.schema.pandas_metadata or {}
    for level, index in enumerate(about.get("index_columns", ())):
        labels = range(index["start"], index["stop"], index["step"]) if isinstance(index, dict) else ()
        if len(labels) == table.num_rows > 0 and (index["name"] is not None or labels != range(len(labels))):
            name = f"__index_level_{level}__" if index["name"] is None else str(index["name"])
            name = about["index_columns"][level] = unused_name(name, table.column_names)
            kinds = {"pandas_type": "int64", "numpy_type": "int64", "metadata": None}
            about["columns"].append({"name": index["name"], "field_name": name, **kinds})
            table = with_description(table.append_column(name, pa.array(labels, pa.int64())), about)
    return table


def _of_frame(listing: Listing, frame: Any) -> Any:
    """A column that has no one type is text. None if Arrow cannot take the names or the index."""
    import pyarrow as pa

    failures = (pa.ArrowException, ValueError, TypeError, OverflowError)
    frame, untyped = frame.copy(deep=False), []
    for position, (name, column) in enumerate(frame.items()):
        try:
            if isinstance(getattr(pa.array(column).type, "value_type", None), pa.ExtensionType) and hasattr(
                column, "cat"
            ):
                frame.isetitem(position, column.cat.rename_categories(str))  # Parquet cannot hold what pd.cut gives.
                untyped.append(str(name))
        except failures:
            frame.isetitem(position, column.astype(object).map(text, na_action="ignore"))
            untyped.append(str(name))
    try:
        with warnings.catch_warnings(action="ignore"):
            table = pa.Table.from_pandas(frame, nthreads=1)
    except failures:
        return None
    for name in untyped:
        listing.lose("the types", name)
    return table
