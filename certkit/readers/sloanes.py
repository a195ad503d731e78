"""Game of Sloanes files: one number a line, the real parts of all vectors and then the imaginary parts."""

import re
from dataclasses import replace

import numpy as np

from certkit.core.errors import InputError
from certkit.readers.cells import coordinate, decimal_mark
from certkit.readers.dataset import Dataset, Records
from certkit.readers.exact import Coordinate, problem_of_coordinates
from certkit.readers.grid import Grid
from certkit.readers.kinds import refuse_options, settled
from certkit.readers.limits import require_run
from certkit.readers.numerals import all_plain
from certkit.readers.options import ReadOptions


def with_named_shape(options: ReadOptions, name: str, text: str) -> ReadOptions:
    """Take the shape from a file name such as 8x64_etf.txt, if the file has one number a line."""
    match = re.match(r"([1-9][0-9]{0,8})x([1-9][0-9]{0,8})(_.*)?\.txt$", name)
    if options.shape or not match or options.kind not in (None, "vectors"):
        return options
    d, n = int(match[1]), int(match[2])
    lines = [line for line in text.split("\n") if line.strip() and line[0] not in "#%"]
    one_a_line = all(re.fullmatch(r"\s*[^\s,;|]+\s*", line) for line in lines)
    if len(lines) == 2 * d * n or (one_a_line and min(d, n) > 1):
        return replace(options, shape=f"{d}x{n}")
    return options


def refuse_unnamed_packing(grid: Grid) -> None:
    """One column that falls into complex unit vectors is probably a packing that has lost its file name."""
    if grid.width > 1 or grid.height % 2 or not all_plain(grid.columns[0]):
        return
    sizes = np.abs(np.array(grid.columns[0], dtype=float))
    n = round(float(sizes @ sizes)) if sizes.max() <= 1 else 0
    d = grid.height // (2 * n) if n else 0
    if 1 < d < n and grid.height == 2 * d * n and np.allclose((sizes**2).reshape(2, n, d).sum(axis=(0, 2)), 1):
        raise InputError(
            f"These {grid.height:,} numbers look like a Game of Sloanes file; add --shape {d}x{n} to read {n} complex "
            "vectors, or --as vectors to read each number as a vector."
        )


def read_packing(grid: Grid, shape: str, options: ReadOptions) -> Dataset:
    options = settled(options, "vectors")
    refuse_options(options, ("transpose", "columns", "ignore"), "a Game of Sloanes file")
    d, n = map(int, shape.split("x"))
    if grid.width != 1 or grid.height != 2 * d * n:
        raise InputError(
            f"A Game of Sloanes file of shape {shape} has {2 * d * n:,} lines of one number, "
            f"but the input has {grid.height:,} of {grid.width}."
        )
    require_run(n, d, options)
    mark = decimal_mark(grid, [0], options)
    values = coordinate(grid, 0, mark)
    if values.imag:
        raise InputError("A Game of Sloanes file holds real numbers only, but the input has complex ones.")
    names = tuple(f"column {column + 1}" for column in range(d))
    half, cells = n * d, grid.columns[0]
    columns = [Coordinate(names[j], values.real[j:half:d], values.real[half + j :: d]) for j in range(d)]

    def entry(index: int) -> str:
        imag = cells[half + index]
        return f"{cells[index]}{'' if imag[0] in '+-' else '+'}{imag}j".replace(mark, ".")

    records = Records(names, lambda: ([entry(i * d + j) for j in range(d)] for i in range(n)), range(n), typed=False)
    note = f"Read a Game of Sloanes file: {n} complex vectors in dimension {d}."
    rows = [f"vector {row + 1}" for row in range(n)]
    return Dataset(
        problem_of_coordinates(columns, options), "vectors", names, rows, range(n), options, records, (note,)
    )
