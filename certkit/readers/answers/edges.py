"""Match the edges that an answer lists with the input's, by their ends."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.readers.answers.listed import NO_VECTOR, Asked, Listed, name_key, plain
from certkit.readers.dataset import Dataset
from certkit.readers.detect.names import describes_an_edge, find_ends
from certkit.readers.kinds.graph.incidence import vertex_name
from certkit.readers.numerals import whole_number
from certkit.readers.options import UNWEIGHTED
from certkit.readers.values.cells import factorised, holds_numbers
from certkit.readers.values.grid import Grid, grid_of_values
from certkit.readers.values.network import Network
from certkit.readers.wording import counted, quoted

FOREIGN = -2
"""In place of the vector of an edge that the input does not have."""


class Graph:
    """The input's edges, to be looked up by the positions of their ends in `vertices`."""

    def __init__(self, asked: Asked) -> None:
        dataset = asked.dataset
        if dataset.kind != "graph":
            raise InputError("This is a graph, but the input is not read as one.")
        self.vertices, ends = factorised(end for edge in dataset.records.edges for end in (edge.source, edge.target))
        self.sources, self.targets = ends.reshape(-1, 2).T
        self._keys, firsts = np.unique(self._key(self.sources, self.targets), return_index=True)
        self._vectors = asked.members[firsts]

    def vectors(self, sources: Array, targets: Array) -> Array:
        """A position of -1 stands for a vertex that the input does not have."""
        keys = self._key(sources, targets)
        places = np.searchsorted(self._keys, keys).clip(max=len(self._keys) - 1)
        found = np.where(self._keys[places] == keys, self._vectors[places], FOREIGN)
        return np.where((sources == targets) & (sources >= 0), NO_VECTOR, found)

    def has_arcs(self, sources: Array, targets: Array) -> bool:
        """Whether the input lists each of these in its own direction."""
        size = len(self.vertices)
        return bool(np.isin(sources * size + targets, self.sources * size + self.targets).all())

    def _key(self, sources: Array, targets: Array) -> Array:
        return np.asarray(np.minimum(sources, targets) * len(self.vertices) + np.maximum(sources, targets))


def spelling(vertex: Hashable) -> str:
    """One spelling for 7, "7" and "7.0"."""
    text = plain(str(vertex))
    number = whole_number(text)
    return text if number is None else str(number)


def positions_of(names: Iterable[Hashable], among: Sequence[Hashable]) -> Array:
    """Each name's position, or -1. A name that several vertices share finds none of them."""
    index: dict[str, int] = {}
    for position, name in enumerate(map(spelling, among)):
        index[name] = -1 if name in index else position
    return np.array([index.get(spelling(name), -1) for name in names], dtype=np.int64)


def ends_in(asked: Asked, grid: Grid) -> tuple[int, int] | None:
    """The columns of the edges' ends, unless the grid only lists a value for each edge."""
    keys, records = list(map(name_key, grid.names)), asked.dataset.records
    source, target = (name_key(records.names[end]) for end in records.ends)
    if source and target and source != target and source in keys and target in keys:
        return keys.index(source), keys.index(target)
    if ends := find_ends(grid.names):
        return ends
    answer = asked.column(grid.names)
    others = [column for column in range(grid.width) if column != answer and not (any(keys) and not keys[column])]
    needed = 2 + (asked.noun == "group" and answer is None)
    return (others[0], others[1]) if len(others) >= needed else None


def listed_network(asked: Asked, network: Network) -> Listed:
    if not network.edges:
        raise InputError("The graph has no edges.")
    attributes = list(dict.fromkeys(name for *_, values in network.edges for name in values))
    rows = [(str(source), str(target), *map(values.get, attributes)) for source, target, values in network.edges]
    grid = replace(grid_of_values(rows, asked.options, ("source", "target", *attributes)), unit="edge")
    labels = {str(vertex).strip(): vertex_name(vertex, network.vertices) for vertex in network.vertices}
    found = listed_edges(asked, grid, (0, 1), labels)
    if asked.noun == "group" or found.column is None or not (absent := grid.columns[found.column].count("")):
        return found
    asked.warn(f"Gave weight 1 to {counted(absent, 'kept edge')} with no {grid.title(found.column)}.")
    weights = [weight or "1" for weight in grid.columns[found.column]]
    return replace(found, grid=replace(grid, names=("",), columns=[weights]), column=0)


