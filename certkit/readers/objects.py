"""Data that is in memory already. A library is imported only by whoever made the object."""

import sys
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from certkit.core.errors import InputError
from certkit.readers.cells import real_values
from certkit.readers.dataset import Dataset
from certkit.readers.exact import require_short_weights
from certkit.readers.grid import Grid, grid_of_values
from certkit.readers.grids import read_grid
from certkit.readers.json_data import read_rows
from certkit.readers.kinds import TEXT_OPTIONS, implied_kind, kind_by_names, refuse_options, square_doubt
from certkit.readers.limits import require_cells
from certkit.readers.matrices import read_dense, read_sparse
from certkit.readers.networks import Network, graph_of_network
from certkit.readers.numerals import numeral
from certkit.readers.options import ReadOptions


def read_object(data: Any, options: ReadOptions) -> Dataset:
    refuse_options(options, [*TEXT_OPTIONS, "variable"], "data in memory")
    if _is_instance(data, "networkx", "Graph"):
        edges = [(source, target, _by_name(values)) for source, target, values in data.edges(data=True)]
        vertices = {vertex: _by_name(values) for vertex, values in data.nodes(data=True)}
        return graph_of_network(Network(vertices, edges, data.is_directed(), typed=True), options)
    if _is_instance(data, "pandas", "Series"):
        data = data.to_frame()
    if _is_instance(data, "pandas", "DataFrame"):
        return _read_frame(data, options)
    if _is_instance(data, "scipy.sparse", "sparray") or _is_instance(data, "scipy.sparse", "spmatrix"):
        return read_sparse(data, options)
    if isinstance(data, list | tuple):
        return read_rows(data, options)
    if np.ma.is_masked(data):
        return read_rows(data.tolist(), options)
    if hasattr(data, "to_dicts"):
        return read_rows(data.to_dicts(), options)
    if hasattr(data, "__array__"):
        return read_dense(np.asarray(data), options)
    raise InputError(
        f"Cannot read a {type(data).__name__}; give an array, a list of rows, a sparse matrix, a NetworkX graph, "
        "a data frame or a path."
    )


def reweighted(dataset: Dataset, weights: Iterable[Any]) -> Dataset:
    """Multiply each vector's weight by a factor of its own."""
    if isinstance(weights, str | dict | set) or not isinstance(weights, Iterable):
        raise InputError(f"The weights must be a sequence of numbers, not a {type(weights).__name__}.")
    rows = [[weight] for weight in weights]
    if len(rows) != len(dataset.slots):
        raise InputError(f"There are {len(dataset.slots):,} vectors but {len(rows):,} weights.")
    factors = real_values(replace(grid_of_values(rows, dataset.options), unit="weight"), 0, ".")
    for number, factor in enumerate(factors, 1):
        if factor < 0:
            raise InputError(f"Weight {number} is negative.")
    factors = [factor for factor, vector in zip(factors, dataset.slots, strict=True) if vector is not None]
    products = tuple(own * factor for own, factor in zip(dataset.problem.weights, factors, strict=True))
    require_short_weights(products)
    edges = [
        replace(edge, weight=edge.weight * (Fraction(1) if member is None else factors[member]))
        for edge, member in zip(dataset.records.edges, dataset.records.members, strict=False)
    ]
    problem = replace(dataset.problem, weights=products)
    return replace(dataset, problem=problem, records=replace(dataset.records, edges=edges))


def _is_instance(data: object, module: str, name: str) -> bool:
    return isinstance(data, getattr(sys.modules.get(module), name, ()))


def _by_name(attributes: dict[object, object]) -> dict[str, object]:
    return {str(name): value for name, value in attributes.items()}


def _read_frame(frame: Any, options: ReadOptions) -> Dataset:
    if frame.empty:
        raise InputError(f"The data frame has {len(frame)} rows and {frame.shape[1]} columns, so it holds no data.")
    require_cells(frame.size, options)
    series = [frame.iloc[:, column] for column in range(frame.shape[1])]
    values = [
        [None if absent else cell for cell, absent in zip(column.tolist(), column.isna().tolist(), strict=True)]
        for column in series
    ]
    grid = Grid(
        names=tuple(map(str, frame.columns)),
        columns=[list(map(numeral, column)) for column in values],
        lines=range(1, len(frame) + 1),
        originals=lambda: zip(*values, strict=True),
        has_header=True,
        keys=frame.index.tolist(),
        categorical=frozenset(index for index, column in enumerate(series) if column.dtype.name == "category"),
    )
    if len(frame) > 2 and not implied_kind(options) and frame.index.equals(frame.columns):
        raise square_doubt(len(frame), "table")
    complex_valued = any(column.dtype.kind == "c" for column in series)
    presumed = implied_kind(options) or kind_by_names(grid) or ("vectors" if complex_valued else "table")
    dataset = read_grid(grid, options, presumed)
    if grid.keys == list(range(len(frame))) or dataset.kind == "graph" or options.transpose:
        return dataset
    labelled = replace(
        dataset.records,
        numeric=(),
        names=(str(frame.index.name or "index"), *grid.names),
        rows=lambda: zip(frame.index.tolist(), *values, strict=True),
    )
    return replace(dataset, records=labelled)
