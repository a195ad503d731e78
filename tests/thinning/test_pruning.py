from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from certkit.core.problem import Problem
from certkit.core.whitening import whiten
from certkit.thinning.levelling import HIGHEST, Level, search_level
from certkit.thinning.pruning import Edges, prune

ENDS = np.array([*nx.barbell_graph(16, 0).edges, *((u + 32, v + 32) for u, v in nx.complete_graph(12).edges)])
RNG = np.random.default_rng(0)
POWERS = {
    "equal": np.zeros(len(ENDS), dtype=int),
    "spread": RNG.integers(-4, 4, len(ENDS)),
    "beyond floats": RNG.integers(-1500, 1500, len(ENDS)),
    "faint bridge": np.where((ENDS == [15, 16]).all(axis=1), -200, 0),
}


def error_of(powers, weights):
    problem = Problem.from_edges(ENDS, 44, tuple(Fraction(2) ** power for power in powers.tolist()))
    return np.abs(np.linalg.eigvalsh(whiten(problem).dense.combine(weights - 1))).max()


@pytest.mark.parametrize("name", POWERS)
@pytest.mark.parametrize(("error", "most"), [(0.2, 250), (0.6, 130)])
def test_the_error_holds_whatever_the_weights(name, error, most):
    weights = prune(Edges(ENDS, POWERS[name].astype(float)), None, error, 40, False, 0)
    assert error_of(POWERS[name], weights) < error and weights.min() == 0 and np.count_nonzero(weights) <= most


def test_a_start_outside_the_barrier_is_brought_inside():
    edges = Edges(ENDS, np.zeros(len(ENDS)))
    loose = prune(edges, None, 0.9, 20, False, 0)
    assert error_of(POWERS["equal"], prune(edges, loose, 0.3, 20, False, 0)) < 0.3 < error_of(POWERS["equal"], loose)


def test_edges_of_no_weight_go_and_a_tiny_error_leaves_the_rest():
    logarithms = np.r_[-np.inf, np.zeros(len(ENDS) - 1)]
    assert prune(Edges(ENDS, logarithms), None, 1e-6, 20, False, 0).tolist() == [0] + [1] * (len(ENDS) - 1)
    assert not prune(Edges(ENDS, np.full(len(ENDS), -np.inf)), None, 0.5, 20, False, 0).any()


@pytest.mark.parametrize("first", [0.01, 0.4, 0.95])
@pytest.mark.parametrize("keep", [600, 1000, 5000, 9900])
def test_the_level_is_the_least_that_keeps_few_enough(first, keep):
    def level(error, _=None):
        return Level(error, [np.arange(10_000) < 10_000 / (1 + 15 * error**2)])

    found = search_level(level(first), level, keep, 10, 8)
    assert keep - 10 <= found.kept <= keep if keep > 650 else (found.error, found.kept) == (HIGHEST, 650)
