"""The exact rank of a problem, and a dyadic matrix T that makes its vectors a Parseval frame to about 1e-14.

T acts on the vectors' integer numerators. All sums are exact, so no scale or near dependence of the data loses a
direction; floats only propose each refinement of T.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpz_mat, nmod_mat

from certkit.core.atoms import Atoms
from certkit.core.linalg import Array, adjoint
from certkit.core.problem import Problem

_CHUNK = 4096
_PRIME = 2**61 - 1
_BITS = 52
_MILD_CONDITION = 16
"""Below this condition number, applying T in floats loses nothing that the claims' padding does not cover."""


@dataclass(frozen=True, eq=False)
class Frame:
    """A problem in whitened coordinates. T is (`real` + i `imag`) 2^`exponent`, with Python integers as entries."""

    problem: Problem
    real: Array
    imag: Array | None
    exponent: int
    error: float
    """A bound on the Frobenius norm of T G T* - I."""
    atoms: Atoms
    near_dependent: tuple[int, ...]
    """Columns that are linearly dependent up to about 1e-7 of their size, but not exactly."""

    @property
    def m(self) -> int:
        return len(self.real)

    @property
    def dense(self) -> Atoms:
        """The atoms without their sparse shortcut, which is less accurate."""
        return Atoms(self.atoms.vectors)


