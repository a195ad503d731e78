"""Graphs whose vertices and edges carry attributes: NetworkX objects, GraphML, GML and node-link JSON."""

from dataclasses import replace

import numpy as np

from certkit.core.errors import InputError
from certkit.readers.coverage import not_covered
from certkit.readers.dataset import Dataset, Records
from certkit.readers.kinds.graph.edge_weights import describe_weights, weight_column, weights_or_ones
from certkit.readers.kinds.graph.edges import EdgeList
from certkit.readers.kinds.graph.incidence import graph_dataset, vertex_name
from certkit.readers.limits import require_cells
from certkit.readers.options import UNWEIGHTED, ReadOptions, refuse_options, settled
from certkit.readers.values.grid import grid_of_values
from certkit.readers.values.network import Network
from certkit.readers.values.rationals import Rationals
from certkit.readers.wording import quoted


def graph_of_network(network: Network, options: ReadOptions) -> Dataset:
    options = settled(options, "graph")
    refuse_options(options, ("columns", "ignore", "symmetric", "text_vertices"), "a graph with attributes")
    if not network.edges:
        raise InputError("The graph has no edges.")
    for number, (*ends, _) in enumerate(network.edges, 1):
        for end in ends:
            if end not in network.vertices:
                raise InputError(f"Edge {number} ends at {quoted(end)}, which is not one of the graph's nodes.")
    attributes = list(dict.fromkeys(name for _, _, values in network.edges for name in values))
    require_cells(len(network.edges) * (len(attributes) + 8), options)
    names = ("source", "target", *attributes)
    rows = [(source, target, *map(values.get, attributes)) for source, target, values in network.edges]
    grid = replace(grid_of_values(rows, options, names), unit="edge")
    column, options = weight_column(grid, (0, 1), options)
    if options.recorded and options.weight is None and column is not None and names[column].lower() != "weight":
        # A nested `value` or `w` counts only where the record names it.
        column, options = None, replace(options, weight=UNWEIGHTED)
    weights = Rationals.ones(len(rows))
    notes, warnings = describe_weights(grid, (0, 1), column, options)
    if column is not None:
        present = np.array([row[column] is not None for row in rows])
        weights, lacking = weights_or_ones(grid, column, present, options)
        warnings += lacking
        options = replace(options, weight=grid.handle(column))
    positions = {vertex: position for position, vertex in enumerate(network.vertices)}
    sources, targets = (np.array([positions[row[end]] for row in rows]) for end in (0, 1))
    edges = EdgeList(list(positions), sources, targets, weights)
    if any(vertex_name(vertex, network.vertices) != str(vertex) for vertex in network.vertices):
        names += ("source_name", "target_name")
        rows = [(*row, *(vertex_name(end, network.vertices) for end in row[:2])) for row in rows]
    records = Records(names, lambda: rows, (), network.typed, weight_column=column)
    records = replace(records, vertices=network.vertices, directed=network.directed)
    of_vertices = dict.fromkeys(name for values in network.vertices.values() for name in values)
    uncovered = [
        *grid.uncovered([0, 1, column or 0], "the edges' attribute"),
        *not_covered("the vertices' attribute", list(map(quoted, of_vertices))),
    ]
    return graph_dataset(edges, records, grid.place, options).remarking(notes, warnings, uncovered)
