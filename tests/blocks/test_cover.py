import networkx as nx
import numpy as np
import pytest

from certkit.blocks.cover import dense_pieces, row_ranges

PASSES = ((4, 2.0), (2, 1.5))


def pieces_of(graph, size):
    ends = np.sort(np.array(nx.convert_node_labels_to_integers(graph).edges), axis=1)
    return ends, dense_pieces(ends, size, PASSES)


@pytest.mark.parametrize(
    "graph",
    [
        nx.barabasi_albert_graph(300, 12, seed=0),
        nx.complete_bipartite_graph(6, 500),
        nx.complete_graph(70),
        nx.random_geometric_graph(300, 0.2, seed=0),
    ],
    ids=["attachment", "hubs", "complete", "geometric"],
)
def test_pieces_are_disjoint_small_and_cover_most_edges(graph):
    ends, pieces = pieces_of(graph, 32)
    labels = np.concatenate(pieces)
    assert len(np.unique(labels)) == len(labels) > 0.8 * len(ends)
    assert all((np.diff(piece) > 0).all() and len(np.unique(ends[piece])) <= 32 for piece in pieces)
    assert list(map(len, pieces)) == sorted(map(len, pieces), reverse=True)


def test_planted_communities_are_found_whatever_the_numbering():
    graph = nx.ring_of_cliques(8, 20)
    shuffled = nx.Graph()
    shuffled.add_nodes_from(np.random.default_rng(0).permutation(160).tolist())
    shuffled.add_edges_from(graph.edges)
    assert list(map(len, pieces_of(shuffled, 32)[1])) == [190] * 8


def test_small_components_share_blocks():
    assert list(map(len, pieces_of(nx.caveman_graph(12, 5), 40)[1])) == [40] * 3


@pytest.mark.parametrize("graph", [nx.cycle_graph(50), nx.star_graph(50), nx.hexagonal_lattice_graph(6, 6)])
def test_a_sparse_graph_has_no_piece(graph):
    assert pieces_of(graph, 32)[1] == []


def test_ranges_tile_the_rows():
    assert [(rows[0], len(rows)) for rows in row_ranges(101, 3, 4)] == [(0, 32), (32, 32), (64, 37)]


def test_the_core_of_the_hubs_is_not_lost_among_their_leaves():
    graph = nx.complete_graph(20)
    graph.add_edges_from((hub, (hub, leaf)) for hub in range(20) for leaf in range(500))
    assert list(map(len, pieces_of(graph, 128)[1])) == [190]
