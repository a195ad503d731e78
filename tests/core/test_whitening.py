from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from certkit.core.integers import exact_product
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


def true_error(frame):
    """The Frobenius norm of T G T* - I, from exact integers."""
    problem = frame.problem.exact()
    rows, transform = problem.real, frame.real.astype(object)
    if problem.imag is not None:
        imag = frame.imag.astype(object)
        rows = np.block([[rows, problem.imag], [-problem.imag, rows]])
        transform = np.block([[transform, -imag], [imag, transform]])
    fold = len(rows) // problem.n
    weighted = rows * np.array(problem.weight_numerators * fold, dtype=object)[:, None]
    whitened = exact_product(exact_product(transform, exact_product(weighted.T, rows)), transform.T)
    excess = whitened * Fraction(4) ** frame.exponent / problem.weight_denominator - np.eye(len(whitened), dtype=int)
    return np.linalg.norm(excess.astype(float)) / fold**0.5


def weighted_graph(spread):
    rng = np.random.default_rng(3)
    ends = np.array(nx.disjoint_union(nx.gnm_random_graph(70, 400, seed=1), nx.path_graph(4)).edges)
    weights = [Fraction(10) ** int(power) for power in rng.integers(-spread, spread + 1, len(ends))]
    return Problem.from_edges(np.sort(ends), 75, (*weights[:-1], Fraction(0)))


def large_problems():
    rng = np.random.default_rng(4)
    tall, broad = rng.normal(size=(9000, 8)), rng.normal(size=(150, 66))
    one_hot = np.eye(5, dtype=np.int8)[rng.integers(5, size=9000)]
    turned = broad + 1j * rng.normal(size=broad.shape)
    return {
        "tall": (Problem.from_array(tall), 8),
        "far from the origin": (Problem.from_array(tall + 1e6), 8),
        "collinear up to rounding": (Problem.from_array(np.column_stack([tall, tall @ rng.normal(size=8)])), 9),
        "one-hot": (Problem.from_array(np.column_stack([np.ones(9000), one_hot, tall[:, :3], tall[:, 0]])), 8),
        "weighted": (Problem.from_array(tall, map(Fraction, rng.exponential(size=9000) ** 9)), 8),
        "full words": (Problem.from_array(rng.integers(-(2**63), 2**63, size=(9000, 8))[:, [*range(8), 2]]), 8),
        "column scales": (Problem.from_array(broad * np.logspace(-140, 140, 66)), 66),
        "complex": (Problem.from_array(turned), 66),
        "complex, dependent": (Problem.from_array(np.column_stack([1j * turned[:, 0], turned])), 66),
        "wide": (Problem.from_array(broad.T), 66),
        "wide, repeated": (Problem.from_array(broad.T[[0, 1, 2, 1, 3]]), 4),
        "wide, complex": (Problem.from_array(turned.T[[0, 1, 1]] * [[1], [1], [1j]]), 2),
        "graph": (weighted_graph(0), 71),
        "graph with steep weights": (weighted_graph(40), 71),
    }


LARGE = large_problems()


@pytest.mark.parametrize("name", LARGE)
def test_the_stated_error_bounds_the_true_one(name):
    problem, rank = LARGE[name]
    frame = whiten(problem)
    assert frame.m == rank
    assert true_error(frame) <= frame.error < 2e-10
    assert np.linalg.norm(frame.dense.combine(np.ones(problem.n)) - np.eye(rank)) < frame.error + 1e-13


@pytest.mark.parametrize("seed", range(12))
def test_the_stated_error_of_a_small_problem_is_tight_and_true(seed):
    rng = np.random.default_rng(seed)
    rows = rng.normal(size=(20, 1 + seed % 5)) + 10.0**seed + (1j * rng.normal(size=(20, 1)) if seed % 2 else 0)
    frame = whiten(Problem.from_array(rows, [Fraction(int(k), 7) for k in rng.integers(0, 99, 20)]))
    assert true_error(frame) <= frame.error < 3e-14


def test_a_well_conditioned_array_never_becomes_python_integers(monkeypatch):
    for module in ("integers", "rank", "whitening"):
        monkeypatch.setattr(f"certkit.core.{module}.python_integers", None)
    for name in ("tall", "graph"):
        frame = whiten(LARGE[name][0])
        assert frame.real.dtype == np.int64
    assert not np.triu(whiten(LARGE["tall"][0]).real, 1).any()


def test_rounding_errors_that_all_point_one_way_are_refined_away():
    frame = whiten(Problem.from_array(np.vstack([np.eye(250, dtype=int), np.full((1, 250), 3)])))
    assert frame.m == 250 and frame.error < 2e-10
