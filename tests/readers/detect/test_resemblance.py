"""Vectors that look like a graph, and graphs that look like something else."""

import networkx as nx
import numpy as np
import pytest

from certkit.readers import ReadOptions, adapt

GRAPH = nx.petersen_graph()
ADJACENCY = nx.to_numpy_array(GRAPH) * 1.5
ENDS = np.array(GRAPH.edges)
NOISE = 1e-13 * np.triu(ADJACENCY)
AS_GRAPH = ReadOptions(kind="graph")


@pytest.mark.parametrize(
    ("array", "expected"),
    [
        (np.exp(-ADJACENCY), "similarities"),
        (ADJACENCY + np.diag([1] + [0] * 9), "weights"),
        (ADJACENCY + NOISE, "weights"),
        (np.triu(ADJACENCY), "weights"),
        (np.eye(10) - ADJACENCY / 9, "Laplacian"),
        (ENDS, "list of edges"),
        (ENDS.T, "list of edges"),
        (np.c_[ENDS, np.linspace(1, 2, 15)], "list of edges"),
    ],
)
@pytest.mark.parametrize("form", [np.asarray, np.ndarray.tolist])
def test_a_likeness_to_a_graph_is_pointed_out(array, expected, form):
    (warning,) = adapt(form(array)).warnings
    assert expected in warning and "--as graph" in warning
    assert adapt(form(array), ReadOptions(kind="vectors")).warnings == ()


@pytest.mark.parametrize("array", [np.eye(5), np.random.default_rng(0).random((6, 6)), ENDS - 0.5, np.zeros((4, 4))])
def test_other_vectors_get_no_warning(array):
    assert adapt(array).warnings == ()


@pytest.mark.parametrize("form", [np.asarray, np.ndarray.tolist])
def test_an_edge_in_each_column(edges, form):
    assert edges(adapt(form(ENDS.T), AS_GRAPH)) == edges(adapt(GRAPH))
    assert set(edges(adapt(form(np.r_[ENDS.T, np.full((1, 15), 2.5)]), AS_GRAPH)).values()) == {2.5}


@pytest.mark.parametrize("matrix", [ADJACENCY, np.diag(ADJACENCY.sum(axis=0)) - ADJACENCY])
def test_a_matrix_that_is_almost_symmetric(matrix):
    assert "--symmetric" in adapt(matrix + NOISE, AS_GRAPH).warnings[0]
    dataset = adapt(matrix + NOISE, ReadOptions(symmetric=True))
    assert list(map(float, dataset.problem.weights)) == pytest.approx([1.5] * 15, abs=1e-12)
    assert dataset.warnings == adapt(np.triu(ADJACENCY), AS_GRAPH).warnings == ()


def test_a_table_with_a_source_and_a_target(load):
    text = "source,target,value\n" + "".join(f"{'ab'[row % 2]},yes,{row}\n" for row in range(9))
    assert "--as table" in load(text).warnings[0]
    assert load("source,target\na,b\nb,a\nb,c\nc,b\n").warnings == ()
