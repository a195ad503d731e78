"""Parquet files, and the Arrow tables that they and Polars give."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from certkit.core.linalg import Array
from certkit.readers.formats.grids.typed_columns import Field, content_of_fields
from certkit.readers.formats.source import Source
from certkit.readers.lazy import Lazy
from certkit.readers.limits import BYTES_PER_CELL, require_bytes
from certkit.readers.options import ReadOptions
from certkit.readers.values.content import Content
from certkit.readers.wording import counted, parsing

_BYTES_PER_NUMBER = 28


def recognises(source: Source) -> bool:
    return source.data.startswith(b"PAR1\x15") or (source.data.startswith(b"PAR1") and source.data.endswith(b"PAR1"))


def parse(source: Source, options: ReadOptions) -> Content:
    import pyarrow as pa
    from pyarrow.parquet import ParquetFile

    with parsing("Parquet file"):
        header = ParquetFile(pa.BufferReader(source.data))
        needed = len(source.data) + bytes_to_read(header.metadata)
        require_bytes(needed, f"Reading {counted(header.metadata.num_rows, 'row')}", options)
        # A text that repeats is read once, since the file's sizes count it once.
        texts = {chunk.path_in_schema for chunk in _chunks(header.metadata) if chunk.physical_type == "BYTE_ARRAY"}
        file = ParquetFile(pa.BufferReader(source.data), read_dictionary=sorted(texts))
        # Arrow cannot read the dictionaries of several row groups at once, if they lie within lists or records.
        groups = [file.read_row_group(group, use_threads=False) for group in range(file.num_row_groups)]
        table = pa.concat_tables(groups) if groups else file.read(use_threads=False)
        return content_of_arrow(as_stored(table), options, header.schema_arrow)


def content_of_arrow(table: Any, options: ReadOptions, schema: Any = None) -> Content:
    """`schema` is the table's as it was written. What pandas wrote as its index labels the rows."""
    import pyarrow as pa

    schema = schema or table.schema
    written = schema.pandas_metadata or {}
    declared = {column.name for column in schema if pa.types.is_dictionary(column.type)}
    declared |= {
        column["field_name"] for column in written.get("columns", ()) if column["pandas_type"] == "categorical"
    }
    numbers = sum(pa.types.is_floating(kind) or pa.types.is_integer(kind) for kind in table.schema.types)
    row_bytes = _BYTES_PER_NUMBER * numbers + 2 * BYTES_PER_CELL * (table.num_columns - numbers)
    require_bytes(table.num_rows * row_bytes, f"Reading {counted(table.num_rows, 'row')}", options)
    fields = [
        replace(column, categorical=name in declared, source=source, shown=_periods(schema.field(source), values))
        for source, (name, values) in enumerate(zip(table.column_names, table.columns, strict=True))
        for column in _fields(name, values)
    ]
    index = [column for column in fields if column.name in written.get("index_columns", ())]
    label = None
    if len(index) > 1:
        labels = [", ".join(map(str, row)) for row in zip(*(column.originals() for column in index), strict=True)]
        label = Field(", ".join(column.name for column in index), labels)
    elif index:
        label = replace(index[0], name=index[0].name.replace("__index_level_0__", "index"))
    return content_of_fields([column for column in fields if column not in index], options, label)


def as_stored(table: Any) -> Any:
    """A file's table as Arrow reads it until pandas has registered its types, so that this makes no difference."""
    import pyarrow as pa

    for position, field in enumerate(table.schema):
        if (name := getattr(field.type, "extension_name", "")).startswith("pandas."):
            kind = field.type.storage_type
            about = {"ARROW:extension:name": name, "ARROW:extension:metadata": field.type.__arrow_ext_serialize__()}
            column = pa.chunked_array([chunk.storage for chunk in table.column(position).chunks], kind)
            table = table.set_column(position, field.with_type(kind).with_metadata(about), column)
    return table


def bytes_to_read(metadata: Any) -> int:
    return sum(map(_bytes_to_read, _chunks(metadata)))


