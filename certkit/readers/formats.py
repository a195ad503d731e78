"""Tell a file's format, and hand it to the reader for that format."""

from fractions import Fraction
from pathlib import Path

import numpy as np

from certkit.readers.dataset import Dataset
from certkit.readers.objects import read_object
from certkit.readers.options import ReadOptions


def read_file(path: Path, options: ReadOptions) -> Dataset:
    if path.suffix == ".npy":
        return read_object(np.load(path, allow_pickle=False), options)
    rows = [line.replace(",", " ").split() for line in path.read_text().splitlines()]
    return read_object([list(map(Fraction, row)) for row in rows if row], options)
