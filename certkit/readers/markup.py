"""GraphML and GML. NetworkX's readers would round the weights and reorder the edges."""

import html
import re
from collections.abc import Hashable, Mapping
from xml.etree import ElementTree

from certkit.core.errors import InputError
from certkit.readers.networks import Attributes, Network, declare
from certkit.readers.numerals import whole_number
from certkit.readers.wording import parsing, quoted

GML_START = re.compile(r'(?:\s*+(?:#.*+|(?!graph\b)\w++[ \t]++(?:"[^"]*+"|[\w.]++)))*+\s*+graph\s*+\[')

_GML_TOKEN = re.compile(r'#.*|"[^"]*+"|[\[\]"]|[^\s\[\]"]++')

Block = list[tuple[str, "str | Block"]]


def vertex_id(text: object) -> Hashable:
    """An id as an integer if it is written as one, so that every format orders the vertices alike."""
    if not isinstance(text, str):
        return None
    number = whole_number(text)
    return number if str(number) == text else text


def parse_graphml(text: str) -> Network:
    if "<!ENTITY" in text:
        raise InputError("The XML file defines entities, which GraphML has no need of; remove its DOCTYPE.")
    with parsing("GraphML file"):
        root = ElementTree.fromstring(text.strip())
    graphs = root.findall(".//{*}graph")
    if root.tag.rpartition("}")[2] != "graphml":
        raise InputError(f"The input is XML with the root {quoted(root.tag.rpartition('}')[2])}, not GraphML.")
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
    return Network(vertices, edges, directed)


def parse_gml(text: str) -> Network:
    graphs = _blocks(_gml_tree(text), "graph")
    if len(graphs) != 1:
        raise InputError(f"The GML file holds {len(graphs)} graphs, and one is needed.")
    vertices: dict[Hashable, Attributes] = {}
    for node in map(_scalars, _blocks(graphs[0], "node")):
        declare(vertices, vertex_id(node.pop("id", None)), node)
    edges = [
        (vertex_id(edge.pop("source", None)), vertex_id(edge.pop("target", None)), edge)
        for edge in map(_scalars, _blocks(graphs[0], "edge"))
    ]
    return Network(vertices, edges, ("directed", "1") in graphs[0])


def _data(element: ElementTree.Element, names: Mapping[str, str], own: str = "") -> dict[str, str]:
    """The element's data by name, and its own XML attribute `own`. Data made of elements is drawing information."""
    values = {own: element.attrib[own]} if own in element.attrib else {}
    plain = (data for data in element.findall("{*}data") if not len(data))
    return values | {names.get(data.get("key", ""), data.get("key", "")): data.text or "" for data in plain}


def _gml_tree(text: str) -> Block:
    stack: list[Block] = [[]]
    key = None
    for match in _GML_TOKEN.finditer(text):
        token = match[0]
        if token[0] == "#":
            continue
        if key is None and token == "]" and len(stack) > 1:
            stack.pop()
        elif key is None and token[0].isalpha():
            key = token
        elif key is not None and token not in ("]", '"'):
            value: str | Block = [] if token == "[" else html.unescape(token.strip('"'))
            stack[-1].append((key, value))
            if isinstance(value, list):
                stack.append(value)
            key = None
        else:
            line = text.count("\n", 0, match.start()) + 1
            raise InputError(f"Line {line} of the GML file has {quoted(token)} where it cannot stand.")
    if key is not None or len(stack) > 1:
        raise InputError("The GML file ends before its last bracket is closed.")
    return stack[0]


def _blocks(block: Block, name: str) -> list[Block]:
    return [value for key, value in block if key == name and isinstance(value, list)]


def _scalars(block: Block) -> dict[str, str]:
    return {key: value for key, value in block if isinstance(value, str)}
