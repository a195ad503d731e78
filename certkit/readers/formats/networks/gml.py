"""GML. NetworkX's reader would round the weights and reorder the edges."""

import html
import re
from collections.abc import Hashable

from certkit.core.errors import InputError
from certkit.readers.formats.source import Source
from certkit.readers.limits import require_cells
from certkit.readers.numerals import Numeral
from certkit.readers.options import ReadOptions
from certkit.readers.values.content import Content
from certkit.readers.values.network import Attributes, Network, declare, flattened, vertex_id
from certkit.readers.wording import quoted

_START = re.compile(r'(?:\s*+(?:#.*+|(?!graph\b)\w++[ \t]++(?:"[^"]*+"|[\w.]++)))*+\s*+graph\s*+\[')
_TOKEN = re.compile(r'#.*|"[^"]*+"|[\[\]"]|[^\s\[\]"]++')
Block = list[tuple[str, "str | Block"]]


def recognises(source: Source) -> bool:
    return source.name.endswith(".gml") or ("[" in source.text and _START.match(source.text) is not None)


def parse(source: Source, options: ReadOptions) -> Content:
    text = source.text
    require_cells(len(text) // 4, options)
    graphs = _blocks(_tree(text), "graph")
    if len(graphs) != 1:
        raise InputError(f"The GML file holds {len(graphs)} graphs, and one is needed.")
    vertices: dict[Hashable, Attributes] = {}
    for node in map(_scalars, _blocks(graphs[0], "node")):
        declare(vertices, vertex_id(node.pop("id", None)), node)
    edges = [
        (vertex_id(edge.pop("source", None)), vertex_id(edge.pop("target", None)), edge)
        for edge in map(_scalars, _blocks(graphs[0], "edge"))
    ]
    return Content(Network(vertices, edges, ("directed", "1") in graphs[0]), options)


def _tree(text: str) -> Block:
    stack: list[Block] = [[]]
    key = None
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] == "#":
            continue
        if key is None and token == "]" and len(stack) > 1:
            stack.pop()
        elif key is None and token[0].isalpha():
            key = token
        elif key is not None and token not in ("]", '"'):
            spelled = html.unescape(token.strip('"'))
            value: str | Block = [] if token == "[" else spelled if token[0] == '"' else Numeral(spelled)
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


def _scalars(block: Block) -> dict[str, object]:
    """Nested values count too, other than those that say how to draw."""
    inner = {
        key: dict(value) for key, value in block if isinstance(value, list) and not key.lower().endswith("graphics")
    }
    return flattened(inner | {key: value for key, value in block if isinstance(value, str)})
