"""nauty's graph6 and sparse6."""

import re
from collections import Counter

from certkit.core.errors import InputError
from certkit.readers.formats.source import Source
from certkit.readers.limits import require_cells, require_edges
from certkit.readers.options import ReadOptions
from certkit.readers.values.content import Content
from certkit.readers.values.network import Network, numbered_vertices
from certkit.readers.wording import parsing

_CODE = re.compile(r"(?:>>(?:graph|sparse)6<<)?(:?)([?-~]++)")


def recognises(source: Source) -> bool:
    """By its name or its header, or as one line of just the length that its first characters call for."""
    if source.name.endswith((".g6", ".s6", ".graph6", ".sparse6")) or source.text.startswith((">>graph6", ">>sparse6")):
        return True
    match = _CODE.match(source.text)
    if match is None or match[1] or len(source.text) - match.end() > 2 or source.text[match.end() :].strip():
        return False
    count, length = _vertex_count(match[2])
    return count > 3 and len(match[2]) - length == -(-count * (count - 1) // 12)


def parse(source: Source, options: ReadOptions) -> Content:
    import networkx as nx

    require_cells(len(source.text) // 4, options)
    lines = source.text.split()
    if len(lines) > 1:
        raise InputError(f"The graph6 file holds {len(lines):,} graphs, one a line, and one is needed.")
    match = _CODE.fullmatch(lines[0])
    if match is None:
        raise InputError("The input has characters that graph6 and sparse6 do not use.")
    vertices = numbered_vertices(_vertex_count(match[2])[0], options, first=0)
    bits = sum(count * (ord(sign) - 63).bit_count() for sign, count in Counter(match[2]).items())
    require_edges(3 * (len(vertices) + (len(match[2]) if match[1] else bits)), options)
    with parsing("graph6 file"):
        graph = (nx.from_sparse6_bytes if match[1] else nx.from_graph6_bytes)((match[1] + match[2]).encode())
    return Content(Network(vertices, list(graph.edges(data=True)), directed=False), options)


def _vertex_count(code: str) -> tuple[int, int]:
    """The number of vertices, and how many characters give it."""
    start, end = (2, 8) if code.startswith("~~") else (1, 4) if code.startswith("~") else (0, 1)
    return sum(ord(sign) - 63 << 6 * place for place, sign in enumerate(reversed(code[start:end]))), end
