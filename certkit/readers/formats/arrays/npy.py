"""NumPy's .npy and .npz files, and the sparse matrices that SciPy saves as .npz."""

import io
import math
import zipfile
from collections.abc import Mapping
from typing import IO, Any

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers.formats.choice import Shape, choose_variable, other_arrays
from certkit.readers.formats.source import Source
from certkit.readers.limits import require_file
from certkit.readers.options import ReadOptions, refuse_options
from certkit.readers.values.content import Content
from certkit.readers.values.matrix import Matrix, require_room
from certkit.readers.wording import listed, parsing, quoted


def recognises(source: Source) -> bool:
    return source.data.startswith(b"\x93NUMPY") or source.name.endswith(".npy")


def parse(source: Source, options: ReadOptions) -> Content:
    return Content(Matrix(_load_array(io.BytesIO(source.data), options)), options)


def recognises_archive(source: Source) -> bool:
    return any(member.endswith(".npy") for member in source.members)


def parse_archive(source: Source, options: ReadOptions) -> Content:
    archive = source.archive
    with parsing(".npz file"):
        members = [name for name in archive.namelist() if name.endswith(".npy")]
        headers = {name.removesuffix(".npy"): _header(archive.open(name)) for name in members}
    if {"format", "shape", "data"} <= headers.keys():
        refuse_options(options, ["variable"], "a saved sparse matrix")
        require_file(sum(math.prod(shape) * dtype.itemsize for shape, dtype in headers.values()), options)
        return Content(Matrix(_saved_sparse(source.data)), options)
    shapes = {name: shape for name, (shape, _) in headers.items()}
    loose = {} if options.variable in shapes else _loose_matrices(shapes)
    if loose:
        require_file(sum(math.prod(shape) * dtype.itemsize for shape, dtype in headers.values()), options)
        with parsing("sparse .npz file"):
            built = {name: _assembled(archive, parts, options) for name, parts in loose.items()}
        used = {member for parts in loose.values() for member in parts.values()}
        shapes = {name: shape for name, shape in shapes.items() if name not in used}
        shapes |= {name: matrix.shape for name, matrix in built.items()}
    options = choose_variable(shapes, options)
    if options.variable in loose:
        matrix, parts = built[options.variable], listed(map(quoted, loose[options.variable].values()))
        note = f"Read {parts} as one sparse matrix in {matrix.format.upper()} form."
        return Content(Matrix(matrix), options, (note,), uncovered=other_arrays(shapes, options))
    with parsing(".npz file"):
        array = _load_array(archive.open(f"{options.variable}.npy"), options)
    return Content(Matrix(array), options, uncovered=other_arrays(shapes, options))


def _header(stream: IO[bytes]) -> tuple[Shape, np.dtype[np.generic]]:
    old = np.lib.format.read_magic(stream) == (1, 0)
    shape, _, dtype = (np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0)(stream)
    return shape, dtype


def _load_array(stream: IO[bytes], options: ReadOptions) -> Array:
    with parsing(".npy file"):
        shape, dtype = _header(stream)
        if dtype.hasobject:
            raise InputError("The array holds pickled Python objects, which are unsafe to load; save it as numbers.")
        require_room(shape, dtype, options)
        stream.seek(0)
        return np.lib.format.read_array(stream, allow_pickle=False)


def _saved_sparse(data: bytes) -> Any:
    from scipy.sparse import load_npz

    with parsing("sparse .npz file"):
        matrix = load_npz(io.BytesIO(data))
        if hasattr(matrix, "check_format"):
            matrix.check_format()
    return matrix


def _loose_matrices(shapes: Mapping[str, Shape]) -> dict[str, dict[str, str]]:
    """The sparse matrices that were saved as their parts, such as adj_data, adj_indices, adj_indptr and adj_shape."""
    matrices = {}
    for prefix in (name.removesuffix("shape") for name in shapes if name.endswith("shape")):
        for parts in (("data", "indices", "indptr", "shape"), ("data", "row", "col", "shape")):
            if all(prefix + part in shapes for part in parts):
                matrices[prefix.rstrip("_.") or "matrix"] = {part: prefix + part for part in parts}
    return matrices


def _assembled(archive: zipfile.ZipFile, members: Mapping[str, str], options: ReadOptions) -> Any:
    from scipy import sparse

    parts = {part: _load_array(archive.open(f"{member}.npy"), options) for part, member in members.items()}
    shape = tuple(parts["shape"].tolist())
    if "row" in parts:
        return sparse.coo_array((parts["data"], (parts["row"], parts["col"])), shape=shape)
    form = sparse.csr_array if len(parts["indptr"]) == shape[0] + 1 else sparse.csc_array
    matrix = form((parts["data"], parts["indices"], parts["indptr"]), shape=shape)
    matrix.check_format()
    return matrix
