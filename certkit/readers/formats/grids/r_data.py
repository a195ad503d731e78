"""R's .rda, .RData and .rds files: data frames, and dense and sparse matrices. Nothing in them is evaluated."""

import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers.formats.choice import Shape, choose_variable
from certkit.readers.formats.grids.typed_columns import Field, content_of_fields, labelled
from certkit.readers.formats.source import Source
from certkit.readers.limits import require_bytes, require_cells
from certkit.readers.options import ReadOptions
from certkit.readers.values.content import Content
from certkit.readers.values.matrix import Matrix
from certkit.readers.wording import parsing, quoted

_START = re.compile(rb"RD[XAB][23]\r?\n|X\n\0\0\0[\2\3]")
_BYTES_PER_TEXT = 600
"""Each text, however short, becomes several Python objects."""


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
        options = choose_variable({name or "data": _shape(value) for name, value in objects.items()}, options)
        value = objects.get(str(options.variable), objects.get(""))
        if not isinstance(value, _Tagged):
            return Content(Matrix(_dense(value), first_index=1), options)
        if value.name == "data.frame":
            return _frame(value, options)
        return Content(Matrix(_sparse(value), first_index=1), options)


def _load(data: bytes, options: ReadOptions) -> Any:
    from rdata import conversion, parser

    texts = data.count(b"\x00\x09\x00\x00")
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
    classes = ("data.frame", "factor", "haven_labelled", "integer64", "POSIXct", "dgCMatrix", "dsCMatrix")
    constructors = {name: partial(_Tagged, name) for name in classes}
    return conversion.convert(parsed, constructors, default_encoding=options.encoding or "utf-8")


def _walk(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for member, inner in value.items():
            yield from _walk(f"{name}${member}" if name else str(member), inner)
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
    """A symmetric matrix is stored as one triangle."""
    from scipy import sparse

    slots = matrix.attributes
    stored = sparse.csc_array((slots["x"], slots["i"], slots["p"]), shape=_shape(matrix))
    stored.check_format()
    return stored + sparse.triu(stored, 1).T + sparse.tril(stored, -1).T if matrix.name == "dsCMatrix" else stored


def _frame(frame: _Tagged, options: ReadOptions) -> Content:
    for name, count in Counter(map(str, frame.attributes["names"])).most_common(1):
        if count > 1:
            raise InputError(f"The data frame has {count} columns called {quoted(name)}; rename them.")
    fields = [_field(str(name), values) for name, values in frame.value.items()]
    for column in fields:
        if getattr(column.values, "shape", (len(column.values),)) != _shape(frame)[:1]:
            raise InputError(f"The column {quoted(column.name)} holds a matrix or a table, not one value a row.")
    rows = frame.attributes["row.names"]
    return content_of_fields(fields, options, None if _is_numeric(rows) else Field("row", rows.tolist()))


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
        return Field(name, values / 86400)
    labels: Any = attributes.get("labels")
    named = hasattr(labels, "coords")
    texts = (
        dict(zip(labels.values.tolist(), labels.coords[labels.dims[0]].values.tolist(), strict=True)) if named else {}
    )
    return labelled(name, values.tolist(), texts)
