"""Exact rational matrices, for the containment tests."""

from fractions import Fraction

import numpy as np

from proofs_check.certificate import Dyadic
from proofs_check.limits import Limits
from proofs_check.problem import Problem

PRECISE = ("arb", "mpmath")
ARITHMETICS = (*PRECISE, "float")


def integer_matrix(generator, rows, columns, size=9):
    return np.array([[generator.randint(-size, size) for _ in range(columns)] for _ in range(rows)], dtype=object)


def fraction(generator):
    return Fraction(generator.randint(-(10**30), 10**30), generator.randint(1, 10 ** generator.randint(1, 60)))


def identity(size):
    return np.eye(size, dtype=int).astype(object)


def vector(arithmetic, values):
    ratios = [Fraction(value).as_integer_ratio() for value in values]
    above, below = (arithmetic.balls(arithmetic.integers([ratio[end] for ratio in ratios])) for end in (0, 1))
    return above / below


def balls(arithmetic, matrix):
    return arithmetic.matrix(vector(arithmetic, matrix.ravel()), matrix.shape[1])


def rows_of(arithmetic, sources, transform, exponent=0):
    """The rows T N_i, for real integer matrices."""
    n, d = sources.shape
    problem = Problem(n, [sources.ravel().tolist()], [1] * d, [1] * n, 1, "")
    return arithmetic.rows(problem, Dyadic(exponent, transform.ravel().tolist(), None), Limits())


def contains_each(arithmetic, found, values):
    return all(contains(arithmetic, found[arithmetic.integers([i])], value) for i, value in enumerate(values))


def contains(arithmetic, ball, value):
    lower, upper = arithmetic.ends(ball)
    return lower <= value <= upper


def encloses(arithmetic, matrix, values):
    if not hasattr(matrix, "tolist"):
        return np.linalg.norm((np.frompyfunc(Fraction, 1, 1)(matrix.middle) - values).astype(float), 2) <= matrix.radius
    rows = zip(matrix.tolist(), values, strict=True)
    return all(contains(arithmetic, *pair) for row in rows for pair in zip(*row, strict=True))


def gram(generator, m, rank, is_complex):
    """A semidefinite Hermitian matrix of at most this rank, as the real matrix that stands for it."""
    factor = integer_matrix(generator, m, rank)
    if is_complex:
        imag = integer_matrix(generator, m, rank)
        factor = np.block([[factor, -imag], [imag, factor]])
    return factor @ factor.T if rank else identity(len(factor)) * 0


def sparse_vectors(arithmetic, generator, count, width, size):
    """Terms, of which some share a place, and the vectors that they add up to. The first vector has none."""
    vectors, terms = np.zeros((count, width), dtype=object), []
    for labels in (range(1, count), range(1, count), range(2, count, 2)):
        places, values = generator.choices(range(width), k=len(labels)), integer_matrix(generator, 1, len(labels), size)
        vectors[labels, places] += values[0]
        terms.append(tuple(map(arithmetic.integers, (labels, places, values[0].tolist()))))
    return terms, vectors
