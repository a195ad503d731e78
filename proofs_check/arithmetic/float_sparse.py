"""Sparse symmetric matrices of float64 balls, over SciPy's products. docs/floats.md proves each radius."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from proofs_check.arithmetic.float_balls import UNIT, Balls, Exact, Matrix, floats, in_range, spread, up


class Gram:
    """All matrices within `radius` of `middle`, whose entries' absolute values have a norm of `size` at most."""

    def __init__(self, terms: Sequence[Sequence[Exact]], coefficients: Balls, width: int) -> None:
        labels, places, exact = (np.concatenate([part.values for part in field]) for field in zip(*terms, strict=True))
        entries, count = Balls(floats(exact)).middle, len(coefficients.middle)
        lengths, crowd = np.bincount(labels, minlength=count), np.bincount(places).max()

        def norm(factors: Any) -> Any:
            return up(np.bincount(places, (factors * lengths)[labels] * entries * entries).max())

        self.radius = norm(coefficients.radius + (2 * crowd + 3) * UNIT * coefficients.size)
        self.size = in_range(up(norm(coefficients.size) + self.radius), entries)
        left = csr_array((entries, (places, labels)), shape=(width, count))
        right = csr_array((entries * coefficients.middle[labels], (labels, places)), shape=(count, width))
        self.middle = left @ right
        self.length = np.diff(self.middle.indptr).max()

    def __mul__(self, other: Matrix) -> Matrix:
        return Matrix(self.middle @ other.middle, spread(self.size, self.radius, other.size, other.radius, self.length))
