import numpy as np
import pytest

from certkit.certificate.storage import serialise
from certkit.core.problem import Problem
from certkit.core.whitening import whiten
from proofs_check.checker import Settings, check_certificate
from proofs_check.limits import Limits
from proofs_check.loading import decode
from proofs_check.parsing import parse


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
def whitened():
    return lambda vectors: whiten(Problem.from_array(vectors))


@pytest.fixture(scope="session")
def check():
    """The checker's verdict on a certificate, by way of its bytes."""

    def verdict(document, **settings):
        return check_certificate(parse(decode(serialise(document), Limits()), Limits()), Settings(**settings))

    return verdict
