"""From a file or an object to a listed answer, by way of the readers."""

import io
import re
from ast import literal_eval
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers import Dataset, ReadOptions
from certkit.readers.formats.objects import content_of_object
from certkit.readers.formats.registry import content_of_file
from certkit.readers.formats.source import load
from certkit.readers.kinds.graph.adjacency import square_in_grid
from certkit.readers.values.content import Content
from certkit.readers.values.grid import Grid, grid_of_array, grid_of_values
from certkit.readers.values.matrix import Entries, Matrix, TypedMatrix
from certkit.readers.values.network import Network
from certkit.readers.values.sheet import Sheet
from certkit.readers.wording import listed, parsing
from certkit.runs.auditing.edges import ends_in, listed_edges, listed_network
from certkit.runs.auditing.listed import Listed, Warn, grid_of_columns
from certkit.runs.auditing.matrices import listed_matrix
from certkit.runs.auditing.rows import listed_rows
from certkit.runs.auditing.sheets import grid_of_sheet
from certkit.writers.listing import unused_name

_LEGEND = re.compile(r"""^% (entry|row) [0-9]+: ('(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|-?[0-9]+|\(.*\))$""", re.M)


def listed_answer(dataset: Dataset, given: Any, noun: str, warn: Warn) -> Listed:
    """`noun` says what the answer gives a vector: "group" or "weight"."""
    options, legend = ReadOptions(max_memory=dataset.options.max_memory), dict[str, list[str]]()
    if isinstance(given, str | PathLike):
        content, legend = _file(dataset, Path(given), noun, options)
    else:
        content = content_of_object(_plain(given), options)
    for warning in content.warnings:
        warn(warning)
    value, names, vertices = content.value, tuple(legend.get("names", ())), legend.get("vertices", ())
    if isinstance(value, Sheet):
        if value.lookalikes:
            warn(f"Skipped line {listed(value.lookalikes)} of the answer as a comment; if it is data, quote it.")
        value = grid_of_sheet(dataset, value, noun)
    is_large = isinstance(value, Grid) and min(value.width, value.height) >= dataset.problem.d
    if isinstance(value, Grid) and is_large and dataset.kind == "graph" and (square := square_in_grid(value, options)):
        entries, labels = square
        vertices = [] if isinstance(labels, range) else list(map(str, labels))
        none = Entries(entries.rows[:0], entries.columns[:0], entries.values[entries.rows[:0]])
        value = TypedMatrix((len(labels), len(labels)), entries, none, sparse=False, pattern=False)
    if isinstance(value, Network) or (isinstance(value, Matrix | TypedMatrix) and _is_adjacency(dataset, value)):
        if dataset.kind != "graph":
            raise InputError("This is a graph, but the input is not read as one.")
        if isinstance(value, Network):
            return listed_network(dataset, value, noun, warn)
        return replace(listed_matrix(dataset, value, vertices, noun, warn), names=names)
    grid = value if isinstance(value, Grid) else _grid_of_matrix(value, options)
    if dataset.kind == "graph" and (ends := ends_in(dataset, grid, noun)):
        return listed_edges(dataset, grid, ends, noun, warn)
    return replace(listed_rows(dataset, grid, noun, warn), names=names)


def _plain(given: Any) -> Any:
    """A flat sequence as an array where that changes no entry, since an array is read much faster."""
    if isinstance(given, Mapping | set | frozenset):
        raise InputError(f"A {type(given).__name__} has no order; give one entry a vector, in the input's order.")
    given = list(given) if isinstance(given, Iterator | range) else given
    if isinstance(given, list | tuple) and set(map(type, given)) in ({int}, {float}, {bool}):
        return np.array(given)
    return given


