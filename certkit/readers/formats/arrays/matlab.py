"""MATLAB's .mat files, up to version 7."""

import io
import math
import re
import warnings

import numpy as np

from certkit.core.errors import InputError
from certkit.readers.formats.choice import choose_variable
from certkit.readers.formats.source import Source
from certkit.readers.limits import require_file
from certkit.readers.options import ReadOptions
from certkit.readers.values.content import Content
from certkit.readers.values.matrix import Matrix, require_room
from certkit.readers.wording import parsing

_START = re.compile(rb"MATLAB.{120}(IM|MI)|..\0\0.{8}[\0\1]\0\0\0.\0\0\0\w|\0\0.{10}\0\0\0[\0\1]\0\0\0.\w", re.S)
"""The header of versions 5 and later, or of version 4 in either byte order."""
_MATLAB_NUMBERS = ("double", "single", "logical", "sparse", "int", "uint")


def recognises(source: Source) -> bool:
    return _START.match(source.data) is not None


def parse(source: Source, options: ReadOptions) -> Content:
    from scipy.io import loadmat, whosmat

    data = source.data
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
        require_room(shape, np.dtype(float), options)
    with parsing(".mat file"), warnings.catch_warnings(action="error", category=UserWarning):
        matrix = loadmat(io.BytesIO(data), variable_names=[options.variable])[options.variable]
        if getattr(matrix, "format", None) == "csc":
            matrix.check_format()
    return Content(Matrix(matrix, first_index=1), options)
