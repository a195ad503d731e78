"""The exact rank of a problem, and a triangular dyadic matrix T that makes its vectors a Parseval frame.

T acts on the vectors' integer numerators. Wherever floats would cancel it is applied exactly, so no scale or near
dependence of the data loses a direction. docs/mathematics.md derives the bound on its error.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from certkit.core.atoms import Atoms
from certkit.core.integers import Multiplier, bit_length, exact_product, floats
from certkit.core.linalg import Array, adjoint, is_positive
from certkit.core.problem import Problem, python_integers
from certkit.core.rank import independent_columns, is_graph
from certkit.core.rows import Rows

_UNIT = 2.0**-53
_ROUGH = 1e-10
"""The error that a large problem may be left with. A small one is refined to about 1e-14."""
_STEP_BITS = 60


@dataclass(frozen=True, eq=False)
class Frame:
    """A problem in whitened coordinates. T is (`real` + i `imag`) 2^`exponent`, in int64 or in Python integers."""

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
        return self.atoms.dense()


def whiten(problem: Problem, progress: Callable[[int, int], None] = lambda done, total: None) -> Frame:
    """`progress` is told how many rows a pass over the problem has done, and how many there are."""
    rows, sizes, gram = _basis(Rows.of(problem))
    m, fold = len(rows.kept), rows.fold
    if not m:
        empty = np.zeros((0, problem.d), dtype=np.int64)
        return Frame(problem, empty, empty if fold == 2 else None, 0, 0.0, Atoms(np.zeros((problem.n, 0))), ())
    small = m <= 64 and problem.n * m <= 2**16
    bits, goal = (52 if small else 34) + m.bit_length(), 4e-15 * m if small else _ROUGH
    shifts, previous = np.repeat(sizes.max() - sizes, fold), math.inf
    vectors = np.empty((problem.n, m), dtype=gram.dtype)
    whole = np.rint(np.ldexp(_real_matrix(_inverse_root(gram), fold), bits))  # T 2^bits, on the balanced columns.
    while True:
        with np.errstate(over="ignore"):
            balanced = _complex_matrix(floats(whole, -bits).clip(-1e150, 1e150), fold)
        exponent = -bits - int(sizes.max())
        transform, doubt = _shifted(whole, shifts), _float_doubt(rows, balanced)
        if doubt < goal / 2 and not small:
            apply = partial(_apply_in_floats, rows, sizes, balanced)
        else:
            apply, doubt = partial(_apply_exactly, rows, Multiplier(transform.T), exponent), 16 * _UNIT * math.sqrt(m)
        for chunk in rows.chunks:
            progress(chunk.start, problem.n)
            vectors[chunk] = apply(chunk)
        gram = _accurate_gram(vectors, rows.chunks)
        if (error := float(np.linalg.norm(gram - np.eye(m)))) < goal:
            break
        more = 4 if previous < 1e-6 else 0  # What a pass left of so small an error is T's own rounding.
        whole, bits, previous = _refined(whole, gram, fold, _STEP_BITS - more), bits + more, error
    atoms = Atoms(vectors)
    if problem.n > 4 * m and rows.is_sparse() and _norm_is_below(balanced, 1e3):
        atoms = Atoms(vectors, rows.outer_table(sizes), balanced)
    parts = np.zeros((fold, m, problem.d), dtype=transform.dtype)
    parts[:, :, rows.kept] = [transform[part::fold, ::fold] for part in range(fold)]
    error = 1.01 * (error + doubt) + 4 * _UNIT * m
    return Frame(problem, parts[0], parts[1] if fold == 2 else None, exponent, error, atoms, _collinear(rows, balanced))


def _basis(rows: Rows) -> tuple[Rows, Array, Array]:
    """The rows on a basis of their columns, with `_balanced_gram` of those. Floats settle most ranks that are full."""
    problem = rows.problem
    if problem.n >= problem.d and not is_graph(problem):
        sizes, gram = _balanced_gram(rows)
        if is_positive(gram - 1e-10 * problem.d * np.eye(problem.d)):
            return rows, sizes, gram
        kept = independent_columns(problem, rows.roots > 0)
        return replace(rows, kept=kept), sizes[kept], gram[np.ix_(kept, kept)]
    rows = replace(rows, kept=independent_columns(problem, rows.roots > 0))
    return rows, *_balanced_gram(rows)


def _balanced_gram(rows: Rows) -> tuple[Array, Array]:
    """`sizes`, where 2^sizes[j] is about the norm of column j, and G in floats with the columns divided by those."""
    if not len(rows.kept):
        return rows.kept, np.zeros((0, 0))
    sizes = rows.largest_exponents()
    blocks = (rows.scaled(chunk, sizes) for chunk in rows.chunks)
    terms = (block.T @ block.conj() for block in blocks)
    gram = sum(terms, next(terms))
    rest = np.frexp(gram.diagonal().real)[1] // 2
    return sizes + rest, gram * 2.0 ** -np.add.outer(rest, rest)


def _refined(whole: Array, gram: Array, fold: int, dropped: int) -> Array:
    """A better T, from the present one in real form and its T G T*. It gains `_STEP_BITS` bits, less `dropped`."""
    step = np.rint(np.ldexp(_real_matrix(_inverse_root(gram), fold), _STEP_BITS))
    result: Array = (exact_product(step, whole) + (1 << dropped - 1)) >> dropped
    if fold == 2:
        result[::2, 1::2] = -result[1::2, ::2]
    return result


def _inverse_root(gram: Array) -> Array:
    """The inverse of a Cholesky factor. If floats see the matrix as singular, it is shifted until they do not."""
    identity = np.eye(len(gram))
    excess = gram - identity
    if np.abs(excess).max() < 1e-10:
        result: Array = identity - np.tril(excess, -1) - np.diag(excess.diagonal().real / 2)
        return result
    norms = np.sqrt(np.maximum(gram.diagonal().real, 1e-100))
    unit = gram / np.outer(norms, norms)
    shift = 0.0 if is_positive(unit - 1e-13 * identity) else 1e-13
    while not is_positive(unit + shift / 2 * identity):
        shift = max(10 * shift, 1e-13)
    root: Array = np.tril(np.linalg.inv(np.linalg.cholesky(unit + shift * identity))) / norms
    return root


def _apply_in_floats(rows: Rows, sizes: Array, balanced: Array, chunk: slice) -> Array:
    result: Array = rows.scaled(chunk, sizes) @ balanced.T
    return result


def _apply_exactly(rows: Rows, transform: Multiplier, exponent: int, chunk: slice) -> Array:
    return rows.weighted(chunk, transform.times(rows.whole(chunk), exponent + rows.powers[chunk, None]))


def _float_doubt(rows: Rows, balanced: Array) -> float:
    """How far applying T in floats can move the Gram matrix. A balanced column's squared norm is about 2 at most."""
    terms = rows.fold * min(len(balanced), rows.problem.real.shape[1]) + 8
    return 2.1 * rows.fold * terms * _UNIT * math.sqrt(2 * len(balanced)) * _norm_bound(balanced)


