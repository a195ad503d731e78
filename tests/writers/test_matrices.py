"""A graph's answer as a matrix in a file, and as the object that the user gave."""

from fractions import Fraction as F

import networkx as nx
import numpy as np
import pytest
import scipy.io
from scipy import sparse

from certkit.core.errors import InputError
from certkit.readers import ReadOptions, adapt, read
from certkit.writers import thinned_like, write_answer

ADJACENCY = np.array([[0, 0, 0, 0, 0], [0, 0, 2, 1, 0], [0, 2, 0, 4, 0], [0, 1, 4, 0, 0], [0, 0, 0, 0, 0]])
FACTORS = [1.5, 0.0, 0.1]
THINNED = np.array([[0, 0, 0, 0, 0], [0, 0, 3, 0, 0], [0, 3, 0, 0.4, 0], [0, 0, 0.4, 0, 0], [0, 0, 0, 0, 0]])
GRAPH = ReadOptions(kind="graph")
suffixes = pytest.mark.parametrize("suffix", ["mtx", "npz"])


def laplacian(adjacency):
    return np.diag(adjacency.sum(axis=1)) - adjacency


def written(dataset, path, parts=None, weights=None, **options):
    write_answer(dataset, path, parts, weights, **options)
    return (scipy.io.mmread(path) if path.suffix == ".mtx" else sparse.load_npz(path)).toarray()


@suffixes
@pytest.mark.parametrize("form", [np.array, laplacian])
def test_a_matrix_keeps_its_size_its_numbering_and_its_form(tmp_path, suffix, form):
    path, dataset = tmp_path / f"out.{suffix}", adapt(sparse.csr_array(form(ADJACENCY)))
    assert written(dataset, path, weights=FACTORS) == pytest.approx(form(THINNED))
    assert read(path).problem.weights == (3, F(2, 5) if suffix == "mtx" else F(0.4))


@suffixes
def test_a_split_holds_each_edge_s_part(tmp_path, suffix):
    path = tmp_path / f"out.{suffix}"
    groups = written(adapt(sparse.csr_array(ADJACENCY)), path, [0, -1, 1], names=["train", "test"])
    assert groups[1:4, 1:4].tolist() == [[0, 1, -1], [1, 0, 2], [-1, 2, 0]] and groups.shape == (5, 5)
    assert "entry 2: 'test'" in path.read_text() if suffix == "mtx" else np.load(path)["names"][1] == "test"


@pytest.mark.parametrize(
    ("edges", "suffix", "places", "size"),
    [
        ("0 3\n3 7\n7 3\n", "npz", [[0, 3], [3, 7]], 8),
        ("0 3\n3 7\n7 3\n", "mtx", [[0, 3], [3, 7]], 8),
        ("1 3\n3 7\n7 3\n", "npz", [[1, 3], [3, 7]], 8),
        ("1 3\n3 7\n7 3\n", "mtx", [[0, 2], [2, 6]], 7),
        ("5 -3\n-3 7\n7 -3\n", "npz", [[0, 1], [1, 2]], 3),
    ],
)
def test_whole_numbers_are_their_own_index(load, tmp_path, edges, suffix, places, size):
    matrix = written(load(edges, kind="graph"), tmp_path / f"out.{suffix}", weights=[0.5, 3])
    assert matrix.shape == (size, size) and (matrix == matrix.T).all()
    assert np.argwhere(np.triu(matrix)).tolist() == places and matrix[np.triu(matrix) > 0].tolist() == [0.5, 6]


@suffixes
def test_words_are_listed_beside_the_matrix(tmp_path, suffix):
    graph, path = nx.Graph([("z\n1 1 1", "é"), ("é", "a")]), tmp_path / f"out.{suffix}"
    graph.add_node("alone")
    assert written(adapt(graph), path, weights=[0, 2])[1].tolist() == [0, 0, 2, 0]
    assert "% row 4: 'alone'" in path.read_text() if suffix == "mtx" else list(np.load(path)["vertices"]) == list(graph)
    assert read(path).problem.weights == (2,)


def test_large_vertex_numbers_cost_no_memory(load, tmp_path):
    write_answer(load("1 999999999\n1 2\n", kind="graph"), tmp_path / "out.npz", None, [2, 0])
    assert sparse.load_npz(tmp_path / "out.npz").row.tolist() == [999999999, 1]


@suffixes
def test_arcs_keep_their_directions(tmp_path, suffix):
    arcs = adapt(nx.DiGraph([(0, 1), (1, 0), (1, 2)]))
    assert written(arcs, tmp_path / f"out.{suffix}", weights=[2, 3]).tolist() == [[0, 2, 0], [2, 0, 3], [0, 0, 0]]


def test_a_weight_beyond_floats_is_refused(load, tmp_path):
    with pytest.raises(InputError, match="too small for floats"):
        write_answer(load("1 2 1e-400\n2 3 1\n", kind="graph"), tmp_path / "out.npz", None, [1, 1])


@pytest.mark.parametrize(
    "kind", [sparse.csr_array, sparse.csc_matrix, sparse.coo_array, sparse.lil_matrix, sparse.dok_array, np.array]
)
@pytest.mark.parametrize("form", [np.array, laplacian])
def test_a_matrix_comes_back_as_its_own_type(kind, form):
    original = kind(form(ADJACENCY))
    result = thinned_like(original, adapt(original, GRAPH), FACTORS)
    assert type(result) is type(original)
    assert sparse.coo_array(result).toarray() == pytest.approx(form(THINNED))
    assert sparse.coo_array(result).nnz == np.count_nonzero(form(THINNED))


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_a_network_comes_back_with_its_class_vertices_and_attributes(kind):
    original = kind(title="roads")
    original.add_node("alone", colour="red")
    original.add_edges_from([("a", "b", {"cost": 2, "name": "x"}), ("b", "c", {"cost": 5}), ("c", "c", {"cost": 1})])
    result = thinned_like(original, adapt(original, ReadOptions(weight="cost")), [1.5, 0])
    assert type(result) is kind and result.graph == {"title": "roads"}
    assert list(result.nodes(data=True)) == list(original.nodes(data=True))
    assert list(result.edges(data=True)) == [("a", "b", {"cost": 3.0, "name": "x"})]
    assert next(iter(original.edges(data=True)))[2]["cost"] == 2


def test_parallel_edges_keep_their_keys():
    original = nx.MultiGraph([(0, 1, "p", {}), (0, 1, "q", {}), (1, 2, "r", {})])
    result = thinned_like(original, adapt(original), [2, 0])
    assert list(result.edges(keys=True, data="weight")) == [(0, 1, "p", 2), (0, 1, "q", 2)]


def test_only_an_unchanged_graph_comes_back():
    original = nx.path_graph(3)
    dataset = adapt(original)
    original.remove_edge(0, 1)
    with pytest.raises(InputError, match="has changed"):
        thinned_like(original, dataset, [1, 1])
    with pytest.raises(InputError, match="Only a NetworkX graph"):
        thinned_like(np.eye(2), adapt(np.eye(2)), [1, 1])
