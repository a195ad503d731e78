"""A graph's own GraphML, GEXF or GML file, with the answer on each edge and nothing else changed."""

import html
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import count
from pathlib import Path
from typing import Any

from certkit.readers import Dataset
from certkit.readers.formats import json_data
from certkit.readers.formats.networks.node_link import find_graphs
from certkit.writers.cell_types import declared, marked
from certkit.writers.listing import Listing
from certkit.writers.loaded import source_text
from certkit.writers.splicing import Element, Splices, escaped, tag
from certkit.writers.values import text

_GML_TOKEN = re.compile(r'#.*|"[^"]*+"|[\[\]]|[^\s\[\]"]++')


def edit_graphml(listing: Listing, path: Path) -> None:
    document, name = xml_of(listing.dataset), listing.place(listing.dataset.records.names)[1]
    graph, keys = document.root.all("graph")[0], document.root.all("key")
    own = [key for key in keys if _name(key) == name and key.attributes.get("for", "all") in ("edge", "all")]
    for key in own:
        document.set(key, "attr.type", _answer_type(listing))
    ids = [key.attributes.get("id", "") for key in own] or [_unused_id(name, keys)]
    if not own:
        declaration = {"id": ids[0], "for": "edge", "attr.name": name, "attr.type": _answer_type(listing)}
        first = next(child for child in document.root.children if child is graph or child.name.endswith("data"))
        document.put_before(first, tag(f"{graph.prefix}key", declaration.items()) + "\n  ")
    if "parse.edges" in graph.attributes:
        document.set(graph, "parse.edges", len(listing.kept))
    for edge, answer in _answered(listing, document, graph.all("edge")):
        for data in edge.all("data"):
            if data.attributes.get("key") in ids:
                document.remove(data)
        document.append(edge, tag(f"{edge.prefix}data", [("key", ids[0])], escaped(answer)))
    _save(document, path)


def edit_gexf(listing: Listing, path: Path) -> None:
    document, name = xml_of(listing.dataset), listing.place(listing.dataset.records.names)[1]
    graph = document.root.all("graph")[0]
    lists = [each for each in graph.all("attributes") if each.attributes.get("class") == "edge"]
    known = [attribute for each in lists for attribute in each.all("attribute")]
    own = next((attribute for attribute in known if _name(attribute) == name), None)
    key = own.attributes.get("id", "") if own else None if name == "weight" else _unused_id(name, known)
    if own:
        document.set(own, "type", _answer_type(listing))
    elif key:
        entry = tag(f"{graph.prefix}attribute", [("id", key), ("title", name), ("type", _answer_type(listing))])
        if static := [each for each in lists if each.attributes.get("mode") != "dynamic"]:
            document.append(static[0], entry)
        else:
            document.put_before(graph.all("nodes")[0], tag(f"{graph.prefix}attributes", [("class", "edge")], entry))
    for listed in graph.all("edges"):
        if listing.is_thinning and "count" in listed.attributes:
            document.set(listed, "count", len(listing.kept))
    for edge, answer in _answered(listing, document, list(_descendants(graph, "edge"))):
        if name == "weight":
            document.set(edge, "weight", answer)
        if key is not None:
            _set_attvalue(document, edge, key, answer)
    _save(document, path)


def edit_gml(listing: Listing, path: Path) -> None:
    source, name = source_text(listing.dataset), listing.place(listing.dataset.records.names)[1]
    answers, position = dict(zip(listing.kept, listing.answers, strict=True)), 0
    with path.open("w", encoding="utf-8", errors="replace") as stream:
        for row, (start, stop, value) in enumerate(_gml_edges(source, name)):
            if row not in answers:
                stream.write(source[position:start].rstrip(" \t"))
                position = stop + (source[stop : stop + 1] == "\n" and source[start - 1] in " \t\n")
            elif answers[row] is not None:
                spelled = gml_value(answers[row])
                cut, resume = value or (stop - 1, stop - 1)
                stream.write(source[position:cut] + (spelled if value else f"  {name} {spelled} "))
                position = resume
        stream.write(source[position:])


def gml_value(cell: Any) -> str:
    if isinstance(cell, int | float | Decimal):
        return re.sub(r"^(-?[0-9]+)E", r"\1.0E", text(int(cell) if isinstance(cell, bool) else cell).upper())
    return '"' + re.sub(r'[^ -~]|["&]', lambda match: f"&#{ord(match[0])};", text(cell)) + '"'


def xml_of(dataset: Dataset) -> Splices:
    source = re.sub(r"""^(<\?xml[^>]*?encoding=["'])[^"']*""", r"\1utf-8", source_text(dataset).strip() + "\n")
    return Splices(source.encode(errors="replace"))


