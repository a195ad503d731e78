"""Data that is in memory already. A library is imported only by whoever made the object."""

import sys
from dataclasses import replace
from typing import Any

import numpy as np

from certkit.core.errors import InputError
from certkit.readers.formats.grids.frames import grid_of_frame
from certkit.readers.formats.grids.lists import content_of_rows
from certkit.readers.formats.grids.parquet import content_of_arrow
from certkit.readers.options import FILE_OPTIONS, ReadOptions, refuse_options
from certkit.readers.origin import Origin
from certkit.readers.values.content import Content
from certkit.readers.values.matrix import Matrix
from certkit.readers.values.network import Network

_NAMES = {
    "networkx": ("networkx", "Graph"),
    "pandas": ("pandas", "DataFrame", "Series"),
    "polars": ("polars", "DataFrame"),
    "pyarrow": ("pyarrow", "Table", "RecordBatch"),
    "sparse": ("scipy.sparse", "sparray", "spmatrix"),
    "rows": ("builtins", "list", "tuple"),
}
"""What an origin calls the classes of a module. Anything else is an "array"."""


def content_of_object(data: Any, options: ReadOptions) -> Content:
    refuse_options(options, [*FILE_OPTIONS, "format", "member"], "data in memory")
    names = (name for name, (module, *kinds) in _NAMES.items() if any(_is_instance(data, module, k) for k in kinds))
    name = next(names, "array")
    # The caller may sort the frame in place before its split is written.
    kept = data.copy(deep=False) if name == "pandas" else data.clone() if name == "polars" else data
    return replace(_content(kept, options), origin=Origin(name, load=lambda: kept, in_memory=True))


def _content(data: Any, options: ReadOptions) -> Content:
    if _is_instance(data, "networkx", "Graph"):
        edges = [(source, target, _by_name(values)) for source, target, values in data.edges(data=True)]
        vertices = {vertex: _by_name(values) for vertex, values in data.nodes(data=True)}
        return Content(Network(vertices, edges, data.is_directed(), typed=True), options)
    if _is_instance(data, "pandas", "Series"):
        data = data.to_frame()
    if _is_instance(data, "pandas", "DataFrame"):
        return Content(grid_of_frame(data, options), options)
    if _is_instance(data, "scipy.sparse", "sparray") or _is_instance(data, "scipy.sparse", "spmatrix"):
        return Content(Matrix(data), options)
    if isinstance(data, list | tuple):
        return content_of_rows(data, options)
    if np.ma.is_masked(data):
        return content_of_rows(data.tolist(), options)
    if _is_instance(data, "polars", "DataFrame") and sys.modules["polars"].Object not in data.dtypes:
        data = data.to_arrow()
    if _is_instance(data, "pyarrow", "Table") or _is_instance(data, "pyarrow", "RecordBatch"):
        return content_of_arrow(sys.modules["pyarrow"].table(data), options)
    if hasattr(data, "to_dicts"):
        return content_of_rows(data.to_dicts(), options)
    if hasattr(data, "__array__"):
        return Content(Matrix(np.asarray(data)), options)
    raise InputError(
        f"Cannot read a {type(data).__name__}; give an array, a list of rows, a sparse matrix, a NetworkX graph, "
        "a data frame or a path."
    )


def _is_instance(data: object, module: str, name: str) -> bool:
    return isinstance(data, getattr(sys.modules.get(module), name, ()))


def _by_name(attributes: dict[object, object]) -> dict[str, object]:
    return {str(name): value for name, value in attributes.items()}
