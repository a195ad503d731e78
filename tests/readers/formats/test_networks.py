"""One graph, as each tool writes it."""

import json
from fractions import Fraction as F

import networkx as nx
import pytest

from certkit.readers import ReadOptions, read

EDGES = [(1, 2, 0.1), (1, 3, 2), (2, 3, 1.25), (3, 4, 3)]
WEIGHTS = {"1~2": F(1, 10), "1~3": 2, "2~3": F(5, 4), "3~4": 3}
GRAPH = nx.Graph([(u, v, {"weight": w}) for u, v, w in EDGES])
NODES = ["1", "2", "3", "4"]


def lines(template):
    return "".join(template.format(u=u, v=v, w=w) + "\n" for u, v, w in EDGES)


def listed(edge):
    return [edge(str(u), str(v), w) for u, v, w in EDGES]


CYTOSCAPE = listed(lambda u, v, w: {"data": {"source": u, "target": v, "weight": w}})
JSON = {
    "graphology": {
        "nodes": [{"key": node} for node in NODES],
        "edges": listed(lambda u, v, w: {"source": u, "target": v, "attributes": {"weight": w}}),
    },
    "vis": {
        "nodes": [{"id": node} for node in NODES],
        "edges": listed(lambda u, v, w: {"from": u, "to": v, "value": w}),
    },
    "cytoscape": nx.cytoscape_data(GRAPH),
    "cytoscape's list": {"elements": [{"data": {"id": node}} for node in NODES] + CYTOSCAPE},
    "graph format": {
        "graphs": [
            {
                "nodes": {node: {} for node in NODES},
                "edges": listed(lambda u, v, w: {"source": u, "target": v, "metadata": {"weight": w}}),
            }
        ]
    },
    "adjacency": nx.adjacency_data(GRAPH),
    "dictionaries": nx.to_dict_of_dicts(GRAPH),
    "lists": {"result": {"vertices": NODES, "edges": EDGES}},
    "columns": dict(zip(("source", "target", "weight"), zip(*EDGES, strict=True), strict=True)),
}
FILES = {
    **{f"{name}.json": json.dumps(document) for name, document in JSON.items()},
    **{f"mark {ord(mark)}.txt": "\n".join(nx.generate_edgelist(GRAPH, mark)) for mark in ",;|\t"},
    "quoted.csv": lines('{u},{v},"{{""weight"": {w}}}"'),
    "lines.jsonl": lines('{{"source": {u}, "target": {v}, "weight": {w}}}'),
    "nested.gml": "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] node [ id 4 ]\n"
    + lines("edge [ source {u} target {v} graphics [ w 9 ] data [ weight {w} ] ]")
    + "]",
    "a.gexf": "\n".join(nx.generate_gexf(GRAPH)),
    "networkx.net": "\n".join(nx.generate_pajek(GRAPH)),
    "arcs.net": "% made up\n*Network x\n*Vertices 5\n*Arcs\n1 2 0.1 c Red\n*Edges\n1 3 2\n2 3 1.25\n3 4 3\n",
    "matrix.net": "*Vertices 4\n*Matrix\n0 .1 2 0\n.1 0 1.25 0\n2 1.25 0 3\n0 0 3 0\n",
    "a.dot": "/* made up */ graph G {\nrankdir=LR; node [shape=box]\n" + lines('{u} -- "{v}":n [weight={w}];') + "}",
    "defaults.gv": "strict graph { 1--2 [weight=7]; {edge [weight=2] 1--3} 2--3--4 [weight=3]\n"
    "3--2 [weight=1.25] // again\n 2--1 [weight=.1] }",
    "a.graph": "% made up\n5 4 011\n7 2 0.1 3 2\n7 1 0.1 3 1.25\n7 1 2 2 1.25 4 3\n7 3 3\n7\n",
    "metis.txt": "4 4 1\n2 0.1 3 2\n1 0.1 3 1.25\n1 2 2 1.25 4 3\n3 3\n",
    "a.lgl": "# 1\n2 0.1\n3 2\n# 2\n3 1.25\n# 3\n4 3\n",
    "a.gr": "c made up\np sp 4 4\n" + lines("a {u} {v} {w}"),
}


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_weights(load, edges, name):
    assert edges(load(FILES[name], name)) == WEIGHTS


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("graph6.txt", nx.to_graph6_bytes(nx.petersen_graph(), header=False)),
        ("a.json", json.dumps(nx.to_dict_of_lists(nx.petersen_graph()))),
        ("a.s6", nx.to_sparse6_bytes(nx.petersen_graph(), header=False)),
        ("a.adjlist", "\n".join(nx.generate_adjlist(nx.petersen_graph()))),
        ("a.dot", "graph {" + "".join(f"{u} -- {{{' '.join(str(v) for v in near if v > u)}}} "
                                      for u, near in nx.petersen_graph().adjacency()) + "}"),
    ],
)  # fmt: skip
def test_formats_without_weights(load, edges, name, content):
    assert edges(load(content, name)) == {f"{u}~{v}": 1 for u, v in nx.petersen_graph().edges}


