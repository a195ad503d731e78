"""A split of a graph as an edge list, GraphML, GEXF or GML, with the edges in the order that they came in."""

import csv
import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import repeat
from pathlib import Path
from typing import Any

import numpy as np

from certkit.writers import graph_documents, losses
from certkit.writers.listing import Listing, distinct_names
from certkit.writers.splicing import escaped, tag
from certkit.writers.table import Columns, batches, typed_columns, whole
from certkit.writers.values import NOT_IN_XML, decimal, text

_XML = "<?xml version='1.0' encoding='utf-8'?>\n"


@dataclass(frozen=True)
class _Graph:
    """Attributes are held by column, with None where one is absent."""

    vertices: list[Hashable]
    ends: list[tuple[Hashable, Hashable]]
    attributes: dict[str, Columns]
    """Of the "graph", each "node" and each "edge"."""
    direction: str

    def values(self, owner: str) -> Iterator[list[tuple[int, Any]]]:
        """For each item of this owner, the positions and the values of the attributes that it has."""
        count = {"graph": 1, "node": len(self.vertices), "edge": len(self.ends)}[owner]
        columns = [cells for _, cells in self.attributes[owner]]
        for row in zip(*columns, strict=True) if columns else [()] * count:
            yield [(at, cell) for at, cell in enumerate(row) if cell is not None]


def write_edge_list(listing: Listing, path: Path) -> None:
    """Tab-separated, with the ends first and the column names in a comment."""
    with path.open("w", encoding="utf-8", errors="replace", newline="") as stream:
        plain = csv.writer(stream, delimiter="\t", lineterminator="\n")
        quoting = csv.writer(stream, delimiter="\t", lineterminator="\n", quoting=csv.QUOTE_ALL)
        for number, columns in enumerate(batches(listing, as_typed=listing.dataset.records.decimal == ".")):
            ends = _ends(listing, columns)
            order = [*ends, *(at for at in range(len(columns)) if at not in ends)]
            if not number:
                names = [re.sub(r"\s", "_", name) for name in distinct_names([name for name, _ in columns])]
                stream.write("\t".join(["# source", "target", *(names[at] for at in order[2:])]) + "\n")
            for name, cells in columns:
                losses.note_untyped(listing, name, cells)
            for row in zip(*(map(text, columns[at][1]) for at in order), strict=True):
                (quoting if row[0].startswith(("#", "%")) else plain).writerow(row)


def write_graphml(listing: Listing, path: Path) -> None:
    graph = _graph(listing)

    def data(owner: str) -> Iterator[str]:
        columns = [
            ["" if cell is None else f'<data key="{owner}{at}">{_in_xml(cell)}</data>' for cell in cells]
            for at, (_, cells) in enumerate(graph.attributes[owner])
        ]
        return map("".join, zip(*columns, strict=True)) if columns else repeat("")

    with path.open("w", encoding="utf-8") as stream:
        stream.write(f'{_XML}<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n')
        for owner, columns in graph.attributes.items():
            for at, (name, cells) in enumerate(columns):
                key = {"id": f"{owner}{at}", "for": owner, "attr.name": name, "attr.type": _type(cells)}
                stream.write(f"  {tag('key', key.items())}\n")
        stream.write(f'  <graph edgedefault="{graph.direction}">{next(data("graph"))}\n')
        ids = {vertex: escaped(str(vertex)) for vertex in graph.vertices}
        for vertex, inner in zip(graph.vertices, data("node"), strict=False):
            stream.write(f'    <node id="{ids[vertex]}">{inner}</node>\n')
        for (source, target), inner in zip(graph.ends, data("edge"), strict=False):
            stream.write(f'    <edge source="{ids[source]}" target="{ids[target]}">{inner}</edge>\n')
        stream.write("  </graph>\n</graphml>\n")


def write_gexf(listing: Listing, path: Path) -> None:
    """A vertex's label and an edge's weight are GEXF's own."""
    graph, own = _graph(listing), {"node": "label", "edge": "weight"}
    for name, _ in graph.attributes["graph"]:
        listing.lose("the graph's value", name)
    identities: dict[str, list[dict[str, object]]] = {
        "node": [{"id": vertex, "label": vertex} for vertex in graph.vertices],
        "edge": [{"id": at, "source": source, "target": target} for at, (source, target) in enumerate(graph.ends)],
    }
    with path.open("w", encoding="utf-8") as stream:
        stream.write(f'{_XML}<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">\n')
        stream.write(f'  <graph defaultedgetype="{graph.direction}" mode="static">\n')
        for owner in own:
            columns = [(at, name, cells) for at, (name, cells) in enumerate(graph.attributes[owner])]
            keys = ([("id", at), ("title", name), ("type", _type(c))] for at, name, c in columns if name != own[owner])
            stream.write(f"    {tag('attributes', [('class', owner)], ''.join(tag('attribute', k) for k in keys))}\n")
        for owner, items in identities.items():
            stream.write(f"    <{owner}s>\n")
            for identity, values in zip(items, graph.values(owner), strict=True):
                inner = ""
                for at, cell in values:
                    if graph.attributes[owner][at][0] == own[owner]:
                        identity[own[owner]] = _spelled(cell)
                    else:
                        inner += tag("attvalue", [("for", at), ("value", _spelled(cell))])
                stream.write(f"      {tag(owner, identity.items(), inner and tag('attvalues', inner=inner))}\n")
            stream.write(f"    </{owner}s>\n")
        stream.write("  </graph>\n</gexf>\n")