def _chunks(metadata: Any) -> Iterator[Any]:
    groups = map(metadata.row_group, range(metadata.num_row_groups))
    return (group.column(index) for group in groups for index in range(group.num_columns))


def _bytes_to_read(chunk: Any) -> int:
    each = BYTES_PER_CELL if "BYTE_ARRAY" in chunk.physical_type else _BYTES_PER_NUMBER
    return int(chunk.num_values * each + chunk.total_uncompressed_size * (each == BYTES_PER_CELL))


def _fields(name: str, column: Any) -> Iterator[Field]:
    """A struct gives a field for each member, and lists of one length, such as embeddings, one for each position."""
    import pyarrow as pa
    import pyarrow.compute as pc

    kind, types = column.type, pa.types
    if types.is_struct(kind):
        for member, values in zip(kind, column.flatten(), strict=True):
            yield from _fields(f"{name}.{member.name}", values)
    elif _is_list(kind) and _is_block(column):
        for position in range(len(column[0])):
            yield from _fields(f"{name}[{position}]", pc.list_element(column, position))
    elif types.is_floating(kind) or types.is_integer(kind) or types.is_duration(kind):
        column = column.cast(pa.int64()) if types.is_duration(kind) else column
        numbers = (column.fill_null(0) if types.is_integer(column.type) else column).to_numpy()
        yield Field(name, np.ma.masked_array(numbers, np.array(column.is_null())))
    elif types.is_timestamp(kind):
        yield Field(name, column.cast(pa.timestamp(kind.unit)).cast(pa.string()).to_pylist())
    elif types.is_dictionary(kind):
        pieces = ((chunk.dictionary.to_pylist(), chunk.indices.to_pylist()) for chunk in column.chunks)
        yield Field(name, [None if code is None else levels[code] for levels, codes in pieces for code in codes])
    elif (arrays := _arrays(column)) is not None:
        yield Field(name, Lazy(len(column), lambda row: column[row].as_py()), arrays=arrays)
    else:
        yield Field(name, column.to_pylist())


def _arrays(column: Any) -> list[Array | None] | None:
    """The cells of a column of tensors, or of lists of machine numbers, with no Python object for an entry."""
    import pyarrow as pa
    import pyarrow.compute as pc

    if isinstance(column.type, pa.BaseExtensionType):
        column = pa.chunked_array([chunk.storage for chunk in column.chunks], column.type.storage_type)
    if not _is_list(column.type) or not pa.types.is_floating(column.type.value_type):
        return None
    entries, lengths = pc.list_flatten(column).to_numpy(), pc.list_value_length(column).to_pylist()
    pieces = np.split(entries, np.cumsum([length or 0 for length in lengths[:-1]], dtype=int))
    return [None if length is None else piece for length, piece in zip(lengths, pieces, strict=False)]


def _is_list(kind: Any) -> bool:
    from pyarrow import types

    return bool(types.is_list(kind) or types.is_large_list(kind) or types.is_fixed_size_list(kind))


def _periods(declared: Any, column: Any) -> Sequence[object] | None:
    """pandas stores a month or a quarter as its ordinal. Arrow knows the type only once pandas has taught it."""
    about = declared.metadata or {}
    if getattr(declared.type, "extension_name", None) == "pandas.period":
        frequency = declared.type.freq
    elif about.get(b"ARROW:extension:name") == b"pandas.period":
        frequency = json.loads(about[b"ARROW:extension:metadata"])["freq"]
    else:
        return None

    def period(row: int) -> str | None:
        from pandas import Period

        ordinal = column[row].as_py()
        return None if ordinal is None else str(Period(ordinal=ordinal, freq=frequency))

    return Lazy(len(column), period)


def _is_block(column: Any) -> bool:
    import pyarrow.compute as pc

    lengths = pc.unique(pc.list_value_length(column)).to_pylist()
    return len(lengths) == 1 and bool(lengths[0])
