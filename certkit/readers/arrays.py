"""Binary files of arrays: .npy, .npz and .mat."""

import io
import math
import warnings
import zipfile
from collections.abc import Mapping
from dataclasses import replace
from typing import IO

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers.dataset import Dataset
from certkit.readers.kinds import refuse_options
from certkit.readers.limits import require_file
from certkit.readers.matrices import read_dense, read_sparse, require_room
from certkit.readers.options import ReadOptions, shell_word
from certkit.readers.wording import listed, parsing, quoted

Shape = tuple[int, ...]

_MATLAB_NUMBERS = ("double", "single", "logical", "sparse", "int", "uint")


def read_npy(data: bytes, options: ReadOptions) -> Dataset:
    refuse_options(options, ["variable"], "an .npy file, which holds one array")
    return read_dense(_load_array(io.BytesIO(data), options), options)


def read_npz(archive: zipfile.ZipFile, data: bytes, options: ReadOptions) -> Dataset:
    with parsing(".npz file"):
        members = [name for name in archive.namelist() if name.endswith(".npy")]
        headers = {name.removesuffix(".npy"): _header(archive.open(name)) for name in members}
    if {"format", "shape", "data"} <= headers.keys():
        refuse_options(options, ["variable"], "a saved sparse matrix")
        require_file(sum(math.prod(shape) * dtype.itemsize for shape, dtype in headers.values()), options)
        return _read_saved_sparse(data, options)
    options = choose_variable({name: shape for name, (shape, _) in headers.items()}, options)
    with parsing(".npz file"):
        array = _load_array(archive.open(f"{options.variable}.npy"), options)
    return read_dense(array, options)


def read_mat(data: bytes, options: ReadOptions) -> Dataset:
    from scipy.io import loadmat, whosmat

    if data.startswith(b"MATLAB 7.3"):
        raise InputError("A version 7.3 .mat file cannot be read; save it again with MATLAB's -v7 option.")
    with parsing(".mat file"):
        found = {
            name: (shape, form) for name, shape, form in whosmat(io.BytesIO(data)) if form.startswith(_MATLAB_NUMBERS)
        }
    options = choose_variable({name: shape for name, (shape, _) in found.items()}, options)
    shape, form = found[options.variable]
    if form in ("sparse", "logical"):  # A sparse matrix of truth values is listed as logical.
        require_file(8 * shape[-1] if form == "sparse" else min(math.prod(shape), 1000 * len(data)), options)
    else:
        require_room(shape, options)
    with parsing(".mat file"), warnings.catch_warnings(action="error", category=UserWarning):
        matrix = loadmat(io.BytesIO(data), variable_names=[options.variable])[options.variable]
        if getattr(matrix, "format", None) == "csc":
            matrix.check_format()
    return (read_dense if isinstance(matrix, np.ndarray) else read_sparse)(matrix, options, 1)


def choose_variable(shapes: Mapping[str, Shape], options: ReadOptions) -> ReadOptions:
    """The options, with `variable` set to the array that was asked for, or else to the only one."""
    if not shapes:
        raise InputError("The input holds no array of numbers.")
    arrays = [name for name, shape in shapes.items() if math.prod(shape) > 1] or list(shapes)
    if options.variable in shapes:
        return options
    if options.variable is None and len(arrays) == 1:
        return replace(options, variable=arrays[0])
    contents = listed((f"{quoted(name)} ({' x '.join(map(str, shapes[name]))})" for name in arrays), 12)
    if options.variable is not None:
        raise InputError(f"--variable names {quoted(options.variable)}, but the input holds {contents}.")
    largest = max(arrays, key=lambda name: math.prod(shapes[name]))
    raise InputError(f"The input holds the arrays {contents}; choose one, as --variable {shell_word(largest)} does.")


def _header(stream: IO[bytes]) -> tuple[Shape, np.dtype[np.generic]]:
    old = np.lib.format.read_magic(stream) == (1, 0)
    shape, _, dtype = (np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0)(stream)
    return shape, dtype


def _load_array(stream: IO[bytes], options: ReadOptions) -> Array:
    with parsing(".npy file"):
        shape, dtype = _header(stream)
        if dtype.hasobject:
            raise InputError("The array holds pickled Python objects, which are unsafe to load; save it as numbers.")
        require_room(shape, options)
        require_file(math.prod(shape) * dtype.itemsize, options)
        stream.seek(0)
        return np.lib.format.read_array(stream, allow_pickle=False)


def _read_saved_sparse(data: bytes, options: ReadOptions) -> Dataset:
    from scipy.sparse import load_npz

    with parsing("sparse .npz file"):
        matrix = load_npz(io.BytesIO(data))
        if hasattr(matrix, "check_format"):
            matrix.check_format()
    return read_sparse(matrix, options)
