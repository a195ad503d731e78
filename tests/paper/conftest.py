from fractions import Fraction

import numpy as np
import pytest

from proofs_check.frame import Frame


@pytest.fixture(scope="session")
def reference():
    """Two Parseval frames of six vectors in dimension 2."""
    return {
        "real": np.array([(1, 1), (1, -1), (2, 0), (0, 2), (1, 1), (1, -1)]) / np.sqrt(8),
        "complex": np.array([(2, 0), (0, 2), (1, 1j), (1, -1j), (1, 1), (1, -1)]) / np.sqrt(8),
    }


@pytest.fixture(scope="session")
def parseval():
    def make(n, m, field="real", seed=0):
        real, imag = np.random.default_rng(seed).standard_normal((2, n, m))
        return np.linalg.qr(real + 1j * imag if field == "complex" else real)[0]

    return make


@pytest.fixture(scope="session")
def exact_frame():
    """The frame of some float vectors, rounded to 60 binary places."""

    def make(vectors):
        parts = np.hstack([vectors.real, vectors.imag]) if np.iscomplexobj(vectors) else vectors
        rows, unit = [[round(entry * 2**60) for entry in row] for row in parts.tolist()], Fraction(1, 4**60)
        return Frame(rows, [1] * len(rows), unit, [unit * sum(entry * entry for entry in row) for row in rows])

    return make
