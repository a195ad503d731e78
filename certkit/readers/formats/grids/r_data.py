"""R's .rda, .RData and .rds files: data frames, and dense and sparse matrices. Nothing in them is evaluated."""

import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import UTC
from functools import partial
from typing import Any

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers.formats.choice import Shape, choose_variable, other_arrays
from certkit.readers.formats.grids.typed_columns import Field, content_of_fields, labelled
from certkit.readers.formats.source import Source
from certkit.readers.limits import require_bytes, require_cells
from certkit.readers.options import ReadOptions
from certkit.readers.values.content import Content
from certkit.readers.values.matrix import Matrix
from certkit.readers.wording import parsing, quoted

_START = re.compile(
    rb"RD[XAB][23]\r?\n|X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\r?\n[23]\r?\n[0-9]{6}\r?\n(?:131840|197888)\r?\n"
)
_BYTES_PER_TEXT = 600
"""Each text, however short, becomes several Python objects."""
_SPARSE = ("dgeMatrix", *(f"{entry}{form}{storage}Matrix" for entry in "dln" for form in "gst" for storage in "CRT"))


@dataclass(frozen=True, eq=False)
class _Tagged:
    """An object of one of R's classes, as it is stored."""

    name: str
    value: Any
    attributes: Mapping[str, Any]


def recognises(source: Source) -> bool:
    return _START.match(source.data) is not None


def parse(source: Source, options: ReadOptions) -> Content:
    with parsing("R data file"), warnings.catch_warnings(action="ignore"):
        loaded = _load(source.data, options)
        objects = dict(_walk("", loaded))
        if not objects:
            raise InputError("The R file holds no data frame or matrix; save as.data.frame(x) or as.matrix(x) instead.")
        options = choose_variable({name or "data": _shape(value) for name, value in objects.items()}, options)
        value = objects.get(str(options.variable), objects.get(""))
        if isinstance(value, _Tagged) and value.name == "data.frame":
            content = _frame(value, options)
        else:
            content = Content(Matrix(_sparse(value) if isinstance(value, _Tagged) else _dense(value), 1), options)
    return replace(content, uncovered=other_arrays(filter(None, objects), options))


def _load(data: bytes, options: ReadOptions) -> Any:
    from rdata import conversion, parser

    texts = data.count(b"\x00\x09\x00\x00") + data.count(b"\n262153")
    require_bytes(6 * len(data) + _BYTES_PER_TEXT * texts, f"An R file of {len(data):,} bytes", options)
    counted_so_far = 0

    def guarded(expand: Callable[[Any], Any], state: Any) -> Any:
        """R stores 1:n in a few bytes."""
        nonlocal counted_so_far
        counted_so_far += int(state.value[0])
        require_cells(counted_so_far, options)
        return expand(state)

    defaults = parser.DEFAULT_ALTREP_MAP
    compact = {name: partial(guarded, defaults[name]) for name in (b"compact_intseq", b"compact_realseq")}
    parsed = parser.parse_data(data, altrep_constructor_dict={**defaults, **compact})
    classes = ("data.frame", "factor", "haven_labelled", "integer64", "POSIXct", "Date", *_SPARSE)
    _drop_code(parsed.object)
    constructors = {name: partial(_Tagged, name) for name in classes}
    return conversion.convert(parsed, constructors, default_encoding=options.encoding or "utf-8")


def _drop_code(root: Any) -> None:
    """Put NULL in place of functions, formulas and environments. They hold no table, and may not convert."""
    from rdata.parser import RObject, RObjectType

    waiting = [root]
    while waiting:
        node = waiting.pop()
        if node.info.type.name in ("CLO", "ENV", "LANG", "BCODE", "PROM", "EXPR", "EXTPTR"):
            node.info = replace(node.info, type=RObjectType.NILVALUE, object=False)
            node.attributes = None
        elif node.info.type.name != "STR":
            inner = node.value if isinstance(node.value, list | tuple) else ()
            waiting += [child for child in (*inner, node.attributes) if isinstance(child, RObject)]


