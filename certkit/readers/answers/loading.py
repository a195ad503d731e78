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
from certkit.readers.answers.edges import ends_in, listed_edges, listed_network
from certkit.readers.answers.listed import Asked, Listed
from certkit.readers.answers.matrices import listed_matrix, square_of
from certkit.readers.answers.rows import listed_rows
from certkit.readers.answers.sheets import grid_of_sheet
from certkit.readers.formats.objects import content_of_object
from certkit.readers.formats.registry import content_of_file
from certkit.readers.formats.source import load
from certkit.readers.options import ReadOptions
from certkit.readers.values.cells import NumberCells
from certkit.readers.values.content import Content
from certkit.readers.values.grid import Grid, grid_of_array, grid_of_values
from certkit.readers.values.matrix import Matrix, TypedMatrix
from certkit.readers.values.network import Network
from certkit.readers.values.sheet import Sheet
from certkit.readers.wording import listed, parsing

_LEGEND = r"""^% {} [0-9]+: ('(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|-?[0-9]+|\(.*\))$"""


def listed_answer(asked: Asked, given: Any) -> Listed:
    names, vertices, is_graph = list[str](), list[str](), asked.dataset.kind == "graph"
    if isinstance(given, str | PathLike):
        members, names, vertices = _inventory(Path(given), asked.options)
        content = _file(asked, Path(given), members)
    else:
        content = content_of_object(_sequence(given), asked.options)
    for warning in content.warnings:
        asked.warn(warning)
    value = content.value
    if isinstance(value, Sheet):
        if value.lookalikes:
            asked.warn(f"Skipped line {listed(value.lookalikes)} of the answer as a comment; if it is data, quote it.")
        value = grid_of_sheet(asked, value)
    if isinstance(value, Network):
        return listed_network(asked, value)
    if square := square_of(asked, value, vertices):
        return replace(listed_matrix(asked, square), names=tuple(names))
    grid = value if isinstance(value, Grid) else _grid_of_matrix(value, asked.options)
    if is_graph and (ends := ends_in(asked, grid)):
        return listed_edges(asked, grid, ends)
    return replace(listed_rows(asked, grid), names=tuple(names))


def _sequence(given: Any) -> Any:
    """A flat sequence as an array where that changes no entry, since an array is read much faster."""
    if isinstance(given, Mapping | set | frozenset):
        raise InputError(f"A {type(given).__name__} has no order; give one entry a vector, in the input's order.")
    given = list(given) if isinstance(given, Iterator | range) else given
    if isinstance(given, list | tuple) and set(map(type, given)) in ({int}, {float}, {bool}):
        return np.array(given)
    return given


def _file(asked: Asked, path: Path, members: list[str]) -> Content:
    dataset, noun, options = asked.dataset, asked.noun, asked.options

    def array(name: str) -> Any:
        return np.asarray(getattr(content_of_file(path, replace(options, variable=name)).value, "array", ()))

    if noun in members and "row" in members:
        columns = {"certkit_" * (key in dataset.records.names) + key: array(key).ravel() for key in ("row", noun)}
        if "vectors" in members:
            vectors = np.atleast_2d(array("vectors"))
            if vectors.shape[1] != dataset.problem.d:
                raise InputError(f"The vectors have length {vectors.shape[1]}, but the input's {dataset.problem.d}.")
            columns |= dict(zip(dataset.coordinates if dataset.kind == "vectors" else (), vectors.T, strict=False))
        if len(set(map(len, columns.values()))) > 1 or not (height := len(array("row").ravel())):
            raise InputError(f"The arrays 'row', {noun!r} and 'vectors' are empty, or differ in length.")
        cells = list(map(NumberCells, columns.values()))
        return Content(Grid(tuple(columns), cells, range(1, height + 1), tuple, has_header=True), options)
    if dataset.options.variable and path.suffix.lower() not in (".npz", ".mat") and path.is_file():
        with suppress(InputError):  # The input's own file, with its other sheets or objects.
            return content_of_file(path, replace(options, variable=dataset.options.variable))
    try:
        return content_of_file(path, replace(options, variable=noun if noun in members else None))
    except InputError:
        if noun == "weight" and path.is_file():  # A line such as 0,5 is one weight, though it could be two coordinates.
            with suppress(InputError):
                return content_of_file(path, replace(options, decimal=","))
        raise


def _inventory(path: Path, options: ReadOptions) -> list[list[str]]:
    """The names of a file's arrays, and those of the groups and of the vertices, which --split keeps beside them."""
    suffix = path.suffix.lower()
    if suffix not in (".npz", ".mat", ".mtx") or not path.is_file():
        return [[], [], []]
    from scipy.io import loadmat, whosmat

    source = load(path, options)
    with parsing(f"{suffix} file"):
        if suffix == ".mtx":
            found = (re.findall(_LEGEND.format(kind), source.text, re.M) for kind in ("entry", "row"))
            return [[], *([literal_eval(name) if name[0] in "'\"" else name for name in names] for names in found)]
        stream = io.BytesIO(source.data)
        arrays = loadmat(stream, variable_names=["names"]) if suffix == ".mat" else np.load(stream, allow_pickle=False)
        members = [name for name, *_ in whosmat(stream)] if suffix == ".mat" else list(arrays)
        return [members, *([str(n).strip() for n in np.ravel(arrays.get(key, ()))] for key in ("names", "vertices"))]


def _grid_of_matrix(matrix: Matrix | TypedMatrix, options: ReadOptions) -> Grid:
    """One row is as good as one column."""
    shape = matrix.shape if isinstance(matrix, TypedMatrix) else matrix.array.shape
    is_dense = isinstance(matrix, Matrix) and isinstance(matrix.array, np.ndarray)
    is_flat = len(shape) == 1 or 1 in shape
    if len(shape) not in (1, 2) or 0 in shape or not (is_dense or (is_flat and max(shape) <= 10**8)):
        raise InputError(f"Expected one entry a vector, but the array's shape is {shape}.")
    if isinstance(matrix, TypedMatrix):
        array = np.zeros(shape, dtype=object)
        array[matrix.real.rows, matrix.real.columns] = matrix.real.values.fractions()
    else:
        array = np.asarray(matrix.array) if is_dense else matrix.array.toarray()
    if array.dtype.names:
        return grid_of_values(array.ravel().tolist(), options, array.dtype.names)
    array = array.astype(str) if array.dtype.kind == "S" else array
    return replace(grid_of_array(array.reshape(-1, 1) if is_flat else array, options), unit="entry", keys=None)
