import numpy as np
import pytest

from certkit.core.errors import InputError
from certkit.core.linalg import gram, spectral_norm
from certkit.polish import polish_parts


def error(vectors, parts, count):
    return max(spectral_norm(gram(vectors, count * (parts == k) - 1.0)) for k in range(count))


@pytest.mark.parametrize("equal_sizes", [False, True])
@pytest.mark.parametrize(
    ("n", "m", "count"), [(2, 1, 2), (7, 2, 3), (30, 3, 29), (30, 8, 30), (61, 7, 2), (130, 6, 5), (150, 6, 70)]
)
def test_sizes_are_repaired_and_results_repeat(frame, equal_sizes, n, m, count):
    vectors, start = frame(n, m), np.zeros(n, int)
    vectors[0], vectors[-1] = 0, vectors[1]
    parts = polish_parts(vectors, start, count, equal_sizes=equal_sizes, effort=0.1, seed=2)
    sizes = np.bincount(parts)
    assert len(sizes) == count
    assert sizes.min() >= 1
    assert not equal_sizes or np.ptp(sizes) <= 1
    assert not start.any()
    assert np.array_equal(parts, polish_parts(vectors, start, count, equal_sizes=equal_sizes, effort=0.1, seed=2))
    again = polish_parts(vectors, parts, count, equal_sizes=equal_sizes, effort=0.02)
    assert error(vectors, again, count) <= error(vectors, parts, count) + 1e-12


@pytest.mark.parametrize("equal_sizes", [False, True])
@pytest.mark.parametrize(("n", "m", "count"), [(90, 4, 5), (400, 8, 3), (400, 8, 7), (600, 4, 30), (6000, 4, 5)])
def test_half_the_error_of_random_partitions(frame, equal_sizes, n, m, count):
    vectors, rng = frame(n, m), np.random.default_rng(1)
    start = min((rng.permutation(n) % count for _ in range(20)), key=lambda parts: error(vectors, parts, count))
    parts = polish_parts(vectors, start, count, equal_sizes=equal_sizes, effort=1 if n < 100 else 0.15)
    assert error(vectors, parts, count) < 0.5 * error(vectors, start, count)


@pytest.mark.parametrize(("count", "m"), [(3, 4), (5, 8)])
def test_each_part_gets_its_own_copy_of_a_basis(frame, count, m):
    vectors = np.tile(frame(m, m), (count, 1)) / np.sqrt(count)
    parts = polish_parts(vectors, np.arange(count * m) % m % count, count, equal_sizes=True)
    assert error(vectors, parts, count) < 1e-12


@pytest.mark.parametrize("count", [0, 6])
def test_impossible_counts_are_refused(frame, count):
    with pytest.raises(InputError, match="5 vectors"):
        polish_parts(frame(5, 2), np.zeros(5, int), count, equal_sizes=False)
