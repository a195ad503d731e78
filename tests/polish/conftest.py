import numpy as np
import pytest


@pytest.fixture(params=[float, complex])
def frame(request):
    """Makes Parseval frames, real in one run of a test and complex in another."""

    def make(n, m, seed=0):
        rng = np.random.default_rng(seed)
        rows = rng.normal(size=(n, m)) + (1j * rng.normal(size=(n, m)) if request.param is complex else 0)
        return np.linalg.qr(rows)[0]

    return make