def _file(dataset: Dataset, path: Path, noun: str, options: ReadOptions) -> tuple[Content, dict[str, list[str]]]:
    """The content, and the `names` of the groups and of the `vertices` that --split keeps beside its numbers."""
    suffix = path.suffix.lower() if path.is_file() else ""
    members, legend = _inventory(path, suffix, options) if suffix in (".npz", ".mat", ".mtx") else ([], {})

    def array(name: str) -> Array:
        value = content_of_file(path, replace(options, variable=name)).value
        if not isinstance(value, Matrix) or not isinstance(value.array, np.ndarray):
            raise InputError(f"The array {name!r} is not a dense one.")
        return value.array

    if noun in members and "row" in members:
        columns = {unused_name(name, dataset.records.names): array(name).ravel() for name in ("row", noun)}
        if "vectors" in members:
            vectors = np.atleast_2d(array("vectors"))
            if vectors.shape[1] != dataset.problem.d:
                raise InputError(f"The vectors have length {vectors.shape[1]}, but the input's {dataset.problem.d}.")
            columns |= dict(zip(dataset.coordinates, vectors.T, strict=False)) if dataset.kind == "vectors" else {}
        if len(set(map(len, columns.values()))) > 1 or not all(map(len, columns.values())):
            raise InputError(f"The arrays 'row', {noun!r} and 'vectors' are empty, or differ in length.")
        return Content(grid_of_columns(columns), options), legend
    try:
        return content_of_file(path, replace(options, variable=noun if noun in members else None)), legend
    except InputError:
        if noun == "weight" and path.is_file():  # A line such as 0,5 is one weight, though it could be two coordinates.
            with suppress(InputError):
                return content_of_file(path, replace(options, decimal=",")), legend
        raise


def _inventory(path: Path, suffix: str, options: ReadOptions) -> tuple[list[str], dict[str, list[str]]]:
    """The names of a file's arrays, and its lists of names."""
    from scipy.io import loadmat, whosmat

    source = load(path, options)
    with parsing(f"{suffix} file"):
        if suffix == ".mtx":
            found = _LEGEND.findall(source.text)
            kinds = {"names": "entry", "vertices": "row"}
            return [], {key: [_unquoted(name) for at, name in found if at == kind] for key, kind in kinds.items()}
        if suffix == ".mat":
            members = [name for name, *_ in whosmat(io.BytesIO(source.data))]
            lists = loadmat(io.BytesIO(source.data), variable_names=["names"])
        else:
            members = [name.removesuffix(".npy") for name in source.archive.namelist()]
            lists = np.load(io.BytesIO(source.data), allow_pickle=False)
        texts = {key: lists[key] for key in ("names", "vertices") if key in lists}
        return members, {key: [str(name).strip() for name in names.ravel()] for key, names in texts.items()}


def _unquoted(name: str) -> str:
    return str(literal_eval(name)) if name[0] in "'\"" else name


def _is_adjacency(dataset: Dataset, matrix: Matrix | TypedMatrix) -> bool:
    """A small dense square may instead list as many edges as it has columns."""
    if isinstance(matrix, TypedMatrix):
        return matrix.shape[0] == matrix.shape[1] > 1
    array = matrix.array
    if array.ndim != 2 or not array.shape[0] == array.shape[1] > 1 or array.dtype.kind not in "biuf":
        return False
    if not isinstance(array, np.ndarray):
        return True
    return dataset.kind == "graph" and (len(array) > 3 or bool((array == array.T).all()))


def _grid_of_matrix(matrix: Matrix | TypedMatrix, options: ReadOptions) -> Grid:
    """One row is as good as one column."""
    shape = matrix.shape if isinstance(matrix, TypedMatrix) else matrix.array.shape
    is_dense = isinstance(matrix, Matrix) and isinstance(matrix.array, np.ndarray)
    is_flat = len(shape) == 1 or 1 in shape
    if len(shape) not in (1, 2) or 0 in shape or not (is_dense or is_flat) or (not is_dense and max(shape) > 10**8):
        raise InputError(f"Expected one entry a vector, but the array's shape is {shape}.")
    if isinstance(matrix, TypedMatrix):
        if matrix.imag:
            raise InputError("The entries are complex numbers.")
        array = np.zeros(shape, dtype=object)
        array[matrix.real.rows, matrix.real.columns] = matrix.real.values.fractions()
    else:
        array = np.asarray(matrix.array) if is_dense else matrix.array.toarray()
    if array.dtype.names:
        return grid_of_values(array.ravel().tolist(), options, array.dtype.names)
    array = array.astype(str) if array.dtype.kind == "S" else array
    return replace(grid_of_array(array.reshape(-1, 1) if is_flat else array, options), unit="entry", keys=None)
