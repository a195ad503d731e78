import itertools
import subprocess
import sys

import numpy as np
import pytest

from certkit.core.errors import InputError
from certkit.core.linalg import gram, leverages, spectral_norm
from certkit.polish import polish_signs
from certkit.polish.task import Task


def norm(vectors, signs, offset=0):
    return spectral_norm(offset + gram(vectors, signs))


def coins(n, seed=0):
    return np.random.default_rng(seed).choice([-1, 1], n)


@pytest.mark.parametrize("counts", [None, range(2, 4), range(5, 6), range(8, 30)])
@pytest.mark.parametrize(("n", "m", "bias"), [(10, 1, 0), (11, 3, 0), (10, 3, 0.3), (10, 7, 0), (9, 6, -0.2)])
def test_small_problems_match_brute_force(frame, counts, n, m, bias):
    vectors = frame(n, m, seed=n + m)
    offset = bias * (np.eye(m) + gram(frame(m, m), np.linspace(-1, 1, m)))
    allowed = [s for s in map(np.array, itertools.product([-1, 1], repeat=n)) if not counts or (s > 0).sum() in counts]
    signs = polish_signs(vectors, np.ones(n), offset=offset, plus_counts=counts)
    assert any(np.array_equal(signs, s) for s in allowed)
    assert norm(vectors, signs, offset) == pytest.approx(min(norm(vectors, s, offset) for s in allowed), abs=1e-12)


def test_a_planted_optimum_among_twenty_rows_is_found(frame):
    vectors, planted = frame(20, 6), coins(20, seed=3)
    assert np.array_equal(polish_signs(vectors, np.ones(20), offset=-gram(vectors, planted)), planted)


@pytest.mark.parametrize(("copies", "m"), [(2, 10), (8, 4), (4, 12)])
def test_copies_of_a_basis_cancel(frame, copies, m):
    vectors = np.tile(frame(m, m), (copies, 1)) / np.sqrt(copies)
    assert norm(vectors, polish_signs(vectors, np.ones(copies * m), effort=0.5)) < 1e-12


@pytest.mark.parametrize(("n", "m"), [(60, 4), (90, 12), (300, 6)])
def test_far_better_than_random_signs_and_repeatable(frame, n, m):
    vectors, start = frame(n, m), coins(n)
    signs = polish_signs(vectors, start, effort=0.2, seed=5)
    assert signs.dtype == np.int64
    assert set(signs) == {-1, 1}
    assert norm(vectors, signs) < 0.7 * min(norm(vectors, coins(n, seed)) for seed in range(200))
    assert np.array_equal(signs, polish_signs(vectors, start, effort=0.2, seed=5))
    assert np.array_equal(start, coins(n))
    assert norm(vectors, polish_signs(vectors, signs, effort=0.01)) <= norm(vectors, signs)


@pytest.mark.parametrize(("n", "m"), [(80, 3), (400, 10), (5000, 8)])
def test_a_biased_split_meets_its_count_and_its_share(frame, n, m):
    vectors, offset = frame(n, m), 0.6 * np.eye(m)
    signs = polish_signs(vectors, np.ones(n), offset=offset, plus_counts=range(n // 5, n // 5 + 1), effort=0.1)
    assert (signs > 0).sum() == n // 5
    assert norm(vectors, signs, offset) < 3 * np.median(leverages(vectors))


@pytest.mark.parametrize(("n", "m", "gain"), [(100, 1, 1e-6), (100, 2, 2e-2), (2000, 3, 2e-2)])
def test_differencing_goes_far_below_one_atom(frame, n, m, gain):
    vectors = frame(n, m)
    assert norm(vectors, polish_signs(vectors, coins(n), effort=min(1, 500 / n))) < gain * m / n


@pytest.mark.parametrize("n", [1, 15, 40, 200])
@pytest.mark.parametrize("nonzero", [0, 1, 7])
def test_zero_rows(frame, n, nonzero):
    vectors = 0 * frame(max(n, 3), 3)[:n]
    vectors[:nonzero] = frame(7, 3)[: min(nonzero, n)]
    signs = polish_signs(vectors, np.ones(n), plus_counts=range(n // 2, n // 2 + 1), effort=0.2)
    rest = vectors[: max(nonzero, 1)]
    assert (signs > 0).sum() == n // 2
    assert norm(vectors, signs) == pytest.approx(norm(rest, polish_signs(rest, np.ones(len(rest)))))


@pytest.mark.parametrize("counts", [range(0), range(6, 9), range(0, 5, 2)])
def test_impossible_counts_are_refused(frame, counts):
    with pytest.raises(InputError, match="plus signs"):
        polish_signs(frame(5, 2), np.ones(5), plus_counts=counts)


@pytest.mark.parametrize("effort", [-1, np.inf, np.nan])
def test_impossible_efforts_are_refused(frame, effort):
    with pytest.raises(InputError, match="effort"):
        polish_signs(frame(5, 2), np.ones(5), effort=effort)


def test_tiny_problems_do_not_load_numba():
    script = """
import sys, numpy as np
from certkit.polish import polish_signs
from certkit.thinning.weights import polish_weights
vectors = np.linalg.qr(np.random.default_rng(0).normal(size=(100, 5)))[0]
polish_signs(vectors, np.ones(100))
polish_weights(vectors, np.ones(100), 9)
print("numba" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"


def test_a_large_task_updates_its_residual_correctly(frame):
    vectors, signs = frame(3000, 24), coins(3000).astype(float)
    task = Task(vectors, np.eye(24, dtype=vectors.dtype), 0, 3000)
    for flipped in (0, 5, 0, 700, 2000, 1):
        signs[:flipped] *= -1
        assert np.allclose(task.residual(signs), np.eye(24) + gram(vectors, signs), rtol=0, atol=1e-13)


def test_little_work_still_gains_in_a_high_dimension(frame):
    vectors, start = frame(600, 64), coins(600)
    assert norm(vectors, polish_signs(vectors, start, effort=0.02)) < 0.8 * norm(vectors, start)
