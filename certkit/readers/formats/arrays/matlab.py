"""MATLAB's .mat files, up to version 7."""

import io
import math
import re
import struct
import warnings
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from certkit.core.errors import InputError
from certkit.readers.formats.choice import Shape, choose_nested, other_arrays
from certkit.readers.formats.source import Source
from certkit.readers.limits import require_cells, require_file
from certkit.readers.options import ReadOptions
from certkit.readers.values.content import Content
from certkit.readers.values.matrix import Matrix, require_room
from certkit.readers.wording import parsing, quoted

_START = re.compile(rb"MATLAB.{120}(IM|MI)|..\0\0.{8}[\0\1]\0\0\0.\0\0\0\w|\0\0.{10}\0\0\0[\0\1]\0\0\0.\w", re.S)
"""The header of versions 5 and later, or of version 4 in either byte order."""
_HEADER, _COMPRESSED = 128, 15
_SUITESPARSE = "Problem.A"
_MATLAB_NUMBERS = ("double", "single", "logical", "sparse", "int", "uint")


def recognises(source: Source) -> bool:
    return _START.match(source.data) is not None


def parse(source: Source, options: ReadOptions) -> Content:
    from scipy.io import whosmat

    data = source.data
    if data.startswith(b"MATLAB 7.3"):
        raise InputError("A version 7.3 .mat file cannot be read; save it again with MATLAB's -v7 option.")
    with parsing(".mat file"):
        listing = whosmat(io.BytesIO(data))
    found = {name: (shape, form) for name, shape, form in listing if form.startswith(_MATLAB_NUMBERS)}
    containers = {name: shape for name, shape, form in listing if form in ("struct", "cell")}
    inner = _inner_arrays(data, containers, options) if containers and options.variable not in found else {}
    shapes = {name: shape for name, (shape, _) in found.items()}
    if options.variable is None and _SUITESPARSE in inner and not found:
        options = replace(options, variable=_SUITESPARSE)
    options, doubts = choose_nested(shapes, {name: value.shape for name, value in inner.items()}, options)
    name = str(options.variable)
    matrix = inner[name] if name in inner else _top_array(data, name, *found[name], options)
    if getattr(matrix, "format", None) == "csc":
        with parsing(".mat file"):
            matrix.check_format()
    notes = (f"Read the array {quoted(name)}.",) * (name in inner)
    return Content(
        Matrix(matrix, first_index=1), options, notes, doubts, other_arrays([*found, *(inner or containers)], options)
    )


def _top_array(data: bytes, name: str, shape: Shape, form: str, options: ReadOptions) -> Any:
    from scipy.io import loadmat

    if form in ("sparse", "logical"):  # A sparse matrix of truth values is listed as logical.
        require_file(_inflated_size(data, options), options)
        require_file(8 * shape[-1] if form == "sparse" else min(math.prod(shape), 1000 * len(data)), options)
    else:
        require_room(shape, np.dtype(float), options)
    with parsing(".mat file"), warnings.catch_warnings(action="error", category=UserWarning):
        return loadmat(io.BytesIO(data), variable_names=[name])[name]


def _inner_arrays(data: bytes, containers: Mapping[str, Shape], options: ReadOptions) -> dict[str, Any]:
    """The arrays within structs and cells, by the names that MATLAB knows them by."""
    from scipy.io import loadmat

    require_cells(sum(map(math.prod, containers.values())), options)
    require_file(2 * _inflated_size(data, options), options)
    with parsing(".mat file"), warnings.catch_warnings(action="ignore"):
        loaded = loadmat(io.BytesIO(data), variable_names=list(containers))
        return dict(chain.from_iterable(_walk(name, loaded[name]) for name in containers))


def _walk(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    dtype = getattr(value, "dtype", np.dtype(str))
    if dtype.names:
        for index, record in enumerate(value.ravel("F"), 1):
            for member in dtype.names:
                yield from _walk(f"{name}{f'({index})' * (value.size > 1)}.{member}", record[member])
    elif dtype.kind == "O":
        for index, cell in enumerate(value.ravel("F"), 1):
            yield from _walk(f"{name}{{{index}}}", cell)
    elif dtype.kind in "biufc":
        yield name, value


def _inflated_size(data: bytes, options: ReadOptions) -> int:
    """The file's size with its variables unpacked, found without holding them."""
    if not data.startswith(b"MATLAB"):
        return len(data)
    position, total = _HEADER, len(data)
    with parsing(".mat file"):
        while position + 8 <= len(data):
            tag, size = struct.unpack_from("<II" if data[126:128] == b"IM" else ">II", data, position)
            position, inflater = position + 8 + size, zlib.decompressobj()
            packed = memoryview(data)[position - size : position]
            for start in range(0, len(packed), 1 << 14) if tag == _COMPRESSED else ():
                total += len(inflater.decompress(packed[start : start + (1 << 14)]))
                require_file(total, options)
    return total
