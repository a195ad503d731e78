from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from certkit.core.problem import Problem
from certkit.core.whitening import whiten
from certkit.readers import adapt

ROWS = np.random.default_rng(0).integers(-9, 10, size=(30, 3))
TINY = Fraction(1, 10**400)


@pytest.mark.parametrize(
    ("problem", "rank"),
    [
        (Problem.from_array(ROWS * [1e-150, 1, 1e150]), 3),
        (Problem.from_array(np.column_stack([ROWS, ROWS @ [1, 2, 3]])), 3),
        (Problem.from_array(np.column_stack([ROWS[:, :2] + 1j * ROWS[:, 1:], 1j * ROWS[:, 0] - ROWS[:, 1]])), 2),
        (adapt([[1, 1], [1, 1 + TINY]]).problem, 2),
        (adapt([[1, 0], [0, 1], [1, 1]], weights=[1, TINY, 0]).problem, 2),
        (adapt([[1, 0], [0, 10**500]], weights=[3, 0]).problem, 1),
        (adapt([[2**61 - 1, 0], [0, 1]]).problem, 2),
    ],
)
def test_the_rank_is_exact_and_the_frame_is_parseval(problem, rank):
    frame = whiten(problem)
    assert frame.m == rank
    assert frame.error < 1e-13
    assert np.abs(frame.dense.combine(np.ones(problem.n)) - np.eye(rank)).max() < 1e-13


def test_columns_that_are_collinear_up_to_rounding_are_named():
    rows = np.random.default_rng(1).normal(size=(30, 3))
    frame = whiten(Problem.from_array(np.column_stack([rows, 0.1 * rows[:, 0] + rows[:, 2]])))
    assert (frame.m, frame.near_dependent) == (4, (0, 2, 3))
    assert whiten(Problem.from_array(rows)).near_dependent == ()


def test_the_sparse_shortcut_agrees_with_the_dense_products():
    rng, graph = np.random.default_rng(2), nx.gnp_random_graph(20, 0.8, seed=2)
    nx.set_edge_attributes(graph, {edge: rng.uniform(0.5, 2) for edge in graph.edges}, "weight")
    frame = whiten(adapt(graph).problem)
    rows, factors = np.arange(1, frame.problem.n), rng.uniform(1, 2, frame.problem.n - 1)
    sparse, dense = (atoms.select(rows).scaled(factors) for atoms in (frame.atoms, frame.dense))
    assert sparse.table is not None
    matrix = dense.combine(factors)
    assert sparse.combine(factors) == pytest.approx(matrix, abs=1e-12)
    assert sparse.probe(matrix) == pytest.approx(dense.probe(matrix), abs=1e-12)
