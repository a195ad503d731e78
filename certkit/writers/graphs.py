"""A split of a graph as an edge list, GraphML or GML, with the edges in the order that they came in."""

import csv
import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from pathlib import Path
from xml.etree import ElementTree

from certkit.writers.listing import Listing
from certkit.writers.tabular import distinct_names, without_controls
from certkit.writers.values import number, text

Attributes = Mapping[str, object]


def write_edge_list(listing: Listing, path: Path) -> None:
    """Tab-separated, with the ends first and the column names in a comment."""
    ends = listing.dataset.records.ends
    order = [*ends, *(column for column in range(len(listing.names)) if column not in ends)]
    names = [re.sub(r"\s", "_", name) for name in distinct_names(listing.names)]
    with path.open("w", encoding="utf-8", errors="replace", newline="") as stream:
        stream.write("\t".join(["# source", "target", *(names[column] for column in order[2:])]) + "\n")
        writer = csv.writer(stream, delimiter="\t", lineterminator="\n")
        writer.writerows([text(row[column]) for column in order] for row in listing.plain_rows())


def write_graphml(listing: Listing, path: Path) -> None:
    records, vertices, edges = listing.dataset.records, _vertices(listing), list(_edges(listing))
    root = ElementTree.Element("graphml", xmlns="http://graphml.graphdrawing.org/xmlns")
    node_keys = _declare_keys(root, "node", list(vertices.values()), records.typed)
    edge_keys = _declare_keys(root, "edge", [attributes for _, _, attributes in edges], records.typed)
    graph = ElementTree.SubElement(root, "graph", edgedefault="directed" if records.directed else "undirected")

    def add(tag: str, identity: Mapping[str, Hashable], attributes: Attributes, keys: Mapping[str, str]) -> None:
        element = ElementTree.SubElement(graph, tag, {k: without_controls(str(v)) for k, v in identity.items()})
        for name, value in attributes.items():
            ElementTree.SubElement(element, "data", key=keys[name]).text = without_controls(text(value))

    for vertex, attributes in vertices.items():
        add("node", {"id": vertex}, attributes, node_keys)
    for source, target, attributes in edges:
        add("edge", {"source": source, "target": target}, attributes, edge_keys)
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)


def write_gml(listing: Listing, path: Path) -> None:
    """GML's ids are integers, so other names become labels."""
    records, vertices, edges = listing.dataset.records, _vertices(listing), list(_edges(listing))
    integers = all(isinstance(vertex, int) for vertex in vertices)
    ids = {vertex: vertex if integers else index for index, vertex in enumerate(vertices)}
    pairs = {(source, target) if records.directed else frozenset((source, target)) for source, target, _ in edges}
    lines = ["graph [", f"  directed {records.directed:d}", f"  multigraph {len(pairs) < len(edges):d}"]
    for vertex, attributes in vertices.items():
        label = _gml_string(text(attributes.get("label", vertex)))
        others = _gml_members({k: v for k, v in attributes.items() if k != "label"}, records.typed)
        lines.append(f"  node [ id {ids[vertex]} label {label} {others}]")
    for source, target, attributes in edges:
        lines.append(f"  edge [ source {ids[source]} target {ids[target]} {_gml_members(attributes, records.typed)}]")
    path.write_text("\n".join([*lines, "]", ""]), encoding="ascii")


def _present(attributes: Attributes) -> Attributes:
    return {name: value for name, value in attributes.items() if text(value)}


def _vertices(listing: Listing) -> dict[Hashable, Attributes]:
    records = listing.dataset.records
    ends: dict[Hashable, Attributes] = {end: {} for edge in records.edges for end in (edge.source, edge.target)}
    return {vertex: _present(attributes) for vertex, attributes in (records.vertices or ends).items()}


def _edges(listing: Listing) -> Iterator[tuple[Hashable, Hashable, Attributes]]:
    records, names = listing.dataset.records, distinct_names(listing.names)
    omitted = {names[end] for end in records.ends} | ({"source_name", "target_name"} if records.vertices else set())
    for index, row in zip(listing.answers, listing.plain_rows(), strict=True):
        attributes = {name: cell for name, cell in zip(names, row, strict=True) if name not in omitted}
        yield records.edges[index].source, records.edges[index].target, _present(attributes)


def _declare_keys(root: ElementTree.Element, owner: str, items: Sequence[Attributes], typed: bool) -> dict[str, str]:
    keys = {}
    for index, name in enumerate(dict.fromkeys(name for item in items for name in item)):
        values = [item[name] for item in items if name in item]
        form = "string"
        if all(number(value, typed) is not None for value in values):
            form = "long" if all(re.fullmatch(r"-?[0-9]{1,18}", text(value)) for value in values) else "double"
        keys[name] = f"{owner}{index}"
        declaration = {"id": keys[name], "for": owner, "attr.name": without_controls(name), "attr.type": form}
        ElementTree.SubElement(root, "key", declaration)
    return keys


def _gml_string(spelled: str) -> str:
    return '"' + re.sub(r'[^ -~]|["&]', lambda match: f"&#{ord(match[0])};", spelled) + '"'


def _gml_members(attributes: Attributes, typed: bool) -> str:
    members = []
    for name, cell in attributes.items():
        key = re.sub("[^A-Za-z0-9_]", "_", name)
        key = key if key[:1].isalpha() and key not in ("id", "source", "target") else f"own_{key}"
        value = number(cell, typed)
        spelled = _gml_string(text(cell)) if value is None else re.sub(r"^(-?[0-9]+)E", r"\1.0E", str(value))
        members.append(f"{key} {spelled} ")
    return "".join(members)
