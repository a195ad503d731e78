"""A certificate's vectors and weights, exactly."""

import hashlib
import math
import sys
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any


@dataclass(frozen=True)
class Problem:
    """A detached problem has its shape and its digest, but no entries and no weights."""

    n: int
    parts: Sequence[Sequence[Any]]
    """The real numerators, row by row, and then any imaginary ones. A float among them is a whole number."""
    denominators: Sequence[int]
    """No claim depends on these, since scaling a column changes no relative norm."""
    weights: Sequence[int]
    weight_denominator: int
    digest: str = ""
    columns: Sequence[int] | None = None
    """For a sparse problem, which is real, the column of each numerator. They increase along each row."""

    @classmethod
    def detached(cls, n: int, d: int, is_complex: bool, digest: str = "") -> "Problem":
        return cls(n, [()] * (1 + is_complex), range(d), (), 1, digest)

    @property
    def dimension(self) -> int:
        return len(self.denominators)

    @property
    def is_complex(self) -> bool:
        return len(self.parts) == 2

    def span(self, start: int, count: int = 1) -> slice:
        """Where the numerators of some consecutive vectors are."""
        length = len(self.parts[0]) // self.n
        return slice(start * length, (start + count) * length)

    def row(self, label: int) -> list[int]:
        """A vector's real parts, and then any imaginary parts."""
        entries = [entry for part in self.parts for entry in map(int, part[self.span(label)])]
        if self.columns is None:
            return entries
        row = [0] * self.dimension
        for column, entry in zip(self.columns[self.span(label)], entries, strict=True):
            row[column] = entry
        return row

    def select(self, labels: Sequence[int]) -> "Problem":
        """The problem of some vectors alone. A sparse one keeps only the columns that they use."""
        spans, weights = list(map(self.span, labels)), [self.weights[label] for label in labels]
        parts = [_gathered(part, spans) for part in self.parts]
        chosen = Problem(len(labels), parts, self.denominators, weights, self.weight_denominator)
        if self.columns is None:
            return chosen
        columns = _gathered(self.columns, spans)
        used = {column: index for index, column in enumerate(sorted(set(columns)))}
        return replace(chosen, denominators=[self.denominators[j] for j in used], columns=[used[j] for j in columns])


def digest_of(problem: Problem, version: int) -> str:
    """The SHA-256 that docs/format.md defines. It is hashed in pieces, since the text may far outgrow the file."""
    total, is_json = hashlib.sha256(), version == 1 or fits_version_1(problem.n, problem.dimension)
    for piece in _as_json(problem) if is_json else _as_lines(problem):
        total.update(piece.encode() if isinstance(piece, str) else piece)
    return total.hexdigest()


def fits_version_1(n: int, d: int) -> bool:
    """Whether a problem of this shape has the same digest in every version of the format."""
    return 350 * n * d + 8000 * n + 30_000 * d * d <= 8 * 10**9


def _as_json(problem: Problem) -> Iterator[str]:
    template = '"' + " ".join(["%d"] * problem.dimension) + '"'
    yield f'{{"denominators":"{joined(problem.denominators)}"' + ',"imag":null' * (not problem.is_complex)
    for key, part in [("imag", 1)] * problem.is_complex + [("real", 0)]:
        for label in range(problem.n):
            row = problem.parts[part][problem.span(label)] if problem.columns is None else problem.row(label)
            yield ("," if label else f',"{key}":[') + template % tuple(map(math.trunc, row))
        yield "]"
    yield f',"weight_denominator":"{problem.weight_denominator}","weights":"{joined(problem.weights)}"}}'


def _as_lines(problem: Problem) -> Iterator["str | array[Any]"]:
    lists = [problem.denominators, problem.weights, [problem.weight_denominator], problem.columns or ()]
    for index, values in enumerate([*lists, *problem.parts]):
        if index >= len(lists) and isinstance(values, array):
            yield from (values.typecode, little_endian(values))
        else:
            yield from (joined(part) + " " for part in chunks(values))
        yield "\n"


def little_endian(values: "array[Any]") -> "array[Any]":
    """Converts either way between this machine's order of bytes and the format's."""
    if sys.byteorder == "big":
        (values := values[:]).byteswap()
    return values


def joined(values: Sequence[int]) -> str:
    return " ".join(map(str, values))


def chunks(values: Sequence[Any], size: int = 4096) -> list[Any]:
    return [values[start : start + size] for start in range(0, len(values), size)]


def blocks(top_left: list[Any], top_right: list[Any], bottom_left: list[Any], bottom_right: list[Any]) -> list[Any]:
    """The rows of a 2 x 2 block matrix, from the rows of its blocks."""
    return [[*left, *right] for left, right in zip(top_left + bottom_left, top_right + bottom_right, strict=True)]


def realified(real: list[Any], imag: list[Any]) -> list[Any]:
    """X + iY as [[X, -Y], [Y, X]]."""
    return blocks(real, [[-entry for entry in row] for row in imag], imag, real)


def _gathered(values: Any, spans: list[slice]) -> Any:
    gathered = values[:0]
    for span in spans:
        gathered += values[span]
    return gathered
