from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from certkit.graphs.drawing import chosen, sample
from certkit.graphs.graph import Graph
from certkit.graphs.importance import chances_of, sketch
from certkit.graphs.solving import Solver


def test_leverages_are_near_the_true_ones(problem_of):
    graph = Graph.of(problem_of(nx.connected_caveman_graph(5, 20).edges))
    inverse, (one, other) = np.linalg.pinv(graph.matrix(np.ones(len(graph))).toarray()), graph.ends.T
    true = inverse[one, one] + inverse[other, other] - 2 * inverse[one, other]
    ratios = sketch(Solver(graph), np.random.default_rng(0))[0] / true
    assert 0.5 < ratios.min() < ratios.max() < 2
    assert np.median(np.abs(ratios - 1)) < 0.05  # Sixteen plain probes would give 0.24.


@pytest.mark.parametrize("keep", [1, 10, 99])
def test_chances_add_up_to_the_count(keep):
    importance = np.random.default_rng(0).lognormal(0, 5, 100)
    chances = chances_of(importance, keep)
    assert (chances.sum(), chances.max() <= 1) == (pytest.approx(keep), True)
    assert np.ptp(np.log(chances / importance)[chances < 1]) < 1e-9


def test_a_draw_has_the_count_and_the_degrees(problem_of):
    graph = Graph.of(problem_of(nx.gnm_random_graph(200, 4000, seed=0).edges))
    factors = sample(graph, chances_of(graph.shares().sum(axis=1), 1500), 1500, np.random.default_rng(0))
    assert np.count_nonzero(factors) == 1500
    assert graph.at_vertices(factors) == pytest.approx(graph.degrees, rel=1e-3)


def test_a_choice_keeps_a_bridge_of_the_lowest_priority_also_among_parallel_edges(problem_of):
    graph = Graph.of(problem_of([*nx.barbell_graph(5, 0).edges] * 2))
    is_bridge = graph.columns[graph.ends].sum(axis=1) == 9
    kept = chosen(graph, 1.0 - is_bridge, 9)
    assert (kept.sum(), kept[is_bridge].sum(), graph.components(kept).max()) == (9, 1, 0)


@pytest.mark.parametrize(
    ("graph", "mixes"),
    [(nx.random_regular_graph(20, 200, seed=0), True), (nx.barbell_graph(30, 0), False), (nx.cycle_graph(50), False)],
)
def test_only_an_expander_is_solved_by_its_degrees(graph, mixes, problem_of):
    assert Solver(Graph.of(problem_of(graph.edges))).mixes is mixes


def test_only_wide_gaps_between_the_weights_that_connect_are_narrowed(problem_of):
    weights = [1, Fraction(1, 10**3), Fraction(1, 10**12), Fraction(1, 10**40), Fraction(1, 10**400), 0]
    graph = Graph.of(problem_of([(0, 1), (1, 2), (0, 2), (2, 3), (1, 3), (3, 4)], weights))
    assert (graph.vertices, graph.spread) == (4, pytest.approx(1e10))
    assert np.log10(graph.weights[np.argsort(graph.labels)]) == pytest.approx([0, -3, -12, -10, -28])
