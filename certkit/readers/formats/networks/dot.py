"""Graphviz's DOT. The parsers that NetworkX calls need Graphviz itself, or take minutes on a large graph."""

import re
from collections.abc import Hashable
from itertools import chain, pairwise

from certkit.core.errors import InputError
from certkit.readers.formats.source import Source
from certkit.readers.limits import require_cells, require_edges
from certkit.readers.options import ReadOptions
from certkit.readers.values.content import Content
from certkit.readers.values.network import NO_ATTRIBUTES, Link, Network, vertex_id
from certkit.readers.wording import quoted

_SKIPPED = r"\s++|//.*+|#.*+|/\*(?s:.*?)\*/"
_START = re.compile(rf'(?:{_SKIPPED})*+(strict\s++)?(di)?graph\b\s*+("[^"]*+"|[\w.]*+)\s*+\{{', re.IGNORECASE)
_TOKEN = re.compile(
    rf'{_SKIPPED}|("(?:[^"\\]|\\(?s:.))*+"|<(?:[^<>]|<[^<>]*+>)*+>|--|->|-?[0-9.]++(?:[eE][+-]?[0-9]++)?(?!\w)|\w++|\S)'
)
_MARKS = frozenset({"{", "}", "[", "]", "=", ";", ",", ":", "--", "->", '"', "<", "+", ""})
_DEEPEST = 50


def recognises(source: Source) -> bool:
    return _START.match(source.text) is not None


def parse(source: Source, options: ReadOptions) -> Content:
    start = _START.match(source.text)
    if start is None:
        raise InputError("A DOT file begins with graph or digraph and a brace, and the input does not.")
    require_cells(len(source.text) // 3, options)
    reader = _Reader(source.text, start.end(), options)
    reader.block({}, 0)
    if reader.token:
        raise InputError("The DOT file goes on after its first graph, and one is needed.")
    edges, directed = reader.edges, bool(start[2])
    if start[1]:  # In a strict graph, naming an edge again changes its attributes.
        merged: dict[Hashable, Link] = {}
        for tail, head, attributes in edges:
            key = (tail, head) if directed else frozenset((tail, head))
            first = merged.get(key, (tail, head, NO_ATTRIBUTES))
            merged[key] = (first[0], first[1], {**first[2], **attributes})
        edges = list(merged.values())
    return Content(Network(reader.vertices, edges, directed), options)


class _Reader:
    def __init__(self, text: str, start: int, options: ReadOptions) -> None:
        self.text, self.options = text, options
        self.matches = (match for match in _TOKEN.finditer(text, start) if match[1])
        self.vertices: dict[Hashable, dict[str, str]] = {}
        self.edges: list[Link] = []
        self.token, self.position = "", start
        self.advance()

    def advance(self) -> str:
        passed, match = self.token, next(self.matches, None)
        self.token, self.position = (match[1], match.start()) if match else ("", len(self.text))
        return passed

    def skip(self, *tokens: str) -> bool:
        return self.token.lower() in tokens and bool(self.advance())

    def misplaced(self) -> InputError:
        line = self.text.count("\n", 0, self.position) + 1
        if not self.token:
            return InputError("The DOT file ends before its last brace is closed.")
        return InputError(f"Line {line} of the DOT file has {quoted(self.token)} where it cannot stand.")

    def name(self) -> str:
        if self.token in _MARKS or not (self.token[0] in '"<' or self.token[-1] in "._" or self.token[-1].isalnum()):
            raise self.misplaced()
        text = self.advance()
        return text[1:-1].replace('\\"', '"').replace("\\\n", "") if text[0] == '"' else text

    def attributes(self) -> dict[str, str]:
        values = {}
        while self.skip("["):
            while not self.skip("]"):
                key = self.name()
                values[key] = self.name() if self.skip("=") else "true"
                self.skip(",", ";")
        return values

    def block(self, defaults: dict[str, str], depth: int) -> list[Hashable]:
        """Read up to the closing brace, and give the vertices that were named. `defaults` is for edges."""
        named: list[Hashable] = []
        while not self.skip("}"):
            if self.skip("edge"):
                defaults = defaults | self.attributes()
            elif self.skip("node", "graph"):
                self.attributes()
            elif not self.skip(";"):
                named += self.statement(defaults, depth)
        return list(dict.fromkeys(named))

    def statement(self, defaults: dict[str, str], depth: int) -> list[Hashable]:
        groups = [self.group(defaults, depth)]
        while self.skip("--", "->"):
            groups.append(self.group(defaults, depth))
        own = self.attributes()
        for vertex in groups[0] if len(groups) == 1 else ():
            self.vertices[vertex] |= own
        for sources, targets in pairwise(groups):
            require_edges(len(self.edges) + len(sources) * len(targets), self.options)
            self.edges += [(source, target, defaults | own) for source in sources for target in targets]
        return list(chain(*groups))

    def group(self, defaults: dict[str, str], depth: int) -> list[Hashable]:
        """The vertices of a subgraph or of a list. A setting of the graph, such as rankdir=LR, has none."""
        if self.skip("subgraph") and self.token != "{":
            self.name()
        if depth < _DEEPEST and self.skip("{"):
            return self.block(defaults, depth + 1)
        group: list[Hashable] = []
        while not group or self.skip(","):
            vertex = vertex_id(self.name())
            if self.skip("="):
                self.name()
                return []
            while self.skip(":"):  # A port.
                self.name()
            self.vertices.setdefault(vertex, {})
            group.append(vertex)
        return group