def _accurate_gram(vectors: Array, chunks: list[slice]) -> Array:
    """The sum of the atoms. Near the identity the products of the entries' first 26 binary places add up exactly."""
    exact, rest = np.zeros((2, vectors.shape[1], vectors.shape[1]), dtype=vectors.dtype)
    for chunk in chunks:
        high = np.rint(vectors[chunk] * 2.0**26) * 2.0**-26
        low = vectors[chunk] - high
        exact += high.T @ high.conj()
        rest += (high + low / 2).T @ low.conj()
    result: Array = exact + (rest + adjoint(rest))
    return result


def _shifted(whole: Array, shifts: Array) -> Array:
    """Column j times 2^shifts[j], in int64 if that holds it."""
    if bit_length(whole) + shifts.max() < 63:
        result: Array = whole.astype(np.int64) << shifts
    else:
        result = python_integers(whole) << shifts.astype(object)
    return result


def _norm_bound(matrix: Array) -> float:
    """At least the operator norm of the entries' magnitudes."""
    sizes = np.abs(matrix)
    return min(math.sqrt(sizes.sum(axis=0).max() * sizes.sum(axis=1).max()), float(np.linalg.norm(sizes)))


def _norm_is_below(matrix: Array, limit: float) -> bool:
    return _norm_bound(matrix) < limit or bool(np.linalg.norm(matrix, 2) < limit)


def _collinear(rows: Rows, balanced: Array) -> tuple[int, ...]:
    if _norm_bound(balanced) < 1e7:
        return ()
    _, singular_values, directions = np.linalg.svd(balanced)
    return tuple(rows.kept[(np.abs(directions[singular_values > 1e7]) > 1e-3).any(axis=0)].tolist())


def _complex_matrix(matrix: Array, fold: int) -> Array:
    """Undo `_real_matrix`."""
    return matrix if fold == 1 else matrix[::2, ::2] + 1j * matrix[1::2, ::2]


def _real_matrix(matrix: Array, fold: int) -> Array:
    """The real matrix that acts on interleaved real and imaginary parts as `matrix` does on complex vectors."""
    return matrix if fold == 1 else np.kron(matrix.real, np.eye(2)) + np.kron(matrix.imag, [[0, -1], [1, 0]])
