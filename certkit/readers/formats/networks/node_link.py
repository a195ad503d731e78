"""Graphs in JSON, as NetworkX, D3, graphology, Cytoscape, vis.js and the JSON Graph Format write them."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from certkit.core.errors import InputError
from certkit.readers.detect.names import find_ends
from certkit.readers.values.network import Attributes, Link, Network, declare, flattened, vertex_id
from certkit.readers.wording import listed, quoted

_NODES = ("nodes", "vertices")
_EDGES = ("links", "edges", "adjacency")
_KEYS = ("key", "name", "label")
"""What may identify the nodes, if they have no id."""
_DEEPEST = 4


def find_graphs(value: Any, depth: int = 0) -> list[dict[str, Any]]:
    """The objects with nodes and edges, at the top or a few levels down."""
    if isinstance(value, list):
        if value and all(isinstance(item, dict) and isinstance(item.get("data"), dict) for item in value):
            edges = [item for item in value if "source" in item["data"]]  # Cytoscape's one list of both.
            nodes = [item for item in value if "source" not in item["data"]]
            return [{"nodes": nodes, "edges": edges}] if edges else []
        return [
            graph for item in value[:2] if isinstance(item, dict) and depth for graph in find_graphs(item, depth + 1)
        ]
    if not isinstance(value, dict) or depth > _DEEPEST:
        return []
    if not depth and (graph := _of_neighbours(value)):
        return [graph]
    mesh = isinstance(value.get("vertices"), list) and any(isinstance(row, list) for row in value["vertices"])
    if value.keys() & _NODES and value.keys() & _EDGES and ("nodes" in value or not mesh):
        return [value]
    return [graph for inner in value.values() for graph in find_graphs(inner, depth + 1)]


def network_of(graph: dict[str, Any]) -> Network:
    nodes, links = (next(graph[name] for name in names if name in graph) for names in (_NODES, _EDGES))
    if isinstance(nodes, dict) and all(isinstance(node, dict) for node in nodes.values()):
        nodes = [{"id": name, **node} for name, node in nodes.items()]
    if not isinstance(nodes, list) or not isinstance(links, list):
        raise InputError("The nodes and the links of a JSON graph must be lists.")
    nodes = [flattened(node) if isinstance(node, dict) else {"id": node} for node in nodes]
    settings = graph["options"] if isinstance(graph.get("options"), dict) else {}
    directed = graph.get("directed") is True or settings.get("type") == "directed"
    if not graph.keys() & {"links", "edges"}:
        links = _adjacent(nodes, links, directed)
    edges = [_edge(link, number) for number, link in enumerate(links, 1)]
    key = _identifier(nodes, {end for source, target, _ in edges for end in (source, target)})
    vertices: dict[Hashable, Attributes] = {}
    for index, node in enumerate(nodes):
        declare(vertices, vertex_id(node.pop(key, str(index))), node)
    return Network(vertices, edges, directed)


def _of_neighbours(members: Mapping[str, Any]) -> dict[str, Any] | None:
    """NetworkX's dictionary of lists or of dictionaries, which gives each vertex its neighbours."""
    lists = []
    for near in members.values():
        if isinstance(near, list) and all(isinstance(other, str) and other in members for other in near):
            lists.append([{"id": other} for other in near])
        elif isinstance(near, dict) and all(other in members and isinstance(near[other], dict) for other in near):
            lists.append([{**attributes, "id": other} for other, attributes in near.items()])
        else:
            return None
    arcs = Counter((vertex, repr(link)) for vertex, links in zip(members, lists, strict=True) for link in links)
    mirrored = Counter(
        (link["id"], repr(link | {"id": vertex}))
        for vertex, links in zip(members, lists, strict=True)
        for link in links
    )
    return {"nodes": list(members), "adjacency": lists, "directed": arcs != mirrored} if arcs else None


def _adjacent(nodes: Sequence[Mapping[str, Any]], lists: Sequence[Any], directed: bool) -> list[dict[str, Any]]:
    """NetworkX's adjacency data lists an undirected edge at both of its ends."""
    if len(lists) != len(nodes) or not all(
        isinstance(row, list) and all(isinstance(e, dict) for e in row) for row in lists
    ):
        raise InputError("The adjacency of a JSON graph must hold a list of objects for each node.")
    links, passed = [], set()
    for node, neighbours in zip(nodes, lists, strict=True):
        for link in neighbours:
            if directed or str(link.get("id")) not in passed:
                links.append({"source": node.get("id"), "target": link.pop("id", None), **link})
        passed.add(str(node.get("id")))
    return links


def _edge(link: Any, number: int) -> Link:
    if isinstance(link, list) and len(link) in (2, 3):
        link = dict(zip(("source", "target", "weight"), link, strict=False))
    if not isinstance(link, dict):
        raise InputError(f"Edge {number} of the JSON graph is neither an object nor a list of two ends and a weight.")
    for end in ("source", "target"):  # D3 puts each node in place of its id.
        if isinstance(link.get(end), dict):
            link[end] = link[end].get("id", link[end].get("index"))
    attributes = flattened(link)
    names = list(attributes)
    if "source" in attributes and "target" in attributes:
        source, target = "source", "target"
    elif ends := find_ends(names):
        source, target = names[ends[0]], names[ends[1]]
    else:
        known = listed(map(quoted, names)) or "nothing"
        raise InputError(f"Edge {number} of the JSON graph has {known}, but no source and target, or from and to.")
    return vertex_id(attributes.pop(source)), vertex_id(attributes.pop(target)), attributes


def _identifier(nodes: Sequence[Mapping[str, object]], ends: set[Hashable]) -> str:
    """The attribute by which the edges name the nodes. One that no node has stands for their positions."""
    fitting = [key for key in _KEYS if ends <= {vertex_id(node.get(key)) for node in nodes}]
    by_position = all(isinstance(end, int) and 0 <= end < len(nodes) for end in ends)
    return fitting[0] if fitting and not by_position and not any("id" in node for node in nodes) else "id"
