import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import certkit
from certkit.graphs import claiming, measuring
from proofs_check.limits import Limits

RANDOM = nx.gnm_random_graph(60, 600, seed=0)


def weighted(graph, weights):
    graph = graph.copy()
    nx.set_edge_attributes(graph, dict(zip(graph.edges, map(float, weights), strict=True)), "weight")
    return graph


def spread(graph, orders):
    return weighted(graph, 10 ** np.random.default_rng(0).uniform(-orders, 0, graph.number_of_edges()))


def bridged(weight):
    graph = nx.barbell_graph(15, 0)
    return weighted(graph, [weight if edge == (14, 15) else 1 for edge in graph.edges])


def pieces():
    return nx.disjoint_union_all([nx.complete_graph(20), nx.path_graph(4), nx.empty_graph(2), RANDOM])


def bounds(result):
    return tuple(map(float, result.certificate["claims"]["error"]["bounds"]))


@pytest.mark.parametrize(
    ("graph", "keep", "most"),
    [
        pytest.param(RANDOM, 300, 0.45, id="random"),
        pytest.param(nx.complete_graph(3), 2, 0.501, id="triangle"),
        pytest.param(nx.cycle_graph(12), 11, 0.9, id="cycle"),
        pytest.param(RANDOM, 59, 0.99999, id="down to a tree"),
        pytest.param(RANDOM, 599, 0.06, id="all but one"),
        pytest.param(pieces(), 400, 0.45, id="disconnected"),
        pytest.param(nx.complete_bipartite_graph(4, 80), 200, 0.55, id="hubs"),
        pytest.param(nx.lollipop_graph(20, 30), 130, 0.4, id="tail"),
        pytest.param(spread(RANDOM, 12), 180, 0.1, id="twelve orders"),
        *(pytest.param(bridged(w), 110, 0.45, id=f"bridge of {w}") for w in (1, 1e-12, 1e-40, 1e12, 0)),
    ],
)
def test_the_bounds_hold_the_true_error_closely(graph, keep, most, true_error):
    result = certkit.sparsify(graph, keep=keep, effort=0.15)
    (lower, upper), thinned = bounds(result), result.graph
    assert (result.verdict.verdict, thinned.number_of_edges(), set(thinned)) == ("verified", keep, set(graph))
    assert lower <= true_error(graph, thinned) <= upper <= min(1.002 * lower, most)


def test_the_random_test_proves_a_larger_graph():
    graph = nx.gnm_random_graph(1100, 8000, seed=0)
    result = certkit.sparsify(graph, keep=0.7, effort=0)
    lower, upper = bounds(result)
    assert result.verdict.verdict == "verified"
    assert 0 < result.verdict.chance < 1e-18
    assert lower < upper < 1.011 * lower < 0.6


@pytest.mark.parametrize(
    ("graph", "asked"),
    [
        (nx.complete_graph(2), {"keep": 1}),
        (nx.random_labeled_tree(20, seed=0), {"error": 0.5}),
        (nx.complete_graph(3), {"error": 0.1}),
        (RANDOM, {"keep": 10**6}),
        (spread(RANDOM, 30), {"error": 1e-12}),
    ],
)
def test_a_graph_that_need_not_or_cannot_be_thinned_stays_as_it_is(graph, asked):
    result = certkit.sparsify(graph, effort=0, **asked)
    assert (result.verdict.verdict, result.error, set(result.weights)) == ("verified", 0, {1})


def test_too_few_edges_are_refused_with_the_least_count():
    with pytest.raises(certkit.InputError, match="need 81 edges at the least, not 80"):
        certkit.sparsify(pieces(), keep=80)


def test_an_error_is_met_with_little_to_spare():
    assert 0.36 < certkit.sparsify(RANDOM, error=0.4, effort=0.15).error <= 0.4


def test_a_count_and_an_error_together():
    met, missed = (certkit.sparsify(RANDOM, keep=keep, error=0.5, effort=0) for keep in (500, 100))
    assert (met.error <= 0.5, met.verdict.kept < 350, met.warnings) == (True, True, ())
    assert (missed.verdict.kept, missed.error > 0.5) == (100, True)
    assert any("NOT met" in warning for warning in missed.warnings)


def test_more_effort_buys_a_lower_error():
    drawn, annealed = (certkit.sparsify(RANDOM, keep=240, effort=effort).error for effort in (0, 0.5))
    assert annealed < 0.85 * drawn