@pytest.mark.parametrize("mark", [" ", ",", "\t", ";"])
@pytest.mark.parametrize("data", [True, False, ["weight"]])
def test_tuples_are_vertices(load, edges, mark, data):
    graph = nx.relabel_nodes(GRAPH, lambda vertex: (vertex, 0))
    dataset = load("\n".join(nx.generate_edgelist(graph, mark, data)), "grid.edgelist")
    assert edges(dataset) == {f"({u}, 0)~({v}, 0)": F(str(w)) if data else 1 for u, v, w in EDGES}


def test_names_with_blanks(load, refusal, edges):
    graph = nx.relabel_nodes(GRAPH, "Gate {}".format)
    assert edges(load("\n".join(nx.generate_edgelist(graph, "\t"))))["Gate 1~Gate 2"] == F(1, 10)
    assert "another delimiter" in refusal("\n".join(nx.generate_edgelist(graph)), "a.edgelist")
    stops = "North Gate R1\nNorth Gate R2\nMill Lane R1\nMill Lane R2\n"
    assert "'North Gate', which may be one name" in refusal(stops, "a.edgelist", header=False)
    assert "--columns" in load(stops + "Mill Road R2\n", "a.edgelist", header=False).warnings[0]


def test_no_attribute_is_dropped_without_a_word(load):
    assert "--weight length" in load("from,to,length\na,b,5 km\nb,c,2 km\n", kind="graph").warnings[0]
    assert "Left out the edges' 'year'." in load("from,to,weight,year\na,b,5,2001\nb,c,2,2002\n").notes


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("a.graph", "3 2\n2\n1 3\n1\n", "vertices 2 and 3 disagree"),
        ("a.graph", "3 3\n2\n1 3\n2\n", "promises 3 edges"),
        ("a.graph", "3 2\n2\n1 4\n2\n", "Line 3 of the METIS file"),
        ("a.net", "*Vertices 2\n*Edges\n1 3\n", "ends at '3'"),
        ("a.net", "*Vertices 99999999999\n", "GB"),
        ("a.dot", "graph { a -- b", "ends before"),
        ("a.dot", "graph {\n a -- ; }", "Line 2 of the DOT file"),
        ("a.dot", "graph {" + "{" * 999, "Line 1 of the DOT file"),
        ("a.dot", "graph { a -- b [len=2] }", "--weight len"),
        ("a.g6", "Bw\nBg\n", "2 graphs"),
        ("a.s6", ":~~~~~~~~\n", "GB"),
        ("a.lgl", "# a\nb 1 2\n", "Line 2 of the LGL file"),
        ("a.json", '{"nodes": [{"id": 1}], "edges": [{"a": 1, "b": 2}]}', "no source and target"),
    ],
    ids=lambda value: value[:24],
)
def test_refusals_name_the_cause(refusal, name, content, expected):
    assert expected in refusal(content, name)


def test_a_record_without_a_format_means_delimited_text(tmp_path, edges):
    path = tmp_path / "a.adjlist"
    path.write_text("1 2 3\n2 3 4\n")
    assert edges(read(path)) == {"1~2": 1, "1~3": 1, "2~3": 1, "2~4": 1}
    for options in (ReadOptions.from_record({"kind": "graph"}), ReadOptions(kind="graph", format="text")):
        assert edges(read(path, options)) == {"1~2": 3, "2~3": 4}
