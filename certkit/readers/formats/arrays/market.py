"""Matrix Market files. They are parsed here because SciPy's reader rounds decimals to floats."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers.formats.source import Source
from certkit.readers.limits import require_bytes
from certkit.readers.options import ReadOptions
from certkit.readers.values.content import Content
from certkit.readers.values.grid import Grid
from certkit.readers.values.matrix import Entries, TypedMatrix, group_pairs
from certkit.readers.values.numbers import real_values
from certkit.readers.values.rationals import Rationals
from certkit.readers.wording import counted, quoted

_BANNER = re.compile(r"\s*%{1,2} ?MatrixMarket\b(.*)", re.IGNORECASE)

Position = tuple[int, int]
Line = tuple[int, tuple[str, ...]]

_VALUES_PER_ENTRY = {"pattern": 0, "real": 1, "double": 1, "integer": 1, "unsigned-integer": 1, "complex": 2}
_MIRROR_SIGNS = {"general": None, "symmetric": (1, 1), "skew-symmetric": (-1, -1), "hermitian": (1, -1)}
"""The factors on the real and the imaginary part of an entry, across the diagonal."""


@dataclass(frozen=True)
class _Banner:
    sparse: bool
    values: int
    symmetry: str


def recognises(source: Source) -> bool:
    return source.name.endswith(".mtx") or _BANNER.match(source.text) is not None


def parse(source: Source, options: ReadOptions) -> Content:
    text = source.text
    banner = _banner(text)
    height = text.count("\n")
    require_bytes(3 * len(text) + (650 if banner.sparse else 400) * height, f"Reading {height:,} entries", options)
    lines = [(number, words) for number, line in enumerate(text.split("\n"), 1) if (words := tuple(line.split()))]
    comments = [" ".join(words).lstrip("%").split() for _, words in lines if words[0][0] == "%"]
    size, body, notes = _size([line for line in lines if line[1][0][0] != "%"], comments[-1], banner)
    shape = (size[0], size[1])
    if banner.symmetry != "general" and shape[0] != shape[1]:
        raise InputError(f"The banner says {banner.symmetry}, but the matrix is {shape[0]} x {shape[1]}.")
    grid = _entry_grid(body, size, banner)
    del lines, body
    positions = _listed_positions(grid, shape) if banner.sparse else _dense_positions(shape, banner.symmetry)
    places = positions if banner.symmetry == "general" else np.sort(positions)
    if repeats := len(positions) - len(group_pairs(*places.T)[0]):
        notes.append(f"Added {counted(repeats, 'repeated entry', 'repeated entries')} to the first at the same place.")
    real, imag = (_part(grid, positions, banner, part, options) for part in (0, 1))
    return Content(TypedMatrix(shape, real, imag, banner.sparse, not banner.values), options, tuple(notes))


def _banner(text: str) -> _Banner:
    match = _BANNER.match(text)
    if match is None:
        raise InputError("Line 1 is not the %%MatrixMarket banner; if the file is a plain list, rename it to .txt.")
    words = re.findall("[a-z-]+", match[1].lower())[:4]
    known = (("matrix",), ("coordinate", "array"), tuple(_VALUES_PER_ENTRY), tuple(_MIRROR_SIGNS))
    if len(words) != 4 or not all(word in choices for word, choices in zip(words, known, strict=True)):
        raise InputError(f"Line 1 has the Matrix Market banner {quoted(' '.join(words))}, which is not a known one.")
    if words[1:3] == ["array", "pattern"]:
        raise InputError("Line 1 says that the matrix is a pattern, which only the coordinate format can hold.")
    return _Banner(words[1] == "coordinate", _VALUES_PER_ENTRY[words[2]], words[3])


def _counts(words: Sequence[str]) -> list[int]:
    return list(map(int, words)) if all(re.fullmatch("[0-9]{1,15}", word) for word in words) else []


def _size(lines: list[Line], last_comment: Sequence[str], banner: _Banner) -> tuple[list[int], list[Line], list[str]]:
    """The numbers of the size line, the lines of entries, and a note if the size line was commented out."""
    if not lines:
        raise InputError("The Matrix Market file ends before its size line.")
    size, commented = _counts(lines[0][1]), _counts(last_comment)
    complete = len(size) == 3 and size[2] == len(lines) - 1
    if banner.sparse and not complete and len(commented) == 3 and (commented[2] == len(lines) or len(size) != 3):
        return commented, lines, ["Took the size of the matrix from the last comment."]
    if len(size) != 2 + banner.sparse or not all(size[:2]):
        wanted = "rows, columns and entries" if banner.sparse else "rows and columns"
        raise InputError(f"Line {lines[0][0]} should count the {wanted}, but is {quoted(' '.join(lines[0][1]))}.")
    return size, lines[1:], []


def _entry_grid(body: Sequence[Line], size: Sequence[int], banner: _Banner) -> Grid:
    triangle = size[0] * (size[0] + (-1 if banner.symmetry == "skew-symmetric" else 1)) // 2
    expected = size[2] if banner.sparse else size[0] * size[1] if banner.symmetry == "general" else triangle
    width = 2 * banner.sparse + banner.values
    for number, words in body:
        if len(words) != width:
            raise InputError(f"Line {number} has {counted(len(words), 'number')}, but the banner calls for {width}.")
    if len(body) != expected:
        raise InputError(f"The size line promises {counted(expected, 'entry', 'entries')}, but {len(body):,} follow.")
    columns = [[words[column] for _, words in body] for column in range(width)]
    return Grid(("",) * width, columns, [number for number, _ in body], list, "line")


def _listed_positions(grid: Grid, shape: Position) -> Array:
    """A row and a column from 0, for each entry."""
    positions = np.zeros((grid.height, 2), dtype=np.int64)
    for axis, words in enumerate(grid.columns[:2]):
        positions[:, axis] = [
            int(word) if word.isdigit() and word.isascii() and len(word) < 16 else 0 for word in words
        ]
    for row in np.flatnonzero(((positions < 1) | (positions > shape)).any(axis=1))[:1]:
        position = quoted(f"{grid.columns[0][row]} {grid.columns[1][row]}")
        raise InputError(
            f"{grid.place(row)} has the position {position}, outside a {shape[0]} x {shape[1]} "
            "matrix that is numbered from 1."
        )
    return positions - 1


def _dense_positions(shape: Position, symmetry: str) -> Array:
    """The array format goes down each column, from the diagonal if the rest is its mirror."""
    if symmetry == "general":
        return np.indices(shape[::-1]).reshape(2, -1).T[:, ::-1]
    return np.transpose(np.triu_indices(shape[0], int(symmetry == "skew-symmetric")))[:, ::-1]


def _part(grid: Grid, positions: Array, banner: _Banner, part: int, options: ReadOptions) -> Entries:
    """The real (0) or the imaginary (1) parts, in both triangles. Each mirror follows its entry."""
    if part < banner.values:
        values = real_values(grid, 2 * banner.sparse + part, ".", options)
    else:
        positions = positions[: 0 if part else None]
        values = Rationals.ones(len(positions))
    if signs := _MIRROR_SIGNS[banner.symmetry]:
        wanted = np.column_stack([np.ones(len(positions), dtype=bool), positions[:, 0] != positions[:, 1]])
        both = np.column_stack([values.integers(), signs[part] * values.integers()])
        values = Rationals(both[wanted], values.denominator)
        positions = np.stack([positions, positions[:, ::-1]], axis=1)[wanted]
    firsts, groups = group_pairs(*positions.T)
    return Entries.nonzero(positions[firsts, 0], positions[firsts, 1], values.sums(groups, len(firsts)))
