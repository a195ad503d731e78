"""A split as an R data frame. One that came from R is edited, so that its classes and its neighbours stay."""

import gzip
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import compress, cycle
from pathlib import Path
from typing import Any

import numpy as np

from certkit.writers import loaded
from certkit.writers.arrow import answer_column, flat_table
from certkit.writers.listing import Listing, distinct_names

_NO_INTEGER = -(2**31)
_TICKS = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}


def write_r(listing: Listing, path: Path) -> None:
    """An .rds file holds the frame alone. The others hold it by name, beside what else the input held."""
    from rdata import unparser

    kind = "rds" if path.suffix.lower() == ".rds" else "rda"
    for choice in _choices(listing, kind):
        with suppress(NotImplementedError):  # The library cannot write functions and the like.
            path.write_bytes(gzip.compress(unparser.unparse_data(choice, file_type=kind), mtime=0))
            return


def _choices(listing: Listing, kind: str) -> Iterator[Any]:
    """What the file could hold, the most first."""
    from rdata import conversion, parser

    dataset, frame = listing.dataset, None
    name = (dataset.options.variable or "split").rpartition("$")[2]
    if loaded.has_rows(dataset, "r"):
        with suppress(NotImplementedError, ValueError, StopIteration), warnings.catch_warnings(action="ignore"):
            parsed = parser.parse_data(data := dataset.origin.load())
            whole = _unshared(parsed.object)
            frame = _extended(listing, next(_frames(whole, "", dataset.options.variable)))
        if frame:
            if (kind == "rda") == data.startswith(b"RD"):
                yield replace(parsed, object=whole)
            if whole is not frame and len(list(_members(whole))) > 1:
                listing.lose("the other objects of the file")
            yield replace(parsed, object=frame if kind == "rds" else _pairs({name: frame}))
        listing.lose("R's own classes and attributes")
    frame = _frame(flat_table(listing, keeps_zones=True))
    yield replace(conversion.convert_python_to_r_data(None), object=frame if kind == "rds" else _pairs({name: frame}))


def _object(value: Any, **attributes: Any) -> Any:
    """An array without attributes, or a list of R's objects, with attributes whose `_` stands for a period."""
    from rdata.conversion import convert_python_to_r_object
    from rdata.conversion.to_r import build_r_object
    from rdata.parser import RObjectType

    made = (
        build_r_object(RObjectType.VEC, value=value) if isinstance(value, list) else convert_python_to_r_object(value)
    )
    if not attributes:
        return made
    listed = _pairs({name.rstrip("_").replace("_", "."): _object(each) for name, each in attributes.items()})
    return build_r_object(made.info.type, value=made.value, is_object=True, attributes=listed)


def _pairs(members: dict[str, Any]) -> Any:
    from rdata.conversion.to_r import ConverterFromPythonToR, build_r_list

    return build_r_list([(ConverterFromPythonToR().convert_to_r_sym(name), each) for name, each in members.items()])


def _column(column: Any) -> Any:
    """From a column of Arrow's."""
    import pyarrow as pa
    from rdata.missing import R_FLOAT_NA

    column = column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column
    kind, absent = column.type, np.array(column.is_null())

    def masked(values: Any, dtype: Any) -> Any:
        return np.ma.array(np.array(values.fill_null(values.type == pa.bool_() or 0), dtype=dtype), mask=absent)

    def doubles(values: Any, unit: int = 1) -> Any:
        return np.where(absent, R_FLOAT_NA, np.array(values.fill_null(0), dtype=float) / unit)

    if pa.types.is_dictionary(kind):
        levels = np.array(list(map(str, column.dictionary.to_pylist())), dtype=object)
        classes = np.array(["ordered"] * kind.ordered + ["factor"])
        return _object(masked(column.indices, np.int32) + 1, levels=levels, class_=classes)
    if pa.types.is_date(kind):
        return _object(doubles(column.cast(pa.date32()).cast(pa.int32())), class_="Date")
    if pa.types.is_timestamp(kind):
        seconds = doubles(column.cast(pa.int64()), _TICKS[kind.unit])
        return _object(seconds, class_=np.array(["POSIXct", "POSIXt"]), tzone=kind.tz or "UTC")
    if pa.types.is_boolean(kind):
        return _object(masked(column, bool))
    if pa.types.is_integer(kind) and (np.abs(np.array(column.fill_null(0), dtype=float)) < -_NO_INTEGER).all():
        return _object(masked(column, np.int32))
    if pa.types.is_integer(kind) or pa.types.is_floating(kind):
        return _object(doubles(column.cast(pa.float64())))
    return _object(np.array(column.to_pylist(), dtype=object))


