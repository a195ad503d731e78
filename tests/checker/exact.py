"""Exact rational matrices, for the containment tests."""

from fractions import Fraction

import numpy as np


def integer_matrix(generator, rows, columns, size=9):
    return np.array([[generator.randint(-size, size) for _ in range(columns)] for _ in range(rows)], dtype=object)


def fraction(generator):
    return Fraction(generator.randint(-(10**30), 10**30), generator.randint(1, 10 ** generator.randint(1, 60)))


def identity(size):
    return np.eye(size, dtype=int).astype(object)


def balls(arithmetic, matrix):
    return arithmetic.matrix([[arithmetic.ball(Fraction(entry)) for entry in row] for row in matrix])


def contains(arithmetic, ball, value):
    lower, upper = arithmetic.ends(ball)
    return lower <= value <= upper


def encloses(arithmetic, matrix, values):
    rows = zip(matrix.tolist(), values, strict=True)
    return all(contains(arithmetic, *pair) for row in rows for pair in zip(*row, strict=True))


def gram(generator, m, rank, is_complex):
    """A semidefinite Hermitian matrix of at most this rank, as the real matrix that stands for it."""
    factor = integer_matrix(generator, m, rank)
    if is_complex:
        imag = integer_matrix(generator, m, rank)
        factor = np.block([[factor, -imag], [imag, factor]])
    return factor @ factor.T if rank else identity(len(factor)) * 0
