import networkx as nx
import numpy as np
import pytest

import certkit
from certkit.core.linalg import gram, spectral_norm
from certkit.polish import polish_parts


def error(vectors, parts, count):
    return max(spectral_norm(gram(vectors, count * (parts == k) - 1.0)) for k in range(count))


@pytest.mark.parametrize("equal_sizes", [False, True])
@pytest.mark.parametrize(("n", "m", "count"), [(7, 2, 3), (30, 3, 29), (130, 6, 5), (150, 6, 70)])
def test_sizes_are_kept_and_results_repeat(frame, equal_sizes, n, m, count):
    vectors, start = frame(n, m), np.arange(n) % count
    vectors[:2], vectors[-1] = 0, vectors[2]
    parts = polish_parts(vectors, start, count, equal_sizes=equal_sizes, effort=0.05, seed=2)
    sizes = np.bincount(parts, minlength=count)
    assert sizes.min() >= 1 and (not equal_sizes or np.ptp(sizes) <= 1)
    assert np.array_equal(start, np.arange(n) % count)
    assert np.array_equal(parts, polish_parts(vectors, start, count, equal_sizes=equal_sizes, effort=0.05, seed=2))
    assert error(vectors, parts, count) <= error(vectors, start, count) + 1e-12


@pytest.mark.parametrize("equal_sizes", [False, True])
@pytest.mark.parametrize(("n", "m", "count"), [(90, 4, 5), (400, 8, 3), (300, 4, 20), (6000, 4, 3)])
@pytest.mark.slow
def test_half_the_error_of_random_partitions(frame, equal_sizes, n, m, count):
    vectors, rng = frame(n, m), np.random.default_rng(1)
    found = certkit.partition(vectors, count, equal_sizes=equal_sizes, effort=0.1, proof="answer", check="none")
    assert found.error < 0.5 * min(error(vectors, rng.permutation(n) % count, count) for _ in range(20))
    assert not equal_sizes or np.ptp(np.bincount(found.assignment)) <= 1


def test_a_graph_is_split_on_its_spectrum():
    """The Frobenius norm sees only the degrees, and leaves an error of 0.5."""
    assert certkit.partition(nx.complete_graph(24), 3, effort=0.1, proof="answer").error < 0.45


@pytest.mark.parametrize(("count", "m"), [(3, 4), (5, 8)])
def test_each_part_gets_its_own_copy_of_a_basis(frame, count, m):
    vectors = np.tile(frame(m, m), (count, 1)) / np.sqrt(count)
    parts = polish_parts(vectors, np.random.default_rng(0).permutation(count * m) % count, count, equal_sizes=True)
    assert error(vectors, parts, count) < 1e-12
