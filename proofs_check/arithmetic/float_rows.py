"""The whitened vectors in float64 balls. docs/floats.md proves each radius."""

from array import array
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from proofs_check.arithmetic.float_balls import UNIT, Balls, Exact, Matrix, floats, in_range, spread, up
from proofs_check.certificate import Dyadic
from proofs_check.problem import Problem, chunks

_HEIGHT = 1024


@dataclass(frozen=True)
class Rows:
    """Row i lies within radii[i] of middle[i], whose length is at most sizes[i]."""

    middle: Any
    sizes: Any
    radii: Any
    crowding: Any = np.inf
    """At least the norm of the sum of r_i r_i^T."""
    shortcut: tuple[Matrix, Any, Any] | None = None
    """For sparse N_i: T; and for each pair of entries in each N_i, its place in N_i N_i^T and its exact product."""

    @staticmethod
    def around(middle: Any, radii: Any) -> "Rows":
        sizes = up(np.sqrt(np.vecdot(middle, middle)))
        return Rows(middle, sizes, in_range(up(radii + UNIT * sizes), middle))

    def select(self, indices: Exact, careful: bool) -> "Rows":
        chosen = slice(None) if np.array_equal(indices.values, np.arange(len(self.sizes))) else indices.values
        quick = None if careful or len(indices) <= 4 * self.middle.shape[1] else self.shortcut
        shortcut = quick and (quick[0], quick[1][chosen], quick[2][chosen])
        crowding = self.crowding * np.bincount(indices.values).max(initial=1)
        return Rows(self.middle[chosen], self.sizes[chosen], self.radii[chosen], crowding, shortcut)

    def times(self, matrix: Matrix) -> "Rows":
        radii = spread(self.sizes, self.radii, matrix.size, matrix.radius, len(matrix.middle))
        return Rows.around(self.middle @ matrix.middle, radii)

    def combine(self, coefficients: Balls, other: "Rows") -> Matrix:
        lengths = (self.sizes + self.radii) * (other.sizes + other.radii)
        crowded = coefficients.radius.max(initial=0) * np.sqrt(self.crowding * other.crowding)
        exact = self._combine(coefficients.middle, other)
        return Matrix(exact.middle, exact.radius + np.fmin(coefficients.radius @ lengths, crowded))

    def pairings(self, other: "Rows") -> Balls:
        radii = spread(self.sizes[:, None], self.radii[:, None], other.sizes, other.radii, self.middle.shape[1])
        return Balls((self.middle @ other.middle.T).ravel(), radii.ravel())

    def probe(self, matrix: Matrix | None) -> Balls:
        if matrix is None:
            return Balls(np.vecdot(self.middle, self.middle), self._pairing(self, self.middle.shape[1]))
        exact = self._probe(matrix)
        return Balls(exact.middle, exact.radius + matrix.radius * (self.sizes + self.radii) ** 2)

    def _pairing(self, other: "Rows", length: int) -> Any:
        return spread(self.sizes, self.radii, other.sizes, other.radii, length)

    def _combine(self, coefficients: Any, other: "Rows") -> Matrix:
        if self.shortcut and other is self:
            factor, places, products = self.shortcut
            core = Balls(products * coefficients[:, None, None]).totals(Exact(places), factor.middle.shape[1] ** 2)
            return factor * Matrix.of(core, factor.middle.shape[1]) * factor.transpose()
        parts = [chunks(values, _HEIGHT) for values in (self.middle, other.middle, coefficients[:, None])]
        terms = (left.T @ (right * factors) for left, right, factors in zip(*parts, strict=True))
        radius = np.abs(coefficients) @ self._pairing(other, min(len(coefficients), _HEIGHT) + len(parts[0]) + 1)
        return Matrix(sum(terms, np.zeros((self.middle.shape[1],) * 2)), radius)

    def _probe(self, matrix: Matrix) -> Balls:
        if self.shortcut:
            factor, places, products = self.shortcut
            pulled, owners = factor.transpose() * Matrix(matrix.middle) * factor, np.indices(places.shape)[0]
            terms = Balls(pulled.middle.ravel()[places], pulled.radius) * Balls(products)
            return terms.totals(Exact(owners), len(places))
        middle = np.concatenate([[], *(np.vecdot(part @ matrix.middle, part) for part in chunks(self.middle, _HEIGHT))])
        return Balls(middle, matrix.size * self._pairing(self, 2 * len(matrix.middle)))