def write_gml(listing: Listing, path: Path) -> None:
    """GML's ids are integers, so other names become labels."""
    graph, directed = _graph(listing), listing.dataset.records.directed
    integers = all(isinstance(vertex, int) for vertex in graph.vertices)
    ids = {vertex: vertex if integers else index for index, vertex in enumerate(graph.vertices)}
    pairs = set(graph.ends if directed else map(frozenset, graph.ends))
    keys = {owner: [_gml_key(listing, *column) for column in columns] for owner, columns in graph.attributes.items()}

    def members(owner: str, values: list[tuple[int, Any]]) -> str:
        return "".join(f"{keys[owner][at]} {graph_documents.gml_value(cell)} " for at, cell in values)

    with path.open("w", encoding="ascii") as stream:
        stream.write(f"graph [\n  directed {directed:d}\n  multigraph {len(pairs) < len(graph.ends):d}\n")
        stream.writelines(f"  {members('graph', values)}\n" for values in graph.values("graph") if values)
        for vertex, values in zip(graph.vertices, graph.values("node"), strict=True):
            label = next((cell for at, cell in values if keys["node"][at] == "label"), vertex)
            others = members("node", [(at, cell) for at, cell in values if keys["node"][at] != "label"])
            stream.write(f"  node [ id {ids[vertex]} label {graph_documents.gml_value(str(label))} {others}]\n")
        for (source, target), values in zip(graph.ends, graph.values("edge"), strict=True):
            stream.write(f"  edge [ source {ids[source]} target {ids[target]} {members('edge', values)}]\n")
        stream.write("]\n")


def _ends(listing: Listing, columns: Columns) -> list[int]:
    """The columns of the ends, which an index in front of them may have moved."""
    records, names = listing.dataset.records, [name for name, _ in columns]
    return [end if names[end] == records.names[end] else names.index(records.names[end]) for end in records.ends]


def _graph(listing: Listing) -> _Graph:
    dataset, records, edges, columns = listing.dataset, listing.dataset.records, listing.edges, whole(listing)
    vertices = list(records.vertices or edges.vertices)
    names = dict.fromkeys(name for attributes in records.vertices.values() for name in attributes)
    nodes: Columns = [(name, [attributes.get(name) for attributes in records.vertices.values()]) for name in names]
    omitted, keys = _ends(listing, columns), distinct_names([name for name, _ in columns])
    added = ("source_name", "target_name") if records.vertices else ()
    attributes: dict[str, Columns] = {
        "graph": [(str(name), [value]) for name, value in graph_documents.graph_attributes(dataset).items()],
        "node": list(zip(names, typed_columns(dataset, nodes, "node") if nodes else (), strict=True)),
        "edge": [(key, columns[at][1]) for at, key in enumerate(keys) if at not in omitted and key not in added],
    }
    attributes = {owner: [_plain(listing, *each) for each in listed] for owner, listed in attributes.items()}
    ends = (map(edges.vertices.__getitem__, side[listing.kept].tolist()) for side in (edges.sources, edges.targets))
    return _Graph(vertices, list(zip(*ends, strict=True)), attributes, "directed" if records.directed else "undirected")


def _plain(listing: Listing, name: str, cells: Sequence[Any]) -> tuple[str, Sequence[Any]]:
    losses.note_untyped(listing, name, cells)
    kinds = set(map(type, cells))
    if str in kinds and any(NOT_IN_XML.search(cell) for cell in cells if isinstance(cell, str)):
        listing.lose("the control characters", name)
    if kinds <= {str, int, float, bool, Decimal, type(None)}:
        return name, cells
    return name, [
        c.item() if isinstance(c, np.generic) else decimal(c) if isinstance(c, Fraction) else c for c in cells
    ]


def _type(cells: Sequence[Any]) -> str:
    kinds = set(map(type, cells)) - {type(None)}
    if kinds == {int} and all(abs(cell) < 2**63 for cell in cells if cell):
        return "long"
    return "boolean" if kinds == {bool} else "double" if kinds - {int} and kinds <= {int, float, Decimal} else "string"


def _spelled(cell: Any) -> str:
    return str(cell).lower() if isinstance(cell, bool) else text(cell)


def _in_xml(cell: Any) -> str:
    return str(cell) if type(cell) in (Decimal, int, float) else escaped(_spelled(cell))


def _gml_key(listing: Listing, name: str, cells: Sequence[Any]) -> str:
    key = re.sub("[^A-Za-z0-9_]", "_", name)
    reserved = ("id", "source", "target", "node", "edge", "directed", "multigraph")
    key = key if key[:1].isalpha() and key not in reserved else f"own_{key}"
    if key != name:
        listing.lose("the name", name)
    if bool in set(map(type, cells)):
        listing.lose("the difference between true and 1", name)
    return key
