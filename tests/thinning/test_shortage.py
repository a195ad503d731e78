import networkx as nx
import numpy as np
import pytest

import certkit

ROWS = np.random.default_rng(0).normal(size=(200, 70))


@pytest.mark.parametrize(("columns", "proof"), [(6, "walk"), (70, "answer")])
def test_too_few_rows_get_the_best_error_and_a_better_command(columns, proof):
    result = certkit.thin(ROWS[:, :columns], keep=4)
    assert result.verdict and (result.verdict.kept, result.verdict.proof) == (4, proof)
    assert 1 - 1e-6 < result.verdict.error_lower <= result.error == 1
    assert "`certkit assign --shares 4,196`" in result.warnings[0]


def test_an_error_that_too_few_rows_cannot_meet_exits_3(cli):
    np.save("rows.npy", ROWS)
    outcome = cli("thin", "rows.npy", "--keep", 20, "--error", 0.5, "--json")
    assert (outcome.code, outcome.json["verdict"], outcome.json["request_met"]) == (3, "verified", False)


def test_fewer_rows_than_columns_may_still_span():
    rows = np.tile(ROWS[:40, :2], 10)
    result = certkit.thin(rows, keep=5)
    assert result.error < 1e-6 and not any("cannot span" in warning for warning in result.warnings)


def test_too_few_edges_of_a_large_graph():
    graph = nx.disjoint_union(nx.complete_graph(5), nx.cycle_graph(600))
    graph.add_edge(0, 9, weight=0)
    result = certkit.thin(graph, keep=500)
    assert result.verdict and result.verdict.error_lower > 0.999 and result.error == 1
    assert result.graph.number_of_edges() == 500 and any("m = 603 edges" in warning for warning in result.warnings)
    with pytest.raises(certkit.InputError, match="m = 603 edges"):
        certkit.thin(graph, keep=500, blocks=True)
