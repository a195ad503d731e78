"""The whitened vectors in float64 balls. docs/floats.md proves each radius."""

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
        return Rows(middle, sizes, in_range(up(radii + UNIT * sizes)))

    def select(self, indices: Exact, careful: bool) -> "Rows":
        chosen = slice(None) if np.array_equal(indices.values, np.arange(len(self.sizes))) else indices.values
        quick = None if careful or len(indices) <= 4 * self.middle.shape[1] else self.shortcut
        shortcut = quick and (quick[0], quick[1][chosen], quick[2][chosen])
        return Rows(self.middle[chosen], self.sizes[chosen], self.radii[chosen], self.crowding, shortcut)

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
            core = Balls(products * coefficients[:, None]).totals(Exact(places), factor.middle.shape[1] ** 2)
            return factor * Matrix.of(core, factor.middle.shape[1]) * factor.transpose()
        total, parts = np.zeros((self.middle.shape[1],) * 2), chunks(coefficients, _HEIGHT)
        for left, right, factors in zip(
            chunks(self.middle, _HEIGHT), chunks(other.middle, _HEIGHT), parts, strict=True
        ):
            total += left.T @ (right * factors[:, None])
        return Matrix(
            total, np.abs(coefficients) @ self._pairing(other, min(len(coefficients), _HEIGHT) + len(parts) + 1)
        )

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
    real, *imag = (
        _pair(part).reshape(2, -1, problem.dimension) for part in (transform.real, transform.imag) if part is not None
    )
    pair = np.block([[real, -imag[0]], [imag[0], real]]) if imag else real
    _, width, length = pair.shape
    bits, shifts = (53 - length.bit_length()) // 2, np.frexp(np.abs(pair[0]).max(axis=0))[1]
    whole, head, tail = _cut(np.ldexp(pair, -shifts), 0, bits)
    middle, radii = np.empty((problem.n, width)), np.empty(problem.n)
    for start in range(0, problem.n, _HEIGHT):
        span, rows = problem.span(start, _HEIGHT), np.zeros((2, min(_HEIGHT, problem.n - start), length))
        entries = np.concatenate([_pair(part[span]).reshape(*rows.shape[:2], -1) for part in problem.parts], axis=2)
        if problem.columns is not None:
            np.put_along_axis(rows, np.reshape(problem.columns[span], (1, *entries.shape[1:])), entries, axis=2)
        rows = np.ldexp(entries if problem.columns is None else rows, shifts + transform.exponent) * pair[0].any(axis=0)
        tops = in_range(up(np.abs(rows[0]).max(axis=1)))
        _, first, rest = _cut(rows, np.frexp(tops)[1][:, None], bits)
        middle[start : start + _HEIGHT] = first @ head.T + (first @ tail.T + rest @ whole.T)
        radii[start : start + _HEIGHT] = tops * (4 * (length + 4) * UNIT * length * 2.0**-bits * np.sqrt(width))
    found = Rows.around(middle, radii)
    gram = found._combine(np.ones(problem.n), found)
    shortcut = None
    if problem.columns is not None and (len(problem.columns) // problem.n) ** 2 <= width:
        columns, values = (np.reshape(part, (problem.n, 1, -1)) for part in (problem.columns, floats(problem.parts[0])))
        places, products = columns.mT.astype(np.int64) * length + columns, values.mT * values
        if np.abs(products).max() < 2.0**52:
            shortcut = Matrix(np.ldexp(pair[0], transform.exponent)), places, products
    return replace(found, crowding=up(gram.size + gram.radius), shortcut=shortcut)


def _pair(integers: Any) -> Any:
    """Each integer as a float, and what that leaves of it as another."""
    exact = np.array(integers, dtype=object if isinstance(integers, list) else None)
    high = floats(exact)
    fits = exact.dtype.kind == "f" or np.abs(high).max() < 2.0**53
    return np.stack([high, high * 0 if fits else floats(exact.astype(object) - np.frompyfunc(int, 1, 1)(high))])


def _cut(pair: Any, exponents: Any, bits: int) -> tuple[Any, Any, Any]:
    """For numbers below 2^exponents: their floats, their leading bits, and the rest."""
    head = np.ldexp(np.trunc(np.ldexp(pair[0], bits - exponents)), exponents - bits)
    return pair[0], head, (pair[0] - head) + pair[1]
