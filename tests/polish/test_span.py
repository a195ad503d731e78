import numpy as np
import pytest

import certkit
from certkit.core.linalg import gram, leverages, spectral_norm
from certkit.polish import polish_signs
from certkit.polish.flat import flat_atoms
from certkit.polish.span import find_span
from certkit.thinning.weights import polish_weights
from tests.benchmarks import rivals, tabu

POINTS = np.random.default_rng(0).uniform(-1, 1, 500)
LEVELS = np.minimum(np.arange(500), 29)
FEATURES = {
    "polynomial": (np.vander(POINTS, 12), 23),
    "Fourier": (np.exp(1j * np.pi * np.outer(POINTS, np.arange(15))), 29),
    "one-hot with rare levels": (np.eye(30)[LEVELS], 30),
    "a slope for each level": (np.hstack([np.eye(10)[np.arange(500) % 10], POINTS[:, None]]), 21),
    "parallel edges": (np.tile(np.diff(np.eye(20), axis=0), (9, 1))[:, 1:], 19),
    "Gaussian": (np.random.default_rng(0).normal(size=(500, 9)), 45),
}


def whitened(name):
    return np.linalg.qr(FEATURES[name][0])[0]


@pytest.mark.parametrize("name", FEATURES)
def test_the_span_has_its_known_dimension_and_loses_nothing(name):
    vectors = whitened(name)
    span = find_span(vectors)
    assert span.dimension == FEATURES[name][1]
    assert np.allclose(span.widen(span.atoms), flat_atoms(vectors), atol=1e-9)


@pytest.mark.parametrize("name", ["polynomial", "Fourier"])
@pytest.mark.slow
def test_a_small_span_is_used_for_signs_parts_and_weights(name):
    vectors, dimension = whitened(name), FEATURES[name][1]
    rival = tabu.frobenius(vectors, rivals.greedy_signs(vectors), flips=10_000, finalists=200)
    assert spectral_norm(gram(vectors, polish_signs(vectors, np.ones(500), effort=0.2))) < rival
    parts = certkit.partition(FEATURES[name][0], 3, effort=0.2, proof="answer", check="none").assignment
    assert max(spectral_norm(gram(vectors, (parts == k) - 1 / 3)) for k in range(3)) < leverages(vectors).mean()
    weights = polish_weights(vectors, np.ones(500), dimension, effort=0.01)
    assert spectral_norm(gram(vectors, weights - 1)) < 1e-10
