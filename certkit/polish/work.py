"""Work, the unit of `effort`: a count that depends on the shape of a problem and never on a clock.

One unit is about 25,000 multiply-adds in a matrix-vector product, or one call of a small NumPy function.
"""

import math

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array

# With so few entries, a second search gains little, and compiling it would double a first run.
SMALL = 3000


def real_rank(vectors: Array) -> int:
    """How many real numbers one entry holds."""
    return 2 if np.iscomplexobj(vectors) else 1


def full_dimension(vectors: Array) -> int:
    """The real dimension of the space of Hermitian matrices. The atoms may span far less of it."""
    m = int(vectors.shape[1])
    return m * m if np.iscomplexobj(vectors) else m * (m + 1) // 2


def is_tiny(vectors: Array) -> bool:
    """Whether loading compiled code would take longer than the whole search."""
    return bool(len(vectors) <= 100 and vectors.shape[1] <= 5)


def working_rows(vectors: Array) -> int:
    """How many rows a search handles at once."""
    return min(max(4 * full_dimension(vectors), 4096), 8192)


def budget(vectors: Array, effort: float) -> float:
    """The work for one signing."""
    if not 0 <= effort < math.inf:
        raise InputError(f"The effort must be a finite number that is not negative, not {effort}.")
    return effort * budget_of(0 if is_tiny(vectors) else vectors.size * real_rank(vectors))


def budget_of(size: float) -> float:
    """For so many real entries: linear while they are few, then level, then as their square root.

    It is level again where that would outgrow the walk, until merely reading the rows is what costs.
    """
    return min(max(320.0 * size, 1.25e5), 3e6 * max(1.0, math.sqrt(size / 1.3e5)), 2e7 * max(1.0, size / 6.4e7))


def flip_work(vectors: Array) -> float:
    """One rank-one update of a barrier, and the choice of the next."""
    n, m = vectors.shape
    return float(0.4 + n / 2500 + real_rank(vectors) ** 2 * (n * m / 25_000 + real_rank(vectors) * m * m / 2000))


def spectrum_work(vectors: Array) -> float:
    """Forming a residual, diagonalising it, and testing every row against a function of it."""
    n, m = vectors.shape
    return float(60 + real_rank(vectors) ** 1.5 * (n * m * (m + 40) / 12_000 + m * m * (m + 400) / 6000))


def eigenvalue_work(vectors: Array) -> float:
    """The eigenvalues of one residual in a stack."""
    m = vectors.shape[1]
    return float(1 + real_rank(vectors) ** 1.5 * m * m * (m + 400) / 10_000)