def _frame(table: Any) -> Any:
    names = np.array(distinct_names(table.column_names), dtype=object)
    rows = np.ma.array([_NO_INTEGER, -table.num_rows], mask=[True, False], dtype=np.int32)
    return _object(list(map(_column, table.columns)), names=names, class_="data.frame", row_names=rows)


def _unshared(node: Any) -> Any:
    """A copy in which no symbol refers to another by its place in the file, which editing would change."""
    if isinstance(node, list | tuple):
        return type(node)(map(_unshared, node))
    if not hasattr(node, "info"):
        return node
    if node.referenced_object is not None:
        if node.referenced_object.info.type.name != "SYM":
            raise NotImplementedError("The file holds an environment.")
        return node.referenced_object
    return replace(node, value=_unshared(node.value), attributes=_unshared(node.attributes), tag=_unshared(node.tag))


def _texts(node: Any) -> list[str]:
    return [(each.value or b"").decode(errors="replace") for each in node.value]


def _members(node: Any) -> Iterator[tuple[str, Any]]:
    """Of a list of pairs, such as attributes, or of a list with names."""
    if node is not None and node.info.type.name == "VEC" and (names := dict(_members(node.attributes)).get("names")):
        yield from zip(_texts(names), node.value, strict=True)
    while node is not None and node.info.type.name == "LIST":
        yield node.tag.value.value.decode(errors="replace") if node.tag else "", node.value[0]
        node = node.value[1]


def _frames(node: Any, path: str, wanted: str | None) -> Iterator[Any]:
    classes = dict(_members(node.attributes)).get("class")
    if classes and "data.frame" in _texts(classes):
        yield from [node] * (path in ("", wanted))
    else:
        for name, member in _members(node):
            yield from _frames(member, f"{path}${name}" if path else name, wanted)


def _extended(listing: Listing, frame: Any) -> Any:
    import pyarrow as pa

    attributes, count = dict(_members(frame.attributes)), len(listing.is_kept)
    if len(listing.kept) < count:
        labels = attributes["row.names"]
        labels.value = np.arange(1, count + 1, dtype=np.int32) if np.ma.is_masked(labels.value) else labels.value
        for node in (labels, *frame.value):
            _keep_rows(listing, node)
    names, numbers = _texts(attributes["names"]), _column(pa.array(np.array(listing.kept) + 1))
    own = dict(zip(names, attributes["names"].value, strict=True))
    columns = listing.joined(names, frame.value, numbers, _column(answer_column(listing)))
    attributes["names"].value = [own.get(name) or _object(name).value[0] for name, _ in columns]
    frame.value = [column for _, column in columns]
    return frame


def _keep_rows(listing: Listing, node: Any) -> None:
    """Of a column, which may be a matrix."""
    attributes, count = dict(_members(node.attributes)), len(listing.is_kept)
    if "row.names" in attributes or len(node.value) % count:
        raise NotImplementedError("A column holds a table.")
    if isinstance(node.value, np.ndarray):
        node.value = node.value.reshape(-1, count)[:, listing.kept].ravel()
    else:
        node.value = list(compress(node.value, cycle(listing.is_kept)))
    if "dim" in attributes:
        attributes["dim"].value = np.array([len(listing.kept), *attributes["dim"].value[1:]], dtype=np.int32)
    for labels in (attributes.get("names"), attributes["dimnames"].value[0] if "dimnames" in attributes else None):
        if labels is not None and labels.value is not None:
            _keep_rows(listing, labels)