def whiten(problem: Problem) -> Frame:
    fold, whole = 1 if problem.imag is None else 2, problem.exact()
    rows = whole.real if whole.imag is None else _interleaved(whole.real, whole.imag)
    gram = _exact_gram(rows, problem.weight_numerators, fold)
    pivots = _independent_columns(gram)
    transform = np.zeros((len(pivots), rows.shape[1]), dtype=object)
    if not pivots:
        empty = transform[:, ::fold]
        return Frame(problem, empty, empty if fold == 2 else None, 0, 0.0, Atoms(np.zeros((problem.n, 0))), ())
    gram = gram[np.ix_(pivots, pivots)]
    sizes = np.array([(entry.bit_length() - problem.weight_denominator.bit_length()) // 2 for entry in gram.diagonal()])
    block, exponent, error = _inverse_root(gram, problem.weight_denominator, sizes, fold)
    transform[:, pivots] = block
    with np.errstate(over="ignore"):
        balanced = _complex_matrix(_floats(block, exponent + sizes).clip(-1e150, 1e150), fold)
    roots, powers = _weight_roots(problem.weights)
    rows = rows[:, pivots]
    _, singular_values, directions = np.linalg.svd(balanced)
    scaled = _complex_rows(_floats(rows, powers[:, None] - sizes) * roots[:, None], fold)
    if singular_values[0] < _MILD_CONDITION * singular_values[-1]:
        atoms = Atoms(scaled @ balanced.T)
    else:
        chunks = (slice(start, start + _CHUNK) for start in range(0, problem.n, _CHUNK))
        exact = [_floats(_product(rows[chunk], block.T), exponent + powers[chunk, None]) for chunk in chunks]
        atoms = Atoms(_complex_rows(np.vstack(exact) * roots[:, None], fold))
    if singular_values[0] < 1e3 and problem.n > 4 * atoms.m and _is_sparse(rows):
        atoms = Atoms(atoms.vectors, _outer_table(scaled), balanced)
    involved = (np.abs(directions[singular_values > 1e7]) > 1e-3).any(axis=0)
    near_dependent = tuple(int(column) // fold for column in np.array(pivots[::fold])[involved])
    imag = transform[1::2, ::2] if fold == 2 else None
    return Frame(problem, transform[::fold, ::fold], imag, exponent, error, atoms, near_dependent)


def _interleaved(real: Array, imag: Array) -> Array:
    return np.stack([real, imag], axis=2).reshape(len(real), -1)


def _complex_rows(rows: Array, fold: int) -> Array:
    return rows if fold == 1 else rows[:, ::2] + 1j * rows[:, 1::2]


def _complex_matrix(matrix: Array, fold: int) -> Array:
    """Undo `_real_matrix`."""
    return matrix if fold == 1 else matrix[::2, ::2] + 1j * matrix[1::2, ::2]


def _real_matrix(matrix: Array, fold: int) -> Array:
    """The real matrix that acts on interleaved real and imaginary parts as `matrix` does on complex vectors."""
    return matrix if fold == 1 else np.kron(matrix.real, np.eye(2)) + np.kron(matrix.imag, [[0, -1], [1, 0]])


def _product(left: Array, right: Array) -> Array:
    product = fmpz_mat(left.tolist()) * fmpz_mat(right.tolist())
    return np.array(list(map(int, product.entries())), dtype=object).reshape(len(left), -1)


def _exact_gram(rows: Array, weights: list[int], fold: int) -> Array:
    """The real form of G, times the weights' denominator."""
    total = fmpz_mat(rows.shape[1], rows.shape[1])
    for start in range(0, len(rows), _CHUNK):
        chunk, factors = rows[start : start + _CHUNK], np.array(weights[start : start + _CHUNK], dtype=object)
        plain = fmpz_mat(chunk.tolist())
        total += plain.transpose() * (plain if (factors == 1).all() else fmpz_mat((chunk * factors[:, None]).tolist()))
    gram = np.array(list(map(int, total.entries())), dtype=object).reshape(rows.shape[1], -1)
    if fold == 2:
        real, imag = gram[::2, ::2] + gram[1::2, 1::2], gram[1::2, ::2] - gram[::2, 1::2]
        gram[::2, ::2], gram[1::2, 1::2], gram[1::2, ::2], gram[::2, 1::2] = real, real, imag, -imag
    return gram


def _independent_columns(gram: Array) -> list[int]:
    matrix = fmpz_mat(gram.tolist())
    if nmod_mat(matrix, _PRIME).rank() == len(gram):  # Full rank modulo a prime is full rank.
        return list(range(len(gram)))
    echelon, _, rank = matrix.rref()
    return [next(column for column, entry in enumerate(row) if entry) for row in echelon.tolist()[:rank]]


def _inverse_root(gram: Array, denominator: int, sizes: Array, fold: int) -> tuple[Array, int, float]:
    """Integers and an exponent for T, and its error. 2^sizes[j] is about the norm of column j.

    Each pass whitens the exact T G T* in floats, and takes twelve orders of magnitude off its condition number.
    """
    exponent = -int(sizes.max()) - _BITS - len(gram).bit_length()
    transform = np.diag(np.array([1 << int(-size - exponent) for size in sizes], dtype=object))
    identity = np.eye(len(gram) // fold)
    while True:
        whitened = _product(_product(transform, gram), transform.T)
        scale = Fraction(4) ** exponent / denominator
        current = _complex_matrix((whitened * scale.numerator / scale.denominator).astype(float), fold)
        error = float(np.linalg.norm(current - identity))
        if error < 4e-15 * len(identity):
            return transform, exponent, error + 1e-15 * len(identity)
        values, vectors = np.linalg.eigh(current)
        root = (vectors / np.sqrt(np.maximum(values, 1e-12 * values[-1]))) @ adjoint(vectors)
        if error < 1e-6:
            root = identity - (current - identity) / 2
        step = np.vectorize(int, otypes=[object])(np.ldexp(_real_matrix(root, fold), _BITS + 8))
        transform = _rounded(_product(step, transform), _BITS + 8, fold)


def _rounded(integers: Array, bits: int, fold: int) -> Array:
    result: Array = (integers + (1 << (bits - 1))) >> bits
    if fold == 2:
        result[::2, 1::2] = -result[1::2, ::2]
    return result


def _floats(integers: Array, exponents: Array) -> Array:
    """integers 2^exponents, even where the integers alone would overflow."""
    try:
        result: Array = np.ldexp(integers.astype(float), exponents)
    except OverflowError:
        excess = np.maximum(np.vectorize(int.bit_length)(integers) - 64, 0)
        result = np.ldexp((integers >> excess.astype(object)).astype(float), exponents + excess)
    return result


def _weight_roots(weights: tuple[Fraction, ...]) -> tuple[Array, Array]:
    """sqrt(w_i), as a float near 1 and a power of two, so that no weight overflows or vanishes."""
    known = {}
    for weight in set(weights):
        power = (weight.numerator.bit_length() - weight.denominator.bit_length()) // 2
        known[weight] = (math.sqrt(weight / Fraction(4) ** power), power if weight else -(2**30))
    roots, powers = zip(*map(known.__getitem__, weights), strict=True)
    return np.array(roots), np.array(powers)


def _is_sparse(rows: Array) -> bool:
    counts = np.count_nonzero(rows[:: 1 + len(rows) // 1000] != 0, axis=1)
    return bool(40 * (counts**2).mean() < rows.shape[1] ** 2)


def _outer_table(rows: Array) -> Any:
    """The sparse matrix whose row i is the flattened outer product of row i."""
    from scipy import sparse

    matrix, (n, d) = sparse.coo_array(rows), rows.shape
    ownership = sparse.csr_array((np.ones(matrix.nnz), (matrix.row, np.arange(matrix.nnz))), shape=(n, matrix.nnz))
    left, right = (ownership.T @ ownership).nonzero()  # Every pair of entries in one row.
    columns = matrix.col[left].astype(np.int64) * d + matrix.col[right]
    values = matrix.data[left] * matrix.data[right].conj()
    return sparse.csr_array((values, (matrix.row[left], columns)), shape=(n, d * d))
