"""What the back ends of arbitrary precision share: arrays as Python lists, over a library's own balls and matrices."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partialmethod, reduce
from itertools import chain, product, starmap, takewhile
from operator import add, mul, sub, truediv
from typing import Any, cast

from proofs_check.certificate import Dyadic
from proofs_check.failures import Undecided
from proofs_check.limits import Limits
from proofs_check.problem import Problem, blocks, chunks, realified


@dataclass(frozen=True)
class Vector:
    """Integers or balls."""

    items: list[Any]

    def _paired(self, operation: Callable[[Any, Any], Any], other: Any) -> "Vector":
        others = other.items if isinstance(other, Vector) else [other] * len(self)
        return Vector(list(starmap(operation, zip(self.items, others, strict=True))))

    __add__, __sub__ = partialmethod(_paired, add), partialmethod(_paired, sub)
    __mul__, __truediv__ = partialmethod(_paired, mul), partialmethod(_paired, truediv)

    @property
    def size(self) -> Any:
        return max([1, *map(abs, self.items)])

    def __abs__(self) -> "Vector":
        return Vector(list(map(abs, self.items)))

    def __len__(self) -> int:
        return len(self.items)

    def __getitem__(self, indices: "Vector") -> "Vector":
        return Vector([self.items[index] for index in indices.items])

    def __setitem__(self, indices: "Vector", values: "Vector") -> None:
        for index, value in zip(indices.items, values.items, strict=True):
            self.items[index] = value

    def sum(self) -> Any:
        return sum(self.items)

    def tolist(self) -> list[Any]:
        return list(self.items)

    def above(self, bound: int) -> "Vector":
        return Vector([index for index, item in enumerate(self.items) if item > bound])

    def totals(self, bins: "Vector", count: int) -> "Vector":
        sums = [0] * count
        for index, item in zip(bins.items, self.items, strict=True):
            sums[index] += item
        return Vector(sums)


@dataclass(frozen=True)
class ListedRows:
    grid: Callable[[Any], Any]
    """Makes a matrix from a list of rows."""
    rows: list[list[Any]]
    width: int
    shortcut: Any = None
    """The same rows, with a quicker `combine` with themselves and a quicker `probe`, but wider balls."""

    def select(self, indices: Vector, careful: bool) -> "ListedRows":
        is_quick = self.shortcut and not careful and len(indices) > self.width
        shortcut = self.shortcut.select(indices) if is_quick else None
        return ListedRows(self.grid, Vector(self.rows)[indices].items, self.width, shortcut)

    def times(self, matrix: Any) -> "ListedRows":
        rows = [row for part in chunks(self.rows) for row in (self.grid(part) * matrix).tolist()]
        return ListedRows(self.grid, rows, self.width)

    def combine(self, coefficients: Vector, other: "ListedRows") -> Any:
        if self.shortcut and other is self:
            return self.shortcut.combine(coefficients)
        total = self.grid([[0] * self.width] * self.width)
        for left, right, factors in zip(*map(chunks, (self.rows, other.rows, coefficients.items)), strict=True):
            scaled = [[entry * factor for entry in row] for row, factor in zip(right, factors, strict=True)]
            total += self.grid(left).transpose() * self.grid(scaled)
        return total

    def pairings(self, other: "ListedRows") -> Vector:
        return Vector(list(chain(*(self.grid(self.rows) * self.grid(other.rows).transpose()).tolist())))

    def probe(self, matrix: Any) -> Vector:
        if self.shortcut and matrix is not None:
            return cast(Vector, self.shortcut.probe(matrix))
        return Vector(list(map(dot, self.rows, self.rows if matrix is None else self.times(matrix).rows)))


@dataclass(frozen=True)
class FactoredRows:
    """The rows T N_i for sparse N_i, as T and each entry of each N_i N_i^T: its row, its column and its value."""

    grid: Callable[[Any], Any]
    factor: Any
    d: int
    cores: list[list[tuple[int, int, int]]]

    def select(self, indices: Vector) -> "FactoredRows":
        return replace(self, cores=Vector(self.cores)[indices].items)

    def combine(self, coefficients: Vector) -> Any:
        total = [[0] * self.d for _ in range(self.d)]
        for core, coefficient in zip(self.cores, coefficients.items, strict=True):
            for j, k, value in core:
                total[j][k] += coefficient * value
        return self.factor * self.grid(total) * self.factor.transpose()

    def probe(self, matrix: Any) -> Vector:
        pulled = (self.factor.transpose() * matrix * self.factor).tolist()
        return Vector([sum(pulled[j][k] * value for j, k, value in core) for core in self.cores])


@dataclass(frozen=True)
class ListedSparse:
    grid: Callable[[Any], Any]
    rows: list[dict[int, Any]]
    """Each row's entries, by their columns."""

    def __mul__(self, other: Any) -> Any:
        picks = [column.__getitem__ for column in other.transpose().tolist()]
        return self.grid([[dot(row.values(), map(pick, row)) for pick in picks] for row in self.rows])


