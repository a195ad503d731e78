"""The rank that `whitening` finds, against NumPy's on small integers."""

from contextlib import nullcontext

import numpy as np
import pytest

from proofs_check.arithmetic import load_backend
from proofs_check.failures import Rejected, Undecided
from proofs_check.limits import Limits
from proofs_check.problem import Problem
from proofs_check.rules.whitening import verify_rank

NO_ELIMINATION = Limits(memory=0)


def dense(rows):
    return Problem(len(rows), [rows.ravel().tolist()], [1] * rows.shape[1], [1] * len(rows), 1)


def sparse(entries, columns, d):
    return Problem(
        len(entries), [entries.ravel().tolist()], [1] * d, [1] * len(entries), 1, "", columns.ravel().tolist()
    )


def assert_rank_is_found(problem, limits):
    rank = np.linalg.matrix_rank([problem.row(label) for label in range(problem.n)])
    verify_rank(load_backend("arb", 64), problem, rank, limits)
    with pytest.raises(Rejected, match=f"span {rank} dimensions"):
        verify_rank(load_backend("arb", 64), problem, rank - 1, limits)


def random_columns(generator, n, count, d):
    return np.sort([generator.choice(d, count, replace=False) for _ in range(n)])


@pytest.mark.parametrize("seed", range(6))
def test_graph_needs_no_elimination(seed):
    generator = np.random.default_rng(seed)
    entries = generator.choice([-2, -1, 1, 3], (13, 1)) * np.array([1, -1])
    assert_rank_is_found(sparse(entries, random_columns(generator, 13, 2, 12), 12), NO_ELIMINATION)


@pytest.mark.parametrize("pattern", [(1,), (1, 1), (1, -1, 1, -1), (0, 0, 1, -1)])
def test_other_sparse_vectors_are_no_graph(pattern):
    columns = random_columns(np.random.default_rng(0), 10, len(pattern), 8)
    assert_rank_is_found(sparse(np.tile(pattern, (10, 1)), columns, 8), Limits())


def test_dense_pairs_are_no_graph():
    assert_rank_is_found(dense(np.array([[1, -1], [2, -2], [-1, 1]])), Limits())
    assert_rank_is_found(dense(np.array([[1, -1, 0, 0], [2, -2, 1, -1], [0, 0, 1, -1]])), Limits())


@pytest.mark.parametrize(("n", "d"), [(3, 4), (4, 4), (700, 4), (258, 260)])
def test_first_and_last_vectors_both_count(n, d):
    rows = np.zeros((n, d), dtype=int)
    rows[0, 0] = rows[-1, -1] = 1
    assert_rank_is_found(dense(rows), Limits())


@pytest.mark.parametrize(("n", "d"), [(3, 9), (9, 3), (2, 9), (4, 4)])
def test_no_elimination_where_the_shape_bounds_the_rank(n, d):
    with pytest.raises(Undecided) if min(n, d) > 3 else nullcontext():
        verify_rank(load_backend("arb", 64), dense(np.ones((n, d), dtype=int)), 3, NO_ELIMINATION)
