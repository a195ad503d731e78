"""Recognise a Game of Sloanes file, which has one number a line and no header."""

import re
from dataclasses import replace

import numpy as np

from certkit.core.errors import InputError
from certkit.readers.numerals import all_plain
from certkit.readers.options import ReadOptions
from certkit.readers.values.grid import Grid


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
    sizes = np.abs(np.array(list(grid.columns[0]), dtype=float))
    n = round(float(sizes @ sizes)) if sizes.max() <= 1 else 0
    d = grid.height // (2 * n) if n else 0
    if 1 < d < n and grid.height == 2 * d * n and np.allclose((sizes**2).reshape(2, n, d).sum(axis=(0, 2)), 1):
        raise InputError(
            f"These {grid.height:,} numbers look like a Game of Sloanes file; add --shape {d}x{n} to read {n} complex "
            "vectors, or --as vectors to read each number as a vector."
        )
