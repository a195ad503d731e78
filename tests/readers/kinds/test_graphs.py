"""Graphs, compared by their Laplacians."""

import json
from fractions import Fraction as F

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

from certkit.core.errors import InputError
from certkit.readers import ReadOptions, adapt

EDGES = [(1, 2, 0.5), (1, 3, 2), (2, 3, 1.25), (3, 4, 3)]
GRAPH = nx.Graph([(u, v, {"weight": w}) for u, v, w in EDGES])
ADJACENCY = nx.to_numpy_array(GRAPH)
LAPLACIAN = np.diag(ADJACENCY.sum(axis=0)) - ADJACENCY


def lines(template):
    return "".join(template.format(u=u, v=v, w=w) + "\n" for u, v, w in EDGES)


def as_text(matrix):
    return "\n".join(" ".join(map(str, row)) for row in matrix)


def laplacian(dataset):
    rows = dataset.problem.exact().real
    return ((rows.T * np.array(dataset.problem.weights)) @ rows).tolist()


FILES = {
    "a.edgelist": lines("{u} {v} {w}"),
    "saved-as-floats.edges": lines("{u:.18e} {v:.18e} {w:.18e}"),
    "out.konect-test": "% sym posweighted\n% 4 4 4\n" + lines("{u} {v}  {w} 1300000000"),
    "snap.txt": "# Nodes: 4 Edges: 4\n# FromNodeId\tToNodeId\tWeight\n" + lines("{u}\t{v}\t{w}"),
    "named.csv": "From,To,Weight\n" + lines("town {u},town {v},{w}"),
    "gephi.csv": "Id,Weight,Source,Target,Type\n" + lines("{u}{v},{w},{u},{v},Undirected"),
    "remarks.csv": "Roads\n\nsource;target;weight;remarks\n" + lines("{u};{v};{w};ok").replace(".", ","),
    "networkx.txt": "\n".join(nx.generate_edgelist(GRAPH)),
    "a.mtx": "%%MatrixMarket matrix coordinate real symmetric\n4 4 4\n" + lines("{v} {u} {w}"),
    "both.mtx": "%%MatrixMarket matrix coordinate real general\n4 4 8\n" + lines("{v} {u} {w}\n{u} {v} {w}"),
    "a.graphml": "\n".join(nx.generate_graphml(GRAPH)),
    "a.gml": "\n".join(nx.generate_gml(GRAPH)),
    "a.json": json.dumps(nx.node_link_data(GRAPH, edges="links")),
    "records.json": json.dumps([{"source": u, "target": v, "weight": w} for u, v, w in EDGES]),
}


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_problem(load, name):
    dataset = load(FILES[name], name)
    assert laplacian(dataset) == LAPLACIAN.tolist()
    assert dataset.problem.digest == adapt(GRAPH).problem.digest


@pytest.mark.parametrize(
    "text",
    [
        lines("{u} {v} {w}"),
        lines("n{u} n{v} {w}"),
        "u,v,weight\n" + lines("{u},{v},{w}"),
        "hero1,hero2,weight\n" + lines("n{u},n{v},{w}"),
        as_text(ADJACENCY),
        as_text(LAPLACIAN),
        nx.to_pandas_adjacency(nx.relabel_nodes(GRAPH, dict(enumerate(" abcd")))).to_csv(),
    ],
)
def test_a_doubtful_kind_is_asked_for(load, refusal, text):
    assert "--as graph" in refusal(text)
    assert laplacian(load(text, kind="graph")) == LAPLACIAN.tolist()


@pytest.mark.parametrize("matrix", [ADJACENCY, LAPLACIAN])
def test_matrices_in_memory(matrix, remarks):
    dataset = adapt(scipy.sparse.csr_array(matrix))
    assert laplacian(dataset) == LAPLACIAN.tolist()
    assert ("as a Laplacian" in remarks(dataset)) == (matrix is LAPLACIAN)
    for data in (matrix, matrix.tolist()):
        assert adapt(data, ReadOptions(kind="graph")).row_keys == dataset.row_keys == [(0, 1), (0, 2), (1, 2), (2, 3)]
        with pytest.raises(InputError, match="--as graph or --as vectors"):
            adapt(data)


