"""A split as an Arrow table, where each column has one type, and as Parquet or Feather."""

from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from certkit.readers.numerals import is_missing
from certkit.writers import loaded
from certkit.writers.listing import Listing, distinct_names, unused_name
from certkit.writers.table import arrow_cells, whole
from certkit.writers.values import decimal, fits_a_float, floats, text


def write_parquet(listing: Listing, path: Path) -> None:
    from pyarrow import parquet

    parquet.write_table(split_table(listing), path)


def write_feather(listing: Listing, path: Path) -> None:
    from pyarrow import ipc

    table = split_table(listing).unify_dictionaries()
    with ipc.new_file(str(path), table.schema) as writer:
        writer.write_table(table)


def split_table(listing: Listing, keeps_index: bool = True) -> Any:
    """Groups are integers, with -1 for a shared vector, unless the parts have names."""
    import pyarrow as pa

    answers, numbers = answer_column(listing), pa.array(np.array(listing.kept, dtype=np.int64) + 1)
    if (table := loaded.arrow_table(listing)) is not None:
        return _extended(listing, table if keeps_index else loaded.index_first(table), numbers, answers)
    records, array = listing.dataset.records, listing.dataset.records.array
    if array is not None and array.dtype.kind in "biuf" and array.itemsize <= 8:
        native = array[listing.kept].astype(array.dtype.newbyteorder("="), order="F")
        columns = listing.joined(records.names, list(map(pa.array, native.T)), numbers, answers)
    else:
        own = whole(listing)
        position = len(own) - (1 if listing.replaced is None else len(records.names) - listing.replaced)
        columns = [(n, answers if at == position else _column(listing, n, cells)) for at, (n, cells) in enumerate(own)]
    names = [name.encode(errors="replace").decode() for name in distinct_names([name for name, _ in columns])]
    return pa.table([cells for _, cells in columns], names=names)


def answer_column(listing: Listing) -> Any:
    import pyarrow as pa

    if listing.is_thinning:
        return pa.array(floats(listing.answers))
    if listing.part_names:
        return pa.array(listing.answers, pa.string())
    return pa.array(listing.part_numbers(), pa.int64())


def _extended(listing: Listing, table: Any, numbers: Any, answers: Any) -> Any:
    """The input's own table, with its schema and its metadata. A column that is filled in keeps its type if it can."""
    import pyarrow as pa

    position, name = listing.place(table.column_names)
    about = table.schema.pandas_metadata or {}
    if position == table.num_columns:
        extended = table.append_column(name, answers)
    else:
        field = table.field(position)
        with suppress(pa.ArrowException):
            answers = answers if listing.is_thinning or pa.types.is_null(field.type) else answers.cast(field.type)
        extended = table.set_column(position, field.with_type(answers.type).with_nullable(True), answers)
        if about and answers.type != field.type:
            about["columns"] = [column for column in about["columns"] if column.get("field_name") != name]
    if listing.is_numbered:
        extended = extended.add_column(0, unused_name("row", table.column_names), numbers)
    levels = about.get("column_indexes", ())
    if len(levels) > 1 or any(level["pandas_type"] not in ("unicode", "string", "object") for level in levels):
        about["column_indexes"] = []  # Or pandas would try to make a number or a tuple of the new name.
        listing.lose("the types of the columns' names")
    return loaded.with_description(extended, about) if about else extended


def _column(listing: Listing, name: str, cells: Sequence[Any]) -> Any:
    """A column is text if any other type would change a cell. Among numbers, a word such as NA is null."""
    import pyarrow as pa

    typed = list(map(_in_floats, cells)) if set(map(type, cells)) & {Decimal, Fraction, list, dict} else cells
    kinds = set(map(type, typed)) - {type(None)}
    if str in kinds and kinds & {int, float} and all(is_missing(c.strip()) for c in cells if isinstance(c, str)):
        typed, kinds = [None if isinstance(cell, str) else cell for cell in typed], kinds - {str}
    if Decimal not in kinds and (len(kinds) <= 1 or kinds == {int, float}):
        with suppress(pa.ArrowException, OverflowError, UnicodeError, TypeError):
            if "struct<>" not in str((column := pa.array(typed)).type):
                return column
    if kinds != {str}:
        listing.lose("the types", name)
    return pa.array([None if c is None else text(c).encode(errors="replace").decode() for c in cells], pa.string())


def _in_floats(cell: Any) -> Any:
    """Exact numbers as floats, where those give them back."""
    if isinstance(cell, Decimal | Fraction):
        exact = decimal(cell) if isinstance(cell, Fraction) else cell
        return float(exact) if not exact.is_finite() or fits_a_float(exact) else exact
    if isinstance(cell, dict):
        return {key: _in_floats(inner) for key, inner in cell.items()}
    return list(map(_in_floats, cell)) if isinstance(cell, list) else cell


def flat_table(listing: Listing, keeps_zones: bool) -> Any:
    """For a format of doubles, dates and text. Any other column is text, and so are integers that doubles change."""
    import pyarrow as pa
    from pyarrow import compute, types

    table = split_table(listing, keeps_index=False)
    plain = (
        types.is_floating,
        types.is_boolean,
        types.is_date,
        types.is_string,
        types.is_large_string,
        types.is_string_view,
    )
    for position, (name, column) in enumerate(zip(table.column_names, table.columns, strict=True)):
        kind = column.type
        if b"ARROW:extension:name" in (table.field(position).metadata or {}):
            is_held = False
        elif types.is_integer(kind):
            is_held = all(abs(end or 0) <= 2**53 for end in compute.min_max(column).as_py().values())
        else:
            inner = kind.value_type if types.is_dictionary(kind) else kind
            is_held = any(test(inner) for test in (*plain, types.is_integer))
        if not is_held and not (types.is_timestamp(kind) and (keeps_zones or not kind.tz)):
            cells = [None if cell is None else text(cell) for cell in arrow_cells(table.field(position), column)]
            table = table.set_column(position, name, pa.array(cells, pa.string()))
            if not types.is_null(kind):
                listing.lose("the types", name)
    return table
