"""The one table through which a split goes from a format to another: named columns of Python values."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from certkit.readers import Dataset
from certkit.writers import cell_types, loaded
from certkit.writers.graph_documents import attribute_types
from certkit.writers.listing import Listing, unused_name

Columns = list[tuple[str, Sequence[Any]]]
_BATCH = 4096


def batches(listing: Listing, as_typed: bool = False) -> Iterator[Columns]:
    """The split, some rows at a time, and at least once. With `as_typed`, the cells of a text stay text."""
    names, pieces = _own(listing, as_typed)
    start = 0
    for columns in pieces:
        rows = slice(start, start := start + len(columns[0]))
        yield listing.joined(names, columns, [row + 1 for row in listing.kept[rows]], listing.answers[rows])
    if not start:
        yield listing.joined(names, [[]] * len(names), [], [])


def whole(listing: Listing) -> Columns:
    first, *others = batches(listing)
    return [(name, [*cells, *(c for other in others for c in other[at][1])]) for at, (name, cells) in enumerate(first)]


def rows_of(columns: Columns) -> Iterator[tuple[Any, ...]]:
    return zip(*(cells for _, cells in columns), strict=True)


def typed_columns(dataset: Dataset, columns: Columns, owner: str = "edge") -> list[Sequence[Any]]:
    """The records' columns, or the attributes of the vertices for the owner "node", with the types that they have."""
    form = dataset.origin.format
    if form in ("json", "gml"):
        return [list(map(cell_types.marked, cells)) for _, cells in columns]
    if form in ("graphml", "gexf"):
        kinds = attribute_types(dataset, owner)
        return [[cell_types.declared(cell, kinds.get(name)) for cell in cells] for name, cells in columns]
    if dataset.records.typed:
        return [cell_types.without_midnights(cells) if form in ("xlsx", "xls") else cells for _, cells in columns]
    places = range(len(columns)) if owner == "edge" else [None] * len(columns)
    return [cell_types.inferred(dataset, at, *column) for at, column in zip(places, columns, strict=True)]


def arrow_cells(field: Any, column: Any) -> list[Any]:
    """A column of Arrow's, as the values that its user knows."""
    import pyarrow as pa

    if pa.types.is_dictionary(column.type):
        pieces = ((arrow_cells(field, chunk.dictionary), chunk.indices.to_pylist()) for chunk in column.chunks)
        return [None if code is None else levels[code] for levels, codes in pieces for code in codes]
    about = field.metadata or {}
    if (name := about.get(b"ARROW:extension:name", b"").decode()).startswith("pandas."):
        import pandas as pd

        pa.array(pd.array([], dtype="period[D]"))  # Only this makes pandas' types known to Arrow.
        kind = pa.ipc.read_schema(pa.schema([field]).serialize())[0].type
        column = kind.wrap_array(column)
    if (name or getattr(column.type, "extension_name", "")).startswith("pandas."):
        values = column.type.to_pandas_dtype().__from_arrow__(column)
        return [None if absent else str(value) for value, absent in zip(values, values.isna(), strict=True)]
    if pa.types.is_float16(column.type):
        column = column.cast(pa.float64())
    try:
        return list(column.to_pylist())
    except (ValueError, OverflowError):  # Finer or further off than Python's times can be.
        return list(column.cast(pa.string()).to_pylist())


def _own(listing: Listing, as_typed: bool) -> tuple[Sequence[str], Iterable[Sequence[Sequence[Any]]]]:
    dataset, records = listing.dataset, listing.dataset.records
    if loaded.has_rows(dataset, "pandas"):
        named = _frame_columns(listing)
        return [name for name, _ in named], [[cells for _, cells in named]] * bool(listing.kept)
    if loaded.has_rows(dataset, *loaded.ARROW_FORMATS):
        table = loaded.index_first(loaded.arrow_table(listing))
        pieces = (table.slice(start, _BATCH).columns for start in range(0, table.num_rows, _BATCH))
        return table.column_names, (list(map(arrow_cells, table.schema, piece)) for piece in pieces)
    rows = listing.pick(records.rows())
    is_text = dataset.origin.format in ("text", "edge_lines")
    if (as_typed and is_text) or records.array is not None:
        return records.names, (list(zip(*batch, strict=True)) for batch in iter(lambda: list(islice(rows, _BATCH)), []))
    if not (cells := list(zip(*rows, strict=True))):
        return records.names, ()
    columns = typed_columns(dataset, list(zip(records.names, cells, strict=True)))
    if loaded.has_rows(dataset, "statistics"):
        stored = loaded.statistics(dataset, output_format="dict")[0].values()
        columns = [list(map(_or_code, own, listing.pick(codes))) for own, codes in zip(columns, stored, strict=True)]
    if labels := loaded.json_index(listing):
        return (unused_name("index", records.names), *records.names), [[cell_types.marked(labels), *columns]]
    return records.names, [columns]


def _frame_columns(listing: Listing) -> Columns:
    """The index comes first if it has a name, or labels a table's rows otherwise than from 0."""
    frame = loaded.data_frame(listing.dataset)
    index, series = frame.index, [(str(name), column) for name, column in frame.items()]
    if any(index.names) or (listing.dataset.kind != "graph" and index.tolist() != list(range(len(frame)))):
        for level, name in reversed(list(enumerate(index.names))):
            title = str(name or ("index" if index.nlevels == 1 else f"level_{level}"))
            series.insert(0, (title, index.get_level_values(level)))
    kept = ((name, column.take(listing.kept)) for name, column in series)
    return [(name, [None if gap else cell for cell, gap in zip(c.tolist(), c.isna(), strict=True)]) for name, c in kept]


def _or_code(cell: Any, stored: Any) -> Any:
    """A cell that the readers take as missing has the user's code for that, if there is one."""
    is_code = cell is None and stored == stored
    return (stored.item() if isinstance(stored, np.generic) else stored) if is_code else cell