@pytest.mark.slow
def test_small_communities_are_annealed_alone_at_a_higher_effort():
    graph = nx.ring_of_cliques(6, 24)
    whole, apart = (certkit.sparsify(graph, keep=600, effort=effort) for effort in (1.9, 2))
    assert apart.verdict.kept <= 600
    assert bounds(apart)[0] < apart.error < 0.98 * whole.error


@pytest.mark.parametrize("kind", [sparse.csr_array, sparse.coo_matrix, np.array])
def test_a_matrix_comes_back_as_it_came(kind, true_error):
    result = certkit.sparsify(kind(nx.to_numpy_array(RANDOM)), keep=300, effort=0)
    assert type(result.graph) is type(kind(np.eye(2)))
    assert true_error(RANDOM, nx.Graph(result.graph)) == pytest.approx(result.error, rel=0.002)


def test_parallel_edges_count_together(true_error):
    graph = nx.MultiGraph([*RANDOM.edges, *list(RANDOM.edges)[::2]])
    result = certkit.sparsify(graph, keep=300, effort=0)
    whole, thinned = (nx.Graph(nx.to_numpy_array(one, nodelist=range(60))) for one in (graph, result.graph))
    assert true_error(whole, thinned) == pytest.approx(result.error, rel=0.002)


def test_a_measure_that_stops_short_is_caught_and_taken_further(monkeypatch, true_error):
    def hasty(solver, factors, tolerance, start, seed):
        with monkeypatch.context() as patch:
            patch.setattr(measuring, "_MOST_ITERATIONS", 1500 if seed else 1)
            return measuring.measure(solver, factors, tolerance, None, seed)

    monkeypatch.setattr(claiming, "measure", hasty)
    for graph in (RANDOM, spread(RANDOM, 6)):
        result = certkit.sparsify(graph, keep=300, effort=0)
        assert true_error(graph, result.graph) == pytest.approx(result.error, rel=0.002)


@pytest.mark.slow
def test_blocks_take_over_where_the_test_cannot_decide(monkeypatch):
    monkeypatch.setattr(claiming, "_REHEARSAL", Limits(iterations=200))
    result = certkit.sparsify(nx.barbell_graph(20, 1200), keep=1400, effort=0.1)
    assert (result.verdict.verdict, result.certificate["claims"]["proof"]) == ("verified", "blocks")
    assert any("cannot decide" in warning and "block by block" in warning for warning in result.warnings)
    assert result.verdict.kept <= 1400
    assert nx.is_connected(result.graph)


@pytest.mark.slow
def test_blocks_take_over_where_floats_cannot_hold_the_weights(true_error):
    cliques = nx.barbell_graph(12, 8)
    graph = weighted(cliques, [1e-4 ** (u - 10) if 11 <= u < 20 else 1 for u, _ in cliques.edges])
    result = certkit.sparsify(graph, keep=90, effort=0.1)
    assert any("too many orders" in warning for warning in result.warnings)
    assert true_error(graph, result.graph) <= result.error < 0.5


def test_the_command_writes_the_same_bytes_for_the_same_seed(cli, tmp_path, true_error):
    nx.write_edgelist(RANDOM, tmp_path / "pairs.txt", data=False)
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        options = ("--keep", "50%", "--effort", 0.1, "--seed", seed, "--split", f"{name}.edgelist")
        outcome = cli("sparsify", "pairs.txt", *options, "-o", f"{name}.json", "--json")
        assert (outcome.code, outcome.json["kept"], outcome.json["request_met"]) == (0, 300, True)
    for suffix in ("json", "edgelist"):
        first, again, other = ((tmp_path / f"{name}.{suffix}").read_bytes() for name in "abc")
        assert first == again != other
    thinned = nx.read_weighted_edgelist(tmp_path / "c.edgelist", nodetype=int)
    assert true_error(RANDOM, thinned) == pytest.approx(outcome.json["error"], rel=0.002)
    assert cli("check", "a.json", "--input", "pairs.txt").code == 0


def test_the_command_refuses_what_is_no_graph(cli, stored):
    outcome = cli("sparsify", stored / "inputs" / "frame.csv", "--as", "vectors", "--keep", 10)
    assert (outcome.code, "use thin" in outcome.err) == (2, True)
