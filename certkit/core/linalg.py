"""Floating-point matrix operations that the whole search shares.

Vectors are the rows v_i of an n x m array, and the atom of row i is A_i = v_i v_i*.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


def row_chunks(n: int, m: int) -> list[slice]:
    """Ranges of the rows of an n x m array whose temporaries stay in the cache. There is always one."""
    size = max(2**16 // max(m, 1), 4 * m)
    return [slice(start, start + size) for start in range(0, max(n, 1), size)]


def adjoint(matrix: Array) -> Array:
    """The conjugate transpose of a matrix, or of each matrix in a stack."""
    return matrix.conj().swapaxes(-1, -2)


def gram(vectors: Array, coefficients: Array) -> Array:
    """The sum of coefficients[i] A_i."""
    if vectors.size > 2**15 and np.isrealobj(vectors) and coefficients.min() >= 0:
        scaled = vectors * np.sqrt(coefficients)[:, None]
        result: Array = scaled.T @ scaled  # NumPy sees the symmetry, and does half the work.
    else:
        result = (vectors.T * coefficients) @ vectors.conj()
    return result


def probes(vectors: Array, matrix: Array) -> Array:
    """Tr(A_i matrix) for each i, where `matrix` is Hermitian."""
    result: Array = np.vecdot(vectors, vectors @ matrix.T).real
    return result


def leverages(vectors: Array) -> Array:
    """Tr A_i for each i: the leverage of row i, once the rows are whitened."""
    result: Array = np.vecdot(vectors, vectors).real
    return result


def spectral_norm(matrix: Array) -> float:
    """The operator norm of a Hermitian matrix."""
    return float(np.abs(np.linalg.eigvalsh(matrix)).max(initial=0.0))


def is_positive(matrix: Array) -> bool:
    """Whether floats find a Hermitian matrix positive definite."""
    try:
        np.linalg.cholesky(matrix)
    except np.linalg.LinAlgError:
        return False
    return True