class ListedBackend:
    """A subclass gives these, and the rest of the interface that is not written below."""

    grid: Callable[[Any], Any]
    ball: Callable[..., Any]
    root: Callable[..., Any]
    bounds: Callable[..., tuple[Fraction, Fraction]]
    inverse: Callable[..., Any]
    products: Callable[..., list[list[int]]]

    def integers(self, values: Sequence[int]) -> Vector:
        return Vector(list(values))

    def balls(self, values: Vector, divisor: int = 1) -> Vector:
        balls = Vector(list(map(self.ball, values.items)))
        return balls if divisor == 1 else balls / self.ball(divisor)

    def numbers(self, values: Sequence[Fraction | float]) -> Vector:
        return Vector([self.ball(Fraction(value)) for value in values])

    def matrix(self, entries: Vector, columns: int) -> Any:
        return self.grid(chunks(entries.items, columns))

    def blocks(self, top_left: Any, corner: Any, bottom_right: Any) -> Any:
        return self.grid(blocks(top_left.tolist(), corner.tolist(), corner.tolist(), bottom_right.tolist()))

    def rows(self, problem: Problem, transform: Dyadic, limits: Limits) -> ListedRows:
        """The products are exact, so that ill-conditioned vectors lose nothing."""
        d, unit = problem.dimension, self.ball(Fraction(2) ** transform.exponent)
        bits = int(max(map(abs, chain(*problem.parts, transform.real, transform.imag or ())))).bit_length()
        entries = (min(problem.n, 4096) + 2 * len(transform.real) // d) * d * len(problem.parts)
        # FLINT may multiply modulo many primes at once, and then every entry takes as much room as the longest.
        limits.admit("memory", entries * (40 + bits // 2), "the size of the products")
        real = chunks(list(transform.real), d)
        factor = real if transform.imag is None else realified(real, chunks(transform.imag, d))
        exact = (self.products(list(map(problem.row, part)), factor) for part in chunks(range(problem.n)))
        rows = [row for part in exact for row in (self.grid(part) * unit).tolist()]
        supports = ([pair for pair in enumerate(problem.row(label)) if pair[1]] for label in range(problem.n))
        short = list(takewhile(lambda support: len(support) ** 2 <= len(factor) // 2, supports))
        if len(short) < problem.n or len(factor[0]) > 2 * len(factor):
            return ListedRows(self.grid, rows, len(factor), self.shortcut(rows))
        cores = [[(j, k, a * b) for (j, a), (k, b) in product(support, support)] for support in short]
        return ListedRows(
            self.grid, rows, len(factor), FactoredRows(self.grid, self.grid(factor) * unit, len(factor[0]), cores)
        )

    def shortcut(self, rows: list[list[Any]]) -> Any:
        return None

    def gram(self, terms: Sequence[Sequence[Vector]], coefficients: Vector, width: int) -> ListedSparse:
        vectors: list[list[tuple[int, int]]] = [[] for _ in coefficients.items]
        for label, place, value in chain(*(zip(*map(Vector.tolist, fields), strict=True) for fields in terms)):
            vectors[label].append((place, value))
        rows: list[dict[int, Any]] = [{} for _ in range(width)]
        for vector, coefficient in zip(vectors, coefficients.items, strict=True):
            for (row, one), (column, other) in product(vector, vector):
                rows[row][column] = coefficient * (one * other) + rows[row].get(column, 0)
        return ListedSparse(self.grid, rows)

    def sqrt(self, value: Any) -> Any:
        return Vector(list(map(self.root, value.items))) if isinstance(value, Vector) else self.root(value)

    def ends(self, value: Any) -> tuple[Fraction, Fraction]:
        ends = map(self.bounds, value.items if isinstance(value, Vector) else [value])
        return reduce(lambda one, other: (max(one[0], other[0]), max(one[1], other[1])), ends)  # Of exact fractions.

    def exceeding(self, values: Vector, bound: Fraction) -> Vector:
        sides = Vector([(lower > bound) + (upper > bound) for lower, upper in map(self.bounds, values.items)])
        if 1 in sides.items:
            raise Undecided("arithmetic", "a ball straddles a threshold")
        return sides.above(0)

    def inner(self, left: Any, right: Any) -> Any:
        return sum(map(dot, left.tolist(), right.tolist()))

    def norm(self, matrix: Any) -> Fraction:
        """By the Frobenius norm."""
        return self.bounds(self.root(self.ball(self.bounds(self.inner(matrix, matrix))[1])))[1]

    def doubt(self, matrix: Any) -> Any:
        return self._pivot(matrix.tolist())

    def _pivot(self, rows: list[list[Any]]) -> Any:
        """The first pivot that is not proved positive.

        A matrix is positive exactly when its leading block and that block's Schur complement are. Small matrices take
        blocks of one entry, and read only their lower triangle.
        """
        if (half := len(rows) // 2) > 4:
            leading, side = [row[:half] for row in rows[:half]], self.grid([row[:half] for row in rows[half:]])
            if (pivot := self._pivot(leading)) is not None:
                return pivot
            taken = side * self.inverse(self.grid(leading)) * side.transpose()
            return self.doubt(self.grid([row[half:] for row in rows[half:]]) - taken)
        while rows:
            pivot, rows = rows[0][0], rows[1:]
            if not self.bounds(pivot)[0] > 0:
                return pivot
            ratios = [row[0] / pivot for row in rows]
            rows = [[row[j + 1] - row[0] * ratios[j] for j in range(i + 1)] for i, row in enumerate(rows)]
        return None


def dot(left: Iterable[Any], right: Iterable[Any]) -> Any:
    return sum(map(mul, left, right))
