"""A graph as vectors: one row of +1 and -1 for each pair of joined vertices, with the pair's total weight."""

import re
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from certkit.core.errors import InputError
from certkit.core.problem import Problem
from certkit.readers.dataset import Dataset, Edge, Records
from certkit.readers.limits import require_run
from certkit.readers.options import ReadOptions
from certkit.readers.values.exact import exact_sum, require_short_weights
from certkit.readers.wording import counted, printable, quoted

Pair = tuple[int, int]


def graph_dataset(records: Records, place: Callable[[int], str], options: ReadOptions, declared: int = 0) -> Dataset:
    """`records.edges` is the graph, and its `members` are filled in here. `declared` counts isolated vertices too."""
    edges = records.edges
    for row, edge in enumerate(edges):
        if edge.weight.numerator < 0:
            raise InputError(
                f"{place(row)} gives the edge {quoted(edge.source)} - {quoted(edge.target)} a negative weight, but "
                "weights must be 0 or more; --weight none ignores them."
            )
    index = _number_vertices(edges)
    merged: dict[Pair, list[int]] = {}
    for row, edge in enumerate(edges):
        source, target = index.get(edge.source, -1), index.get(edge.target, -1)
        if source != target:
            merged.setdefault((min(source, target), max(source, target)), []).append(row)
    if not merged:
        raise InputError("The graph has no edge between two different vertices.")
    require_run(len(merged), len(index), options)
    weights = [exact_sum([edges[row].weight for row in rows], place(rows[0])) for rows in merged.values()]
    require_short_weights(weights)
    incidence = np.zeros((len(merged), len(index)), dtype=np.int8)
    incidence[np.arange(len(merged))[:, None], np.array(list(merged))] = (1, -1)
    members: list[int | None] = [None] * len(edges)
    for vector, rows in enumerate(merged.values()):
        for row in rows:
            members[row] = vector
    names = {vertex: printable(vertex_name(vertex, records.vertices)) for vertex in index}
    keys = [(edges[rows[0]].source, edges[rows[0]].target) for rows in merged.values()]
    everyone = max(declared, len({*records.vertices, *(edge.source for edge in edges), *index}))
    positive = [pair for pair, weight in zip(merged, weights, strict=True) if weight]
    notes = (
        *_describe_edges(edges, list(merged.values()), records.directed),
        *_describe_components(positive, len(merged), len(index), everyone),
    )
    return Dataset(
        problem=Problem.from_array(incidence, weights),
        kind="graph",
        coordinates=tuple(names.values()),
        row_names=[f"edge {names[source]} - {names[target]}" for source, target in keys],
        row_keys=keys,
        options=options,
        records=replace(records, members=members),
        notes=notes,
    )


def vertex_name(vertex: Hashable, vertices: Mapping[Hashable, Mapping[str, object]]) -> str:
    attributes = vertices.get(vertex, {})
    return str(attributes.get("name", attributes.get("label", vertex)))


def _number_vertices(edges: Sequence[Edge]) -> dict[Hashable, int]:
    """Integers, even as text, go in their own order, and other names in the order that the edges bring them up."""
    joined = list(dict.fromkeys(end for e in edges if e.source != e.target for end in (e.source, e.target)))
    if all(re.fullmatch("-?[0-9]{1,100}", str(vertex)) for vertex in joined):
        joined.sort(key=lambda vertex: int(str(vertex)))
    return {vertex: index for index, vertex in enumerate(joined)}


def _describe_edges(edges: Sequence[Edge], merged: Sequence[Sequence[int]], directed: bool) -> Iterator[str]:
    listed = sum(map(len, merged))
    opposite = sum(len({edges[row].source for row in rows}) - 1 for rows in merged)
    if directed or opposite:
        pairs = counted(opposite, "pair")
        yield f"Directions were ignored: {pairs} of opposite arcs became one edge each, with the weights added."
    if parallel := listed - len(merged) - opposite:
        yield f"Merged {counted(parallel, 'parallel edge')} into the first of the same ends, with the weights added."
    if loops := len(edges) - listed:
        yield f"Left out {counted(loops, 'loop')}: a loop adds nothing to the Laplacian, and gets no group."


def _describe_components(positive: Sequence[Pair], pairs: int, joined: int, everyone: int) -> Iterator[str]:
    component = np.arange(joined)
    for source, target in positive:
        if component[source] != component[target]:
            component[component == component[target]] = component[source]
    count = len(set(component.tolist()))
    shape = "is connected" if count == 1 else f"has {count:,} components, each of which is balanced"
    yield f"The graph of {counted(joined, 'vertex', 'vertices')} and {counted(pairs, 'edge')} {shape}."
    if everyone > joined:
        yield f"Left out {counted(everyone - joined, 'isolated vertex', 'isolated vertices')}."
    if pairs > len(positive):
        yield f"Kept {counted(pairs - len(positive), 'edge')} of weight 0, whose group makes no difference."
