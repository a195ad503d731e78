"""A graph as vectors: one row of +1 and -1 for each pair of joined vertices, with the pair's total weight."""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.core.problem import Problem
from certkit.readers.coverage import not_covering
from certkit.readers.dataset import Dataset, Records
from certkit.readers.kinds.graph.edges import EdgeList
from certkit.readers.lazy import Lazy
from certkit.readers.limits import require_edges
from certkit.readers.options import ReadOptions
from certkit.readers.values.exact import require_short_weights
from certkit.readers.values.matrix import group_pairs
from certkit.readers.wording import counted, listed, printable, quoted

_INTEGER = re.compile("-?[0-9]{1,100}")
_MOST_NAMED = 20


def graph_dataset(edges: EdgeList, records: Records, place: Callable[[int], str], options: ReadOptions) -> Dataset:
    """The `edges` and `members` of the records are filled in here."""
    require_edges(len(edges), options)
    for row in np.flatnonzero(edges.weights.numerators < 0)[:1].tolist():
        source, target = map(quoted, edges.ends(row))
        raise InputError(
            f"{place(row)} gives the edge {source} - {target} a negative weight, but "
            "weights must be 0 or more; --weight none ignores them."
        )
    rows = np.flatnonzero(edges.sources != edges.targets)
    if not len(rows):
        raise InputError("The graph has no edge between two different vertices.")
    joined, arcs = _number_vertices(edges, rows)
    pairs = np.sort(arcs)
    firsts, vectors = group_pairs(*pairs.T)
    pairs, leaders = pairs[firsts], rows[firsts]
    weights = edges.weights[rows].sums(vectors, len(firsts)).reduced()
    require_short_weights(weights)
    members = np.full(len(edges), None)
    members[rows] = vectors
    opposite = len(np.unique(vectors[arcs[:, 0] != arcs[firsts, 0][vectors]]))
    notes = (
        *_describe_edges(len(edges), len(rows), len(pairs), opposite, records.directed),
        *_describe_components(pairs[weights.numerators != 0], len(pairs), len(joined), len(edges.vertices)),
    )

    def name(vertex: Hashable) -> str:
        return printable(vertex_name(vertex, records.vertices))

    return Dataset(
        problem=Problem.from_edges(pairs, len(joined), weights.fractions()),
        kind="graph",
        coordinates=tuple(map(name, joined)),
        row_names=Lazy(len(pairs), lambda vector: "edge " + " - ".join(map(name, edges.ends(leaders[vector])))),
        row_keys=Lazy(len(pairs), lambda vector: edges.ends(leaders[vector])),
        options=options,
        records=replace(records, edges=edges, members=members.tolist()),
        notes=notes,
        uncovered=tuple(_uncovered(edges, joined, records.directed or opposite > 0, name)),
    )


def _uncovered(
    edges: EdgeList, joined: Sequence[Hashable], directed: bool, name: Callable[[Hashable], str]
) -> Iterator[str]:
    def some(vertices: Iterable[Hashable], count: int) -> str:
        names = [quoted(name(vertex)) for vertex in islice(vertices, _MOST_NAMED)]
        return listed(names + [f"{count - len(names):,} more"] * (count > len(names)), _MOST_NAMED)

    if directed:
        yield not_covering("the directions of the edges")
    if len(looped := np.unique(edges.sources[edges.sources == edges.targets])):
        at = some((edges.vertices[index] for index in looped.tolist()), len(looped))
        yield not_covering(f"the loop{'s' * (len(looped) > 1)} at {at}")
    if count := len(edges.vertices) - len(joined):
        known = set(joined)
        alone = some((vertex for vertex in edges.vertices if vertex not in known), count)
        yield not_covering(f"the isolated {'vertices' if count > 1 else 'vertex'} {alone}")


def vertex_name(vertex: Hashable, vertices: Mapping[Hashable, Mapping[str, object]]) -> str:
    attributes = vertices.get(vertex, {})
    return str(attributes.get("name", attributes.get("label", vertex)))


def _number_vertices(edges: EdgeList, rows: Array) -> tuple[list[Hashable], Array]:
    """The vertices that these rows join, and the positions among them of each row's source and target.

    Integers, even as text, go in their own order, and other names in the order that the edges bring them up.
    """
    ends = np.column_stack([edges.sources[rows], edges.targets[rows]]).ravel()
    used, firsts, positions = np.unique(ends, return_index=True, return_inverse=True)
    vertices = [edges.vertices[index] for index in used.tolist()]
    order = np.argsort(firsts).tolist()
    if all(map(_INTEGER.fullmatch, map(str, vertices))):
        order.sort(key=[int(str(vertex)) for vertex in vertices].__getitem__)
    return [vertices[index] for index in order], np.argsort(order)[positions].reshape(-1, 2)


def _describe_edges(rows: int, joining: int, merged: int, opposite: int, directed: bool) -> Iterator[str]:
    if directed or opposite:
        pairs = counted(opposite, "pair")
        yield f"Directions were ignored: {pairs} of opposite arcs became one edge each, with the weights added."
    if parallel := joining - merged - opposite:
        yield f"Merged {counted(parallel, 'parallel edge')} into the first of the same ends, with the weights added."
    if loops := rows - joining:
        yield f"Left out {counted(loops, 'loop')}: a loop adds nothing to the Laplacian, and gets no group."


def _describe_components(positive: Array, pairs: int, joined: int, everyone: int) -> Iterator[str]:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    links = coo_array((np.ones(len(positive), dtype=np.int8), tuple(positive.T)), shape=(joined, joined))
    count = connected_components(links, directed=False, return_labels=False)
    shape = "is connected" if count == 1 else f"has {count:,} components, each of which is balanced"
    yield f"The graph of {counted(joined, 'vertex', 'vertices')} and {counted(pairs, 'edge')} {shape}."
    if everyone > joined:
        yield f"Left out {counted(everyone - joined, 'isolated vertex', 'isolated vertices')}."
    if pairs > len(positive):
        yield f"Kept {counted(pairs - len(positive), 'edge')} of weight 0, whose group makes no difference."
