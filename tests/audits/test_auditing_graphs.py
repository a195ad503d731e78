"""Answers about edges are matched with the input's edges by their ends."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy import io, sparse

import certkit
from certkit.audits.given import given_answer
from certkit.core.errors import InputError
from certkit.readers import ReadOptions, adapt, read
from certkit.writers import thinned_like, write_answer

FORMATS = ["csv", "tsv", "txt", "xlsx", "json", "parquet", "npz", "edgelist", "graphml", "gml", "mtx"]
PAIRS = [(3, 1), (0, 1), (4, 2), (2, 0), (5, 3), (1, 2), (4, 5), (0, 5)]
OWN = [0.1, 2, 3, 0.5, 1, 7, 1.25, 3]
PARTS = [0, 1, 1, 0, 1, 0, 0, 1]
FACTORS = [3, 0, 1.5, 2, 0, 1, 4, 0]


def listing(name, template="{} {} {}", head=""):
    return head + "".join(template.format(name(u), name(v), w) + "\n" for (u, v), w in zip(PAIRS, OWN, strict=True))


def network(name=int, factors=(1,) * 8):
    graph = nx.Graph()
    edges = zip(PAIRS, OWN, factors, strict=True)
    graph.add_weighted_edges_from((name(u), name(v), w * f) for (u, v), w, f in edges if f)
    return graph


INPUTS = {
    "from0.edgelist": listing(int) + "2 2 1\n1 3 0.4\n",
    "from1.edgelist": listing(lambda v: v + 1),
    "words.csv": listing("=v {}".format, "x,{},{},{},a", "kind,from,to,value,group\n"),
    "directed.edgelist": listing(int, "{0} {1} {2}\n{1} {0} {2}", "# Directed graph\n"),
    "bipartite.konect": listing(lambda v: v + 1, head="% bip\n"),
    "labelled.gml": "\n".join(nx.generate_gml(network("abcdef".__getitem__))),
    "text.graphml": "\n".join(nx.generate_graphml(network())),
    "matrix.mtx": "%%MatrixMarket matrix coordinate real symmetric\n7 7 8\n"
    + "".join(f"{max(pair) + 1} {min(pair) + 1} {w}\n" for pair, w in zip(PAIRS, OWN, strict=True)),
}


def given(dataset, **arguments):
    warnings = []
    return given_answer(dataset, **arguments, warn=warnings.append), warnings


@pytest.fixture
def file(tmp_path):
    def write(text, name="answer.txt"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


@pytest.fixture
def graph(file):
    return read(file(listing(int), "input.edgelist"))


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("name", INPUTS)
def test_a_split_and_a_thinning_come_back(name, suffix, file, tmp_path):
    dataset, path = read(file(INPUTS[name], name)), tmp_path / f"split.{suffix}"
    for names in ((), ("one", "two")):
        write_answer(dataset, path, PARTS, None, names=names)
        answer, _ = given(dataset, answer=path)
        assert (answer.parts.tolist(), answer.names) == (PARTS, names)
    write_answer(dataset, path, None, FACTORS)
    assert given(dataset, kept=path)[0].weights == pytest.approx(FACTORS, rel=1e-15, abs=0)


def test_edges_match_in_any_order_and_direction(graph, file):
    rows = [f"{v}.0,{u},{part}" for (u, v), part in zip(PAIRS, PARTS, strict=True)][::-1]
    for head in ([], ["a,b,side"]):
        assert given(graph, answer=file("\n".join([*head, *rows])))[0].parts.tolist() == PARTS
    assert given(graph, kept=file("1 3 0.3\n2 4 0.5\n4 2 0.5\n"))[0].weights.tolist() == [3, 0, 1 / 3, 0, 0, 0, 0, 0]


def test_a_list_may_follow_the_edges_or_the_vectors(file):
    dataset = read(file(INPUTS["from0.edgelist"], "input.edgelist"))
    for groups in (PARTS, [*PARTS, None, 0], [*PARTS, 0]):
        assert given(dataset, answer=groups)[0].parts.tolist() == PARTS
    assert given(dataset, kept=[*FACTORS, 0, 3])[0].weights.tolist() == FACTORS
    with pytest.raises(InputError, match="Entry 10 puts edge 3 - 1 in group '1', but it is in '0' already"):
        given(dataset, answer=[*PARTS, 0, 1])
    with pytest.raises(InputError, match="10 gives edge 3 - 1 a second weight"):
        given(dataset, kept=[*FACTORS, 0, 1])
    with pytest.raises(InputError, match=r"Found 6 groups, but the input has 10 edges, .* not to a vertex"):
        given(dataset, answer=PARTS[:6])


def test_a_thinned_graph_as_other_tools_give_it(graph, tmp_path):
    thinned = network(factors=FACTORS)
    matrix = nx.to_scipy_sparse_array(thinned, range(6))
    io.mmwrite(tmp_path / "a.mtx", matrix)
    io.savemat(tmp_path / "a.mat", {"A": matrix})
    np.savetxt(tmp_path / "a.csv", matrix.toarray(), delimiter=",")
    for suffix in ("gml", "graphml", "edgelist", "gexf"):
        getattr(nx, f"write_{suffix}")(thinned, tmp_path / f"a.{suffix}")
    objects = [thinned, network(str, FACTORS), nx.to_pandas_edgelist(thinned), list(thinned.edges(data="weight"))]
    objects += [matrix, matrix.toarray(), sparse.triu(matrix), nx.laplacian_matrix(thinned, range(6))]
    for kept in (*objects, *tmp_path.glob("a.*")):
        answer, warnings = given(graph, kept=kept)
        assert answer.weights == pytest.approx(FACTORS, rel=1e-15, abs=0) and not warnings


@pytest.mark.parametrize(
    "whole",
    [
        network(lambda v: (v, "a")),
        nx.MultiGraph([*PAIRS, PAIRS[0], (2, 2)]),
        network().to_directed(),
        nx.to_scipy_sparse_array(network()),
        nx.laplacian_matrix(network()),
    ],
    ids=["tuples", "parallel", "directed", "adjacency", "laplacian"],
)
def test_a_results_graph_comes_back(whole, tmp_path):
    dataset = adapt(whole)
    write_answer(dataset, tmp_path / "thin.mtx", None, FACTORS)
    for kept in (thinned_like(whole, dataset, FACTORS), tmp_path / "thin.mtx"):
        assert given(dataset, kept=kept)[0].weights == pytest.approx(FACTORS, rel=1e-15, abs=0)


def test_another_order_of_a_matrixs_rows_is_said():
    whole, thinned = network(), network(factors=FACTORS)
    expected = [thinned.get_edge_data(u, v, {"weight": 0})["weight"] / w for u, v, w in whole.edges(data="weight")]
    answer, warnings = given(adapt(whole), kept=nx.to_scipy_sparse_array(thinned, list(whole)))
    assert answer.weights == pytest.approx(expected) and "in the input's order" in warnings[0]


def test_an_unweighted_subgraph_has_weight_one(graph, file):
    for kept in (file("3 1\n0 1\n"), nx.Graph(PAIRS[:2]), PAIRS[:2]):
        answer, warnings = given(graph, kept=kept)
        assert answer.weights.tolist() == [10, 0.5, 0, 0, 0, 0, 0, 0] and "has weight 1" in warnings[0]


def test_weights_that_the_input_ignores_are_not_the_answers(file, tmp_path):
    dataset = read(file(listing(int), "input.edgelist"), ReadOptions(weight="none"))
    write_answer(dataset, tmp_path / "thin.csv", None, list(map(Fraction, FACTORS)))
    assert given(dataset, kept=tmp_path / "thin.csv")[0].weights.tolist() == FACTORS


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("kept", "3 1 2\n3 4 2\n", "Line 2 has the edge '3' - '4', which is not in the input"),
        ("kept", "3 1 2\n3 x 2\n9 8 1\n", "Line 2 has the edge '3' - 'x', which is not in the input, nor is one more"),
        ("kept", "%%MatrixMarket matrix coordinate real symmetric\n6 6 1\n5 4 1\n", "the edge '3' - '4', which is not"),
        ("kept", "3 1 2\n1 0 -2\n", "Line 2 gives edge 0 - 1 a negative weight"),
        ("kept", "3 1 2\n1 0 nan\n", "Line 2, column 3 is 'nan'"),
        ("kept", "source,target,x,y\n3,1,2,2\n", "unclear which"),
        ("answer", "3 1 a\n0 1 b\n", "No group is given for edge 4 - 2: the answer covers 2 of the input's 8 edges"),
    ],
)
def test_a_fault_is_named(graph, file, key, text, message):
    with pytest.raises(InputError, match=message):
        given(graph, **{key: file(text)})


def test_the_command_proves_a_runs_own_error(cli, stored):
    source = stored / "inputs" / "network.edgelist"
    for command, flag in ((["run"], "--answer"), (["thin", "--keep", 40], "--kept")):
        made = cli(*command, source, "-o", "made.json", "--split", "split.graphml", "--no-polish", "--json").json
        audited = cli("audit", source, flag, "split.graphml", "-o", "audited.json", "--json")
        assert audited.code == 0 and audited.json["error"] == pytest.approx(made["error"], rel=1e-6)


def test_the_proved_bounds_hold_the_error_that_numpy_finds(relative_norm):
    whole = network()
    rows = np.zeros((8, 6))
    for row, (u, v), weight in zip(rows, PAIRS, OWN, strict=True):
        row[[u, v]] = np.sqrt(weight), -np.sqrt(weight)
    result = certkit.audit(whole, kept=network(factors=FACTORS))
    lower, upper = map(float, result.certificate["claims"]["error"]["bounds"])
    assert result.verdict and lower <= relative_norm(rows, np.array(FACTORS) - 1) <= upper < lower * 1.001
