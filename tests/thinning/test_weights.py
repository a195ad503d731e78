import networkx as nx
import numpy as np
import pytest

from certkit.core.errors import InputError
from certkit.core.linalg import gram, spectral_norm
from certkit.thinning.weights import polish_weights


def error(vectors, weights):
    return spectral_norm(gram(vectors, weights) - np.eye(vectors.shape[1]))


def sample(n, keep, seed=0):
    return (np.random.default_rng(seed).permutation(n) < keep) * n / keep


@pytest.mark.parametrize("start", [0.0, 1.0])
@pytest.mark.parametrize(("n", "m", "keep"), [(1, 1, 1), (9, 2, 0), (9, 3, 2), (40, 4, 7), (150, 8, 3), (150, 18, 40)])
def test_any_start_is_repaired_and_results_repeat(frame, start, n, m, keep):
    vectors = np.vstack([frame(n, m) / np.sqrt(2)] * 2 + [np.zeros((1, m))])
    weights = polish_weights(vectors, np.full(2 * n + 1, start), keep, effort=0.03, seed=4)
    assert weights.min() >= 0
    assert np.count_nonzero(weights) <= keep
    assert error(vectors, weights) <= (0.99 if keep >= m else 1 + 1e-12)
    assert np.array_equal(weights, polish_weights(vectors, np.full(2 * n + 1, start), keep, effort=0.03, seed=4))
    assert error(vectors, polish_weights(vectors, weights, keep, effort=0.01)) <= error(vectors, weights)


@pytest.mark.parametrize(("n", "m", "keep"), [(30, 1, 1), (30, 3, 30), (80, 3, 9), (3000, 10, 100), (3000, 10, 700)])
def test_as_many_rows_as_dimensions_give_the_identity_exactly(frame, n, m, keep):
    vectors = frame(n, m)
    weights = polish_weights(vectors, sample(n, keep), keep)
    assert np.count_nonzero(weights) <= keep
    assert error(vectors, weights) < 1e-11


@pytest.mark.parametrize(("n", "m", "keep"), [(100, 5, 12), (400, 10, 40), (3000, 20, 100)])
@pytest.mark.slow
def test_half_the_error_of_random_samples(frame, n, m, keep):
    vectors = frame(n, m)
    start = min((sample(n, keep, seed) for seed in range(20)), key=lambda weights: error(vectors, weights))
    weights = polish_weights(vectors, start, keep, effort=1 if n <= 100 else 0.1)
    assert error(vectors, weights) < 0.5 * error(vectors, start)


@pytest.mark.parametrize(("keep", "goal"), [(1008, 0.17), (504, 0.35), (252, 0.55)])
@pytest.mark.slow
def test_sparsifiers_of_the_complete_graph(keep, goal):
    incidence = nx.incidence_matrix(nx.complete_graph(64), oriented=True).toarray().T
    vectors = np.linalg.svd(incidence, full_matrices=False)[0][:, :63]
    weights = polish_weights(vectors, sample(2016, keep), keep, effort=0.1)
    assert np.count_nonzero(weights) <= keep
    assert error(vectors, weights) <= goal


def test_a_negative_size_is_refused(frame):
    with pytest.raises(InputError, match="-1"):
        polish_weights(frame(5, 2), np.ones(5), -1)


def test_a_start_of_negligible_mass_is_scaled_up(frame):
    vectors = 1e-9 * frame(30, 2)
    assert error(vectors, polish_weights(vectors, sample(30, 6), 6)) < 1e-11
