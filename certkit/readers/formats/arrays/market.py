"""Matrix Market files. They are parsed here because SciPy's reader rounds decimals to floats."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from certkit.core.errors import InputError
from certkit.readers.formats.source import Source
from certkit.readers.limits import require_cells, require_vertices
from certkit.readers.options import ReadOptions, implied_kind
from certkit.readers.values.content import Content
from certkit.readers.values.exact import exact_sum
from certkit.readers.values.grid import Grid
from certkit.readers.values.matrix import TypedMatrix, require_room
from certkit.readers.values.numbers import real_values
from certkit.readers.wording import counted, quoted

_BANNER = re.compile(r"\s*%{1,2} ?MatrixMarket\b(.*)", re.IGNORECASE)

Position = tuple[int, int]
Line = tuple[int, list[str]]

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
    require_cells(8 * text.count("\n"), options)
    banner = _banner(text)
    lines = [(number, line.split()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    comments = [" ".join(words).lstrip("%").split() for _, words in lines if words[0][0] == "%"]
    size, body, notes = _size([line for line in lines if line[1][0][0] != "%"], comments[-1], banner)
    shape, kind = (size[0], size[1]), implied_kind(options)
    if not banner.sparse or shape[0] != shape[1] or kind not in (None, "graph"):
        require_room(shape, options)
    if banner.symmetry != "general" and shape[0] != shape[1]:
        raise InputError(f"The banner says {banner.symmetry}, but the matrix is {shape[0]} x {shape[1]}.")
    grid = _entry_grid(body, size, banner)
    positions = _listed_positions(grid, shape) if banner.sparse else list(_dense_positions(shape, banner.symmetry))
    if banner.sparse and shape[0] == shape[1] and kind in (None, "graph"):
        require_vertices(positions, len(positions), replace(options, kind="graph"))
    if repeats := len(positions) - len({p if banner.symmetry == "general" else frozenset(p) for p in positions}):
        notes.append(f"Added {counted(repeats, 'repeated entry', 'repeated entries')} to the first at the same place.")
    real, imag = (_part(grid, positions, banner, part) for part in (0, 1))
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


def _listed_positions(grid: Grid, shape: Position) -> list[Position]:
    positions = []
    for row, words in enumerate(zip(*grid.columns[:2], strict=True)):
        i, j = _counts(words) or (0, 0)
        if not (1 <= i <= shape[0] and 1 <= j <= shape[1]):
            raise InputError(
                f"{grid.place(row)} has the position {quoted(' '.join(words))}, outside a {shape[0]} x {shape[1]} "
                "matrix that is numbered from 1."
            )
        positions.append((i - 1, j - 1))
    return positions


def _dense_positions(shape: Position, symmetry: str) -> Iterator[Position]:
    for column in range(shape[1]):
        top = 0 if symmetry == "general" else column + (symmetry == "skew-symmetric")
        yield from ((row, column) for row in range(top, shape[0]))


def _part(grid: Grid, positions: Sequence[Position], banner: _Banner, part: int) -> dict[Position, Fraction]:
    """The real (0) or the imaginary (1) parts that are not zero, in both triangles."""
    if part < banner.values:
        values = real_values(grid, 2 * banner.sparse + part, ".")
    elif part == 0:
        values = [Fraction(1)] * len(positions)
    else:
        return {}
    signs = _MIRROR_SIGNS[banner.symmetry]
    terms = defaultdict(list)
    for (row, column), value in zip(positions, values, strict=True):
        terms[row, column].append(value)
        if signs and row != column:
            terms[column, row].append(value if signs[part] > 0 else -value)
    sums = {position: exact_sum(parts, "A repeated entry") for position, parts in terms.items()}
    return {position: value for position, value in sums.items() if value}
