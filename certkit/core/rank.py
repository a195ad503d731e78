"""Which columns of a problem are a basis for the others, exactly."""

from collections.abc import Iterator

import numpy as np
from flint import fmpz, fmpz_mat, nmod_mat

from certkit.core.integers import exact_gram
from certkit.core.linalg import Array
from certkit.core.problem import Problem, python_integers


def is_graph(problem: Problem) -> bool:
    """Whether every vector is a nonzero multiple of the difference of two coordinates."""
    real = problem.real
    if problem.columns is None or problem.imag is not None or real.shape[1] != 2:
        return False
    return bool(((real[:, 0] == -real[:, 1]) & ((real[:, 0] > 0) != (real[:, 1] > 0))).all())


def independent_columns(problem: Problem, counted: Array) -> Array:
    """A basis among the columns, in increasing order, of the rows that the mask `counted` selects."""
    if problem.columns is not None and is_graph(problem):
        return _all_but_roots(problem.columns[counted], problem.d)
    dense, kept = problem.dense(), slice(None) if counted.all() else counted
    fold, rows = (1, dense.real[kept]) if dense.imag is None else (2, interleaved(dense.real[kept], dense.imag[kept]))
    if not len(rows):
        return np.zeros(0, dtype=int)
    if wide := len(rows) < problem.d:
        rows = python_integers(rows)
        rows = rows if fold == 1 else np.vstack([rows, interleaved(-rows[:, 1::2], rows[:, ::2])])
    gram = exact_gram(rows.T if wide else rows)
    if fold == 2 and not wide:
        real, imag = gram[::2, ::2] + gram[1::2, 1::2], gram[1::2, ::2] - gram[::2, 1::2]
        gram[::2, ::2], gram[1::2, 1::2], gram[1::2, ::2], gram[::2, 1::2] = real, real, imag, -imag
    primes = _primes()
    while True:  # What is independent modulo a prime is independent. Only finitely many primes miss a basis.
        prime = next(primes)
        basis = _pivots(gram, prime)
        columns = _pivots(rows[basis], prime) if wide and len(basis) else basis
        whole = np.unique(columns // fold)
        if fold * len(whole) == len(columns) == len(basis) and _spans(gram, basis):
            return whole


def interleaved(real: Array, imag: Array) -> Array:
    """Complex rows as real ones, with each real part followed by its imaginary part."""
    if real.dtype.kind != imag.dtype.kind:
        real, imag = python_integers(real), python_integers(imag)
    return np.stack([real, imag], axis=2).reshape(len(real), 2 * real.shape[1])


def _all_but_roots(ends: Array, vertices: int) -> Array:
    """Every vertex but the last of each component."""
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components

    adjacency = sparse.coo_array((np.ones(len(ends)), (ends[:, 0], ends[:, 1])), shape=(vertices, vertices))
    backwards = connected_components(adjacency.tocsr(), directed=False)[1][::-1]
    return np.setdiff1d(np.arange(vertices), vertices - 1 - np.unique(backwards, return_index=True)[1])


def _primes() -> Iterator[int]:
    return (candidate for candidate in range(2**61 - 1, 0, -2) if fmpz(candidate).is_prime())


def _pivots(matrix: Array, prime: int) -> Array:
    """The first columns that are independent modulo the prime."""
    reduced = nmod_mat(fmpz_mat(matrix.tolist()), prime)
    echelon, rank = reduced.rref()
    pivots, column = [], 0
    for row in range(rank):
        while not int(echelon[row, column]):
            column += 1
        pivots.append(column)
    return np.array(pivots, dtype=int)


def _spans(gram: Array, basis: Array) -> bool:
    """Whether the independent columns `basis` span the others: whether the Gram matrix's Schur complement is zero."""
    others = np.setdiff1d(np.flatnonzero(gram.diagonal()), basis)
    if not len(others) or not len(basis):
        return not len(others)
    inner, cross = (fmpz_mat(gram[np.ix_(basis, columns)].tolist()) for columns in (basis, others))
    solution, denominator = inner.solve(cross).numer_denom()
    return bool(cross.transpose() * solution == fmpz_mat(gram[np.ix_(others, others)].tolist()) * denominator)