def test_a_laplacian_may_be_rounded(load):
    dataset = load("0.666667 -0.333333 -0.333333\n-0.333333 0.333333 0\n-0.333333 0 0.333333\n", kind="graph")
    assert dataset.problem.weights == (F("0.333333"),) * 2


def test_three_edges_are_not_a_matrix(load):
    assert load("1 2 3\n2 3 1\n3 1 2\n", kind="graph").problem.weights == (3, 1, 2)
    assert load("1 1 0\n1 1 1\n0 1 1\n", kind="graph").row_keys == [(1, 2), (2, 3)]


def test_directions_repeats_loops_and_components(load, remarks):
    dataset = load("% asym posweighted\n1 2 0.1\n2 1 0.2\n1 2 0.4\n3 3 9\n4 5 1e-300\n5 6 0\n")
    assert dataset.problem.weights == (F(7, 10), F(1, 10**300), 0)
    assert dataset.records.members == [0, 0, 0, None, 1, 2]
    for phrase in (
        "1 pair of opposite",
        "1 parallel edge",
        "1 loop",
        "3 components",
        "1 isolated",
        "1 edge of weight 0",
    ):
        assert phrase in remarks(dataset)


def test_a_bipartite_konect_file_numbers_its_sides_apart(load):
    assert load("% bip unweighted\n1 1\n1 2\n2 1\n").coordinates == ("left 1", "right 1", "right 2", "left 2")


def test_i_and_j_are_vertices_too(load):
    assert load("i j\nj k\nk i\n", kind="graph").coordinates == ("i", "j", "k")
    assert load("x y 1\ny z 1\ni j 2\n", kind="graph").problem.weights == (1, 1, 2)


def test_a_commented_size_line(load):
    dataset = load("%%MatrixMarket matrix coordinate pattern symmetric\n%3 3 3\n2 1\n3 1\n3 2\n", "a.edgelist")
    assert dataset.row_keys == [(2, 1), (3, 1), (3, 2)]


GRAPHML = """<?xml version="1.0" encoding="{}"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="n" for="node" attr.name="name"/><key id="v" for="edge" attr.name="{}"><default>4</default></key>
<graph edgedefault="undirected"><node id="a"><data key="n">Zoé</data></node><node id="b"/><node id="c"/>
<edge source="b" target="c"><data key="v">0.10000000000000000001</data></edge><edge source="a" target="b"/>
</graph></graphml>"""


def test_graphml_keeps_order_digits_defaults_and_names(load):
    dataset = load(GRAPHML.format("ISO-8859-1", "value").encode("latin-1"))
    assert dataset.problem.weights == (F("0.10000000000000000001"), 4)
    assert dataset.row_names == ["edge b - c", "edge Zoé - b"]
    assert dataset.options.weight == "value"


