"""LGL: a line `# vertex`, then a line for each of its neighbours, perhaps with a weight."""

import re
from collections.abc import Hashable

from certkit.core.errors import InputError
from certkit.readers.formats.source import Source
from certkit.readers.limits import require_cells
from certkit.readers.options import ReadOptions, implied_kind
from certkit.readers.values.content import Content
from certkit.readers.values.network import NO_ATTRIBUTES, Attributes, Link, Network, vertex_id


def recognises(source: Source) -> bool:
    """By its name, or as a graph most of whose comments are single words that begin other lines."""
    if not re.match(r"# \S++ *+\n", source.text):
        return False
    if source.name.endswith(".lgl"):
        return True
    heads = re.findall(r"(?m)^#(.*+)", source.text) if implied_kind(source.options) == "graph" else []
    return len(heads) > 2 and 2 * sum(f"\n{head.strip()} " in source.text for head in heads[:20]) > len(heads[:20])


def parse(source: Source, options: ReadOptions) -> Content:
    require_cells(10 * source.text.count("\n"), options)
    vertices: dict[Hashable, Attributes] = {}
    edges: list[Link] = []
    head = None
    for number, line in enumerate(source.text.split("\n"), 1):
        match line.split():
            case []:
                continue
            case ["#", name]:
                head = vertex_id(name)
            case [name, *weight] if head is not None and len(weight) < 2 and name != "#":
                edges.append((head, vertex_id(name), {"weight": weight[0]} if weight else NO_ATTRIBUTES))
            case _:
                raise InputError(f"Line {number} of the LGL file is neither `# vertex` nor a neighbour and its weight.")
        vertices[vertex_id(name)] = NO_ATTRIBUTES
    warning = "Read the file as LGL, in which a line that begins with # names a vertex and is not a comment."
    return Content(Network(vertices, edges, directed=False), options, warnings=(warning,))