def whitened(problem: Problem, transform: Dyadic) -> Rows:
    """Both factors are cut into a short head and a small tail. The heads' product is exact, so nothing cancels."""
    pair = _pair(transform.real).reshape(2, -1, problem.dimension)
    if transform.imag is not None:
        imag = _pair(transform.imag).reshape(pair.shape)
        pair = np.block([[pair, -imag], [imag, pair]])
    _, width, length = pair.shape
    bits, shifts = (53 - length.bit_length()) // 2, np.frexp(np.abs(pair[0]).max(axis=0))[1]
    whole, head, tail = _cut(np.ldexp(pair, -shifts), 0, bits)
    middle, radii = np.empty((problem.n, width)), np.empty(problem.n)
    for labels in chunks(range(problem.n), _HEIGHT):
        rows = np.ldexp(_vectors(problem, labels), shifts + np.int64(transform.exponent)) * pair[0].any(axis=0)
        tops = in_range(up(np.abs(rows[0]).max(axis=1)), rows)
        _, first, rest = _cut(rows, np.frexp(tops)[1][:, None], bits)
        middle[labels] = first @ head.T + (first @ tail.T + rest @ whole.T)
        radii[labels] = tops * (4 * (length + 4) * UNIT * length * 2.0**-bits * np.sqrt(width))
    found = Rows.around(middle, radii)
    gram = found._combine(np.ones(problem.n), found)
    shortcut = _shortcut(problem, np.ldexp(pair[0], transform.exponent))
    return replace(found, crowding=up(gram.size + gram.radius), shortcut=shortcut)


def _shortcut(problem: Problem, factor: Any) -> tuple[Matrix, Any, Any] | None:
    if problem.columns is None or (len(problem.columns) // problem.n) ** 2 > len(factor):
        return None
    columns, values = (np.reshape(part, (problem.n, 1, -1)) for part in (problem.columns, floats(problem.parts[0])))
    places, products = columns.mT.astype(np.int64) * problem.dimension + columns, values.mT * values
    return (Matrix(factor), places, products) if products.max() < 2.0**52 else None


def _vectors(problem: Problem, labels: range) -> Any:
    """The pairs of some consecutive N_i, with every column spelled out."""
    span, count = problem.span(labels.start, len(labels)), len(labels)
    pairs = np.concatenate([_pair(part[span]).reshape(2, count, -1) for part in problem.parts], axis=2)
    if problem.columns is None:
        return pairs
    dense = np.zeros((2, count, problem.dimension))
    np.put_along_axis(dense, np.reshape(problem.columns[span], (1, count, -1)), pairs, axis=2)
    return dense


def _pair(integers: Any) -> Any:
    """Each integer as a float, and what that leaves of it as another."""
    exact = np.array(integers, dtype=None if isinstance(integers, array) else object)
    high = floats(exact)
    fits = exact.dtype.kind == "f" or np.abs(high).max() < 2.0**53
    return np.stack([high, high * 0 if fits else floats(exact.astype(object) - np.frompyfunc(int, 1, 1)(high))])


def _cut(pair: Any, exponents: Any, bits: int) -> tuple[Any, Any, Any]:
    """For numbers below 2^exponents: their floats, their leading bits, and the rest."""
    head = np.ldexp(np.trunc(np.ldexp(pair[0], bits - exponents)), exponents - bits)
    return pair[0], head, (pair[0] - head) + pair[1]
