"""Gephi's GEXF. NetworkX's reader would round the weights and reorder the edges."""

import re
from collections.abc import Callable, Hashable
from xml.etree import ElementTree

from certkit.core.errors import InputError
from certkit.readers.formats.networks.graphml import xml_root
from certkit.readers.formats.source import Source
from certkit.readers.options import ReadOptions
from certkit.readers.values.content import Content
from certkit.readers.values.network import Attributes, Network, declare, vertex_id
from certkit.readers.wording import quoted


def recognises(source: Source) -> bool:
    return re.match(r"\s*+(<[?!][^>]*+>\s*+)*+<gexf\b", source.text) is not None


def parse(source: Source, options: ReadOptions) -> Content:
    graphs = xml_root(source, "GEXF").findall("{*}graph")
    if len(graphs) != 1:
        raise InputError(f"The GEXF file holds {len(graphs)} graphs, and one is needed.")
    graph = graphs[0]
    of_nodes, of_edges = (_attribute_reader(graph, owner) for owner in ("node", "edge"))
    vertices: dict[Hashable, Attributes] = {}
    for node in graph.iterfind(".//{*}node"):
        attributes = of_nodes(node)
        declare(vertices, vertex_id(attributes.pop("id", None)), attributes)
    edges = [
        (vertex_id(edge.pop("source", None)), vertex_id(edge.pop("target", None)), edge)
        for edge in map(of_edges, graph.iterfind(".//{*}edge"))
    ]
    directed = any(edge.get("type", graph.get("defaultedgetype")) == "directed" for _, _, edge in edges)
    timeless = ("The graph changes over time, and all its edges were read as one graph.",)
    return Content(Network(vertices, edges, directed), options, warnings=timeless * (graph.get("mode") == "dynamic"))


def _attribute_reader(graph: ElementTree.Element, owner: str) -> Callable[[ElementTree.Element], dict[str, str]]:
    declared = graph.findall(f"{{*}}attributes[@class='{owner}']/{{*}}attribute")
    titles = {entry.get("id", ""): entry.get("title") or entry.get("id", "") for entry in declared}
    defaults = {titles[entry.get("id", "")]: text for entry in declared if (text := entry.findtext("{*}default"))}

    def attributes(element: ElementTree.Element) -> dict[str, str]:
        values: dict[str, str] = {}
        for entry in element.iterfind("{*}attvalues/{*}attvalue"):
            key, value = entry.get("for") or entry.get("id", ""), entry.get("value", "")
            title = titles.get(key, key)
            if values.setdefault(title, value) != value and owner == "edge":
                raise InputError(f"An edge's {quoted(title)} changes over time; export the graph at one moment.")
        own = {name: value for name, value in element.attrib.items() if name != "weight" or name not in values}
        return defaults | values | own

    return attributes
