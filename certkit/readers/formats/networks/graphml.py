"""GraphML. NetworkX's reader would round the weights and reorder the edges."""

import re
from collections.abc import Hashable, Mapping
from xml.etree import ElementTree

from certkit.core.errors import InputError
from certkit.readers.formats.source import Source
from certkit.readers.limits import require_cells
from certkit.readers.options import ReadOptions
from certkit.readers.values.content import Content
from certkit.readers.values.network import Attributes, Network, declare, vertex_id
from certkit.readers.wording import parsing, quoted


def recognises(source: Source) -> bool:
    return source.name.endswith(".graphml") or re.match(r"\s*+<(\?xml|!|graphml)", source.text) is not None


def parse(source: Source, options: ReadOptions) -> Content:
    root = xml_root(source, "GraphML")
    graphs = root.findall(".//{*}graph")
    if root.tag.rpartition("}")[2] != "graphml":
        raise InputError(f"The input is XML with the root {quoted(root.tag.rpartition('}')[2])}, not GraphML or GEXF.")
    if len(graphs) != 1:
        raise InputError(f"The GraphML file holds {len(graphs)} graphs, nested or side by side, and one is needed.")
    if root.find(".//{*}hyperedge") is not None:
        raise InputError("The GraphML file has hyperedges, and only edges with two ends can be split.")
    keys = root.findall("{*}key")
    names = {key.get("id", ""): key.get("attr.name") or key.get("id", "") for key in keys}
    defaults = {
        owner: {
            names[key.get("id", "")]: default
            for key in keys
            if key.get("for", "all") in (owner, "all") and (default := key.findtext("{*}default"))
        }
        for owner in ("node", "edge")
    }
    vertices: dict[Hashable, Attributes] = {}
    for node in graphs[0].findall("{*}node"):
        declare(vertices, vertex_id(node.get("id")), defaults["node"] | _data(node, names))
    listed = graphs[0].findall("{*}edge")
    edges = [
        (vertex_id(edge.get("source")), vertex_id(edge.get("target")), defaults["edge"] | _data(edge, names, "id"))
        for edge in listed
    ]
    directed = graphs[0].get("edgedefault") == "directed" or any(edge.get("directed") == "true" for edge in listed)
    return Content(Network(vertices, edges, directed), options)


def _data(element: ElementTree.Element, names: Mapping[str, str], own: str = "") -> dict[str, str]:
    """The element's data by name, and its own XML attribute `own`. Data made of elements is drawing information."""
    values = {own: element.attrib[own]} if own in element.attrib else {}
    plain = (data for data in element.findall("{*}data") if not len(data))
    return values | {names.get(data.get("key", ""), data.get("key", "")): data.text or "" for data in plain}


def xml_root(source: Source, form: str) -> ElementTree.Element:
    require_cells(len(source.text) // 4, source.options)
    if "<!ENTITY" in source.text:
        raise InputError(f"The XML file defines entities, which {form} has no need of; remove its DOCTYPE.")
    with parsing(f"{form} file"):
        return ElementTree.fromstring(source.text.strip())