def test_numbers_of_unknown_meaning_are_asked_about(load, refusal):
    text = GRAPHML.format("UTF-8", "length")
    assert "--weight length or --weight none" in refusal(text)
    assert load(text, weight="length").problem.weights[1] == 4
    assert load(text, weight="none").problem.weights == (1, 1)
    assert "--weight 3" in refusal("1 2 1300000000\n2 3 1300000500\n", kind="graph")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("1 2 1\n2 3 -1\n", "Line 2 gives the edge '2' - '3' a negative weight"),
        ("1 2 1\n2 1 -1\n", "negative weight"),
        ("%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 1\n3 1 -1\n", "Row 3, column 1 is a negative"),
        ("1 2 1\n2 3 nan\n", "Line 2, column 3"),
        ("1 2 1\n2 3\n3 4 1\n4 5 1\n", "Line 2 has 2 cells"),
        ("1,2\nNA,3\n3,4\n", "Line 2, column 1 holds 'NA'"),
        ("1 1\n", "no edge"),
        ("4 3\n0 1\n1 2\n2 3\n", "may give the sizes"),
        ("a b\nc d\n", "--header or --no-header"),
        ("a,b,c,d\nx,y,z,1\n", "--columns"),
        ("Roads,,Size\nsource,target,weight\nx,y,1\ny,z,1\n", "--skip-rows 1"),
        ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "Edge 1 ends at '2'"),
        ("graph [ node [ id 1 ]", "ends before"),
        ("<graphml><graph>", "not a readable GraphML"),
    ],
)
def test_refusals_name_the_cause(refusal, content, expected):
    assert expected in refusal(content, kind="graph")


def test_what_may_be_a_slip_is_warned_of(load):
    assert "promises 5 edges" in load("# Nodes: 3 Edges: 5\n1 2\n2 3\n").warnings[0]
    assert "'bob' and 'Bob'" in load("from,to\nAnn,Bob\nbob,Cy\n").warnings[0]
    assert "'x3'" in load("1 2\n2 4\n4 x3\n", kind="graph").warnings[0]


def test_networkx_graphs_keep_their_own_vertices():
    graph = nx.MultiDiGraph([((0, 0), "b", {"weight": F(1, 3)}), ("b", (0, 0), {"weight": 2}), ("b", 7)])
    dataset = adapt(graph, weights=[3, 5])
    assert dataset.row_keys == [((0, 0), "b"), ("b", 7)]
    assert dataset.problem.weights == (7, 5)
    assert "Gave weight 1 to 1 edge" in dataset.warnings[0]


def test_a_data_frame_of_edges():
    frame = pd.DataFrame(EDGES, columns=["source", "target", "weight"])
    assert adapt(frame).problem.digest == adapt(GRAPH).problem.digest


@pytest.mark.parametrize(
    ("content", "ends"),
    [
        ("a binds b\nb binds c\nc blocks a\n", "1,3"),
        ("1 pp 2\n2 pp 3\n3 pp 1\n", "1,3"),
        ("a binds x\nb binds y\na binds z\n", "1,3"),
        ("e 1 2\ne 2 3\ne 3 1\n", "2,3"),
    ],
)
def test_a_relation_is_not_taken_for_a_vertex(load, refusal, content, ends):
    assert "--columns" in refusal(content, kind="graph", header=False)
    assert load(content, kind="graph", header=False, columns=ends).problem.n == 3


def test_a_bipartite_list_with_weights_or_labels_needs_no_option(load):
    assert load("a x 1\nb y 2\na y 3\n", kind="graph").problem.weights == (1, 2, 3)
    assert load("a x red\nb y red\na y red\n", kind="graph", header=False).problem.n == 3


def test_vertices_that_look_like_comments_get_a_warning(load):
    assert (
        "2 comments with the shape of a row, at line 1 and 3" in load("#a b\nb c\n#a c\nc d\n", "g.edges").warnings[0]
    )
    quoted = load('# my graph\n"#a" b\nb c\n"#a" c\nc d\n', "g.edges")
    assert (quoted.problem.n, quoted.warnings) == (4, ())


def test_integers_as_text_are_the_same_vertices():
    edges = [(7, 10), (0, 7), (10, 0)]
    as_text = nx.Graph([tuple(map(str, edge)) for edge in edges])
    assert adapt(as_text).problem.digest == adapt(nx.Graph(edges)).problem.digest


def test_a_list_of_edges_taken_as_vectors_gets_a_warning():
    assert 'kind="graph"' in adapt(list(GRAPH.edges)).warnings[0]
    assert adapt(list(GRAPH.edges), ReadOptions(kind="graph")).problem.d == 4