def attribute_types(dataset: Dataset, owner: str) -> dict[str, str]:
    """The types that GraphML or GEXF declares for the attributes of a "node", an "edge" or the "graph"."""
    root = xml_of(dataset).root
    keys = [key for key in root.all("key") if key.attributes.get("for", "all") in (owner, "all")]
    for listed in (each for graph in root.all("graph") for each in graph.all("attributes")):
        keys += listed.all("attribute") * (listed.attributes.get("class") == owner)
    kinds = {_name(key): key.attributes.get("attr.type") or key.attributes.get("type", "") for key in keys}
    return {"weight": "double"} | kinds


def graph_attributes(dataset: Dataset) -> dict[Any, Any]:
    """Those of the graph as a whole."""
    form = dataset.origin.format
    if form == "graphml":
        xml = xml_of(dataset)
        keys = {key.attributes.get("id"): key for key in xml.root.all("key")}
        found = [(keys.get(data.attributes.get("key")), data) for data in xml.root.all("graph")[0].all("data")]
        return {_name(key): declared(xml.text(data), key.attributes.get("attr.type")) for key, data in found if key}
    if form == "gml":
        words = {keys[1]: token[0] for keys, _, token in _gml_entries(source_text(dataset)) if len(keys) == 2}
        own = {key: word for key, word in words.items() if word != "]" and key not in ("directed", "multigraph")}
        return {key: html.unescape(w[1:-1]) if w[0] == '"' else declared(w, "long") for key, w in own.items()}
    if form == "json" and dataset.records.vertices:
        about = find_graphs(json_data.document(source_text(dataset)))[0].get("graph")
        return dict(marked(about)) if isinstance(about, dict) else {}
    return dict(dataset.origin.load().graph) if form == "networkx" else {}


def _name(key: Element) -> str:
    return key.attributes.get("attr.name") or key.attributes.get("title") or key.attributes.get("id", "")


def _answer_type(listing: Listing) -> str:
    return "double" if listing.is_thinning else "string" if str in set(map(type, listing.answers)) else "long"


def _unused_id(name: str, keys: Sequence[Element]) -> str:
    taken = {element.attributes.get("id") for element in keys}
    return next(key for number in count() if (key := f"{name}{number or ''}") not in taken)


def _descendants(element: Element, name: str) -> Iterator[Element]:
    for child in element.children:
        yield from [child] if child.name.rpartition(":")[2] == name else _descendants(child, name)


def _answered(listing: Listing, document: Splices, edges: Sequence[Element]) -> Iterator[tuple[Element, str]]:
    """The edges that get an answer, with its text. Those that are not kept are removed."""
    for edge, is_kept in zip(edges, listing.is_kept, strict=True):
        if not is_kept:
            document.remove(edge)
    pairs = zip(listing.pick(edges), listing.answers, strict=True)
    return ((edge, text(answer)) for edge, answer in pairs if answer is not None)


def _set_attvalue(document: Splices, edge: Element, key: str, value: str) -> None:
    entry = tag(f"{edge.prefix}attvalue", [("for", key), ("value", value)])
    if not (lists := edge.all("attvalues")):
        document.append(edge, tag(f"{edge.prefix}attvalues", inner=entry))
        return
    for old in lists[0].all("attvalue"):
        if (old.attributes.get("for") or old.attributes.get("id")) == key:
            document.remove(old)
    document.append(lists[0], entry)


def _save(document: Splices, path: Path) -> None:
    with path.open("wb") as stream:
        stream.writelines(document.pieces())


def _gml_entries(source: str) -> Iterator[tuple[list[str], int, re.Match[str]]]:
    """For each value and each list, as it ends: the keys that lead to it, where it starts, and its last token."""
    keys: list[re.Match[str]] = []
    is_value = False
    for token in (token for token in _GML_TOKEN.finditer(source) if token[0][0] != "#"):
        if not is_value and token[0] != "]":
            keys.append(token)
        elif token[0] != "[":
            yield [key[0] for key in keys], keys.pop().start(), token
        is_value = not is_value and token[0] != "]"


def _gml_edges(source: str, name: str) -> Iterator[tuple[int, int, tuple[int, int] | None]]:
    """Where each edge starts and stops, and where the value of its attribute `name` does."""
    value = None
    for keys, start, token in _gml_entries(source):
        if keys == ["graph", "edge"] and token[0] == "]":
            yield start, token.end(), value
            value = None
        elif keys[:2] == ["graph", "edge"] and keys[-1] == name and token[0] != "]" and (not value or len(keys) == 3):
            value = token.span()