def _walk(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for member, inner in value.items():
            yield from _walk(f"{name}${member}" if name else str(member), inner)
    elif isinstance(value, _Tagged) and value.name == "Date":
        yield from _walk(name, value.value)
    elif value.name.endswith(("frame", "Matrix")) if isinstance(value, _Tagged) else _is_numeric(value):
        yield name, value


def _is_numeric(value: Any) -> bool:
    return hasattr(value, "dtype") and value.dtype.kind in "biufc"


def _shape(value: Any) -> Shape:
    if not isinstance(value, _Tagged):
        return tuple(value.shape)
    if value.name != "data.frame":
        return tuple(value.attributes["Dim"].tolist())
    rows = value.attributes["row.names"]
    return abs(int(rows[1])) if np.ma.is_masked(rows) else len(rows), len(value.value)


def _dense(value: Any) -> Array:
    return np.asarray(value.astype(float).filled(np.nan) if np.ma.is_masked(value) else value)


def _sparse(matrix: _Tagged) -> Any:
    """The class's letters give the entries' type, the structure, and the storage. A symmetric one holds a triangle."""
    from scipy import sparse

    slots, shape, (entry, structure, storage) = matrix.attributes, _shape(matrix), list(matrix.name[:3])
    if storage == "e":
        return _dense(slots["x"]).reshape(shape, order="F")
    indices = slots["j" if storage == "R" else "i"]
    values = np.ones(len(indices)) if entry == "n" else _dense(slots["x"]).astype(float)
    if storage == "T":
        stored = sparse.coo_array((values, (indices, slots["j"])), shape=shape).tocsc()
    else:
        stored = (sparse.csc_array if storage == "C" else sparse.csr_array)((values, indices, slots["p"]), shape=shape)
    stored.check_format()
    if entry != "d":
        stored.data = np.sign(stored.data)
    if structure == "t" and slots["diag"][0] == "U":
        return stored + sparse.eye_array(shape[0])
    return stored + sparse.triu(stored, 1).T + sparse.tril(stored, -1).T if structure == "s" else stored


def _frame(frame: _Tagged, options: ReadOptions) -> Content:
    for name, count in Counter(map(str, frame.attributes["names"])).most_common(1):
        if count > 1:
            raise InputError(f"The data frame has {count} columns called {quoted(name)}; rename them.")
    fields = [
        replace(column, source=source)
        for source, (name, values) in enumerate(frame.value.items())
        for column in _fields(str(name), values)
    ]
    for column in fields:
        if getattr(column.values, "shape", (len(column.values),)) != _shape(frame)[:1]:
            raise InputError(f"The column {quoted(column.name)} holds a matrix or a table, not one value a row.")
    rows = frame.attributes["row.names"]
    return content_of_fields(fields, options, None if _is_numeric(rows) else Field("row", rows.tolist()))


def _fields(name: str, column: Any) -> list[Field]:
    """A column may be a matrix, as scale() and poly() give them."""
    if not _is_numeric(column) or column.ndim != 2:
        return [_field(name, column)]
    parts = list(np.asanyarray(column).T)
    return [Field(name if len(parts) == 1 else f"{name}[{place}]", part) for place, part in enumerate(parts)]


def _moments(counts: Array, unit: str) -> list[object] | None:
    """Dates, or times in UTC, from their counts of a unit since 1970. None if some lie outside the calendar."""
    numbers = np.ma.filled(counts.astype(float), np.nan)
    absent = np.isnan(numbers)
    moments = np.where(absent, 0, numbers).clip(-1e18, 1e18).round().astype(np.int64).astype(f"M8[{unit}]").tolist()
    if any(isinstance(moment, int) for moment in moments):
        return None
    zoned = moments if unit == "D" else [moment.replace(tzinfo=UTC) for moment in moments]
    return [None if gap else moment for gap, moment in zip(absent.tolist(), zoned, strict=True)]


def _field(name: str, column: Any) -> Field:
    """A Date is stored as days since 1970 already."""
    if not isinstance(column, _Tagged):
        if isinstance(column, list):
            return Field(name, list(map(str, column)))
        values = np.asanyarray(column)
        return Field(name, values if values.dtype.kind in "biuf" else values.tolist())
    if column.name == "data.frame":
        return Field(name, [])
    values, attributes = np.asanyarray(column.value), column.attributes
    if column.name == "factor":
        levels = [None, *attributes["levels"].tolist()]
        return Field(name, [levels[code or 0] for code in values.tolist()], categorical=True)
    if column.name == "integer64":
        return Field(name, np.ma.masked_equal(values.astype(float).view(np.int64), -(2**63)))
    if column.name == "POSIXct":
        return Field(name, values / 86400, shown=_moments(values * 1e6, "us"))
    if column.name == "Date":
        is_numeric = _is_numeric(values)
        return replace(_field(name, column.value), shown=_moments(np.floor(values), "D") if is_numeric else None)
    labels: Any = attributes.get("labels")
    named = hasattr(labels, "coords")
    texts = (
        dict(zip(labels.values.tolist(), labels.coords[labels.dims[0]].values.tolist(), strict=True)) if named else {}
    )
    return labelled(name, values.tolist(), texts)
