import networkx as nx
import numpy as np
import pytest

import certkit
from certkit.audits import graph as large
from certkit.graphs import claiming
from proofs_check.limits import Limits

GRAPH = nx.disjoint_union(nx.gnm_random_graph(40, 500, seed=0), nx.complete_graph(20))
EDGES = GRAPH.number_of_edges()
RNG = np.random.default_rng(0)


def bounds(result):
    return tuple(map(float, result.certificate["claims"]["error"]["bounds"]))


@pytest.mark.parametrize(
    "answer",
    [
        pytest.param({"kept": 2.0 * (RNG.random(EDGES) < 0.5)}, id="sampled"),
        pytest.param({"kept": RNG.lognormal(0, 3, EDGES)}, id="far off"),
        pytest.param({"kept": 1 + 1e-4 * RNG.random(EDGES)}, id="nearly whole"),
        pytest.param({"kept": np.ones(EDGES)}, id="whole"),
        pytest.param({"kept": np.full(EDGES, 1.25)}, id="scaled"),
        pytest.param({"kept": 1.1 * np.array([0 not in edge for edge in GRAPH.edges])}, id="a vertex lost"),
        pytest.param({"answer": RNG.integers(2, size=EDGES)}, id="halves"),
        pytest.param({"answer": RNG.integers(5, size=EDGES)}, id="fifths"),
        pytest.param({"answer": (RNG.random(EDGES) < 0.3).astype(int), "shares": [7, 3]}, id="shares"),
    ],
)
def test_the_rule_for_a_whole_graph_agrees_with_the_whitening(answer, monkeypatch):
    whitened = certkit.audit(GRAPH, **answer)
    monkeypatch.setattr(large, "_FEW_VERTICES", 0)
    result = certkit.audit(GRAPH, **answer)
    lower, upper = bounds(result)
    assert (result.verdict.verdict, result.certificate["claims"]["proof"]) == ("verified", "graph")
    assert lower <= bounds(whitened)[1]
    assert bounds(whitened)[0] <= upper <= 1.002 * lower


def test_a_graph_beyond_the_dense_limit():
    graph = nx.circulant_graph(Limits.dimension + 1, [1, 7, 50, 343, 1201])
    weights = np.array([1.2 if abs(u - v) in (7, len(graph) - 7) else 1 for u, v in graph.edges])
    waves = 1 - np.cos(2 * np.pi * np.outer([1, 7, 50, 343, 1201], np.arange(1, len(graph))) / len(graph))
    result = certkit.audit(graph, kept=weights)
    lower, upper = bounds(result)
    assert (result.verdict.verdict, result.verdict.chance > 0) == ("verified", True)
    assert lower <= 0.2 * (waves[1] / waves.sum(axis=0)).max() <= upper <= 1.011 * lower


def test_what_the_test_cannot_decide_gets_the_plain_bound_and_a_warning(monkeypatch):
    monkeypatch.setattr(claiming, "_REHEARSAL", Limits(iterations=20))
    graph = nx.circulant_graph(Limits.dimension + 1, [1, 2])
    result = certkit.audit(graph, kept=1 + 0.5 * (np.arange(graph.number_of_edges()) % 50 == 0))
    assert (result.verdict.verdict, result.error, 0.2 < bounds(result)[0] < 0.4) == ("verified", 0.5, True)
    assert any("cannot decide" in warning for warning in result.warnings)


@pytest.mark.parametrize("form", [np.asarray, np.triu])
def test_a_matrix_that_sparsify_gave_back_is_audited_with_no_flag(form):
    matrix = form(nx.to_numpy_array(nx.complete_graph(12)))
    result = certkit.sparsify(matrix, keep=40, effort=0)
    assert result.verdict.error_lower <= certkit.audit(matrix, kept=result.graph).error <= result.error