def listed_edges(asked: Asked, grid: Grid, ends: tuple[int, int], labels: Mapping[str, str] | None = None) -> Listed:
    """`labels` holds what the file calls each vertex, besides its id."""
    graph = Graph(asked)
    (left, sources), (right, targets) = (factorised(grid.columns[end]) for end in ends)
    places = _places(asked.dataset, graph, left, right, labels or {})
    vectors = graph.vectors(places[sources], places[len(left) + targets])
    is_loop = np.array(left, dtype=object)[sources] == np.array(right, dtype=object)[targets]
    strangers = np.flatnonzero((vectors == FOREIGN) & ~is_loop)
    for row in strangers[:1].tolist():
        pair = [(labels or {}).get(name, name) for name in (left[sources[row]], right[targets[row]])]
        raise foreign_edge(grid.place(row), pair, len(strangers))
    return Listed(grid, _value_column(asked, grid, ends), np.maximum(vectors, NO_VECTOR), absolute=True)


def foreign_edge(place: str, ends: Sequence[Hashable], count: int) -> InputError:
    others = f", nor are {count - 1:,} more" if count > 2 else ", nor is one more" * (count - 1)
    return InputError(f"{place} has the edge {' - '.join(map(quoted, ends))}, which is not in the input{others}.")


def _places(dataset: Dataset, graph: Graph, left: list[str], right: list[str], labels: Mapping[str, str]) -> Array:
    """The input's vertex for each name, under the first way of naming them that knows the most.

    The edges have no say, or one that is not in the input could pass under another naming.
    """
    ids = [*left, *right]
    own_labels = [vertex_name(vertex, dataset.records.vertices) for vertex in graph.vertices]
    namings: list[tuple[Sequence[Hashable], Sequence[Hashable]]] = [(ids, graph.vertices), (ids, own_labels)]
    if any(name != label for name, label in labels.items()):
        given = [labels.get(name, name) for name in ids]
        namings = [(given, own_labels), (given, graph.vertices), *namings]
    sided = [*(f"left {spelling(name)}" for name in left), *(f"right {spelling(name)}" for name in right)]
    found = []
    for naming in (*namings, (sided, graph.vertices)):
        found.append(positions_of(*naming))
        if found[-1].min() >= 0:
            break
    return max(found, key=lambda places: int((places >= 0).sum()))


def _value_column(asked: Asked, grid: Grid, ends: tuple[int, int]) -> int | None:
    records, noun, keys = asked.dataset.records, asked.noun, list(map(name_key, grid.names))
    others = [column for column in range(grid.width) if column not in ends]
    own = set(map(name_key, records.names))
    if not any(keys):
        if len(others) == 1 or (noun == "group" and grid.width == len(records.names) + 1):
            return others[-1]
        if noun == "weight" and grid.width == len(records.names) and records.weight_column in others:
            return records.weight_column
        added = others
    else:
        added = [column for column in others if keys[column] and keys[column] not in own]
        if (column := asked.column(grid.names, added)) is not None:
            return column
        own_weights = None if records.weight_column is None else name_key(records.names[records.weight_column])
        if noun == "weight" and own_weights in keys:
            return keys.index(own_weights)
        if noun == "group" and len(added) == 1:
            return added[0]
        if (column := asked.column(grid.names, others)) is not None:
            if noun == "weight" and asked.dataset.options.weight == UNWEIGHTED:
                asked.warn(f"Took the kept edges' weights from {grid.title(column)}, though the input's are ignored.")
            return column
        added = [c for c in added if holds_numbers(grid.columns[c]) and not describes_an_edge(grid.names[c])]
    if noun == "weight" and not added:
        return None
    raise asked.unclear(grid, range(grid.width))
