"""METIS and Chaco: a line of counts, then a line for each vertex with its neighbours."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from certkit.core.errors import InputError
from certkit.readers.formats.source import Source
from certkit.readers.limits import require_cells
from certkit.readers.numerals import whole_number
from certkit.readers.options import ReadOptions
from certkit.readers.values.content import Content
from certkit.readers.values.network import NO_ATTRIBUTES, Network, numbered_vertices
from certkit.readers.wording import counted

_HEADER = re.compile(
    r"(?:%.*+\n)*+ *+([0-9]{1,15})[ \t]++([0-9]{1,15})"
    r"(?:[ \t]++([01]{1,3})(?:[ \t]++([0-9]{1,4}))?)?[ \t]*+\n"
)


@dataclass(frozen=True)
class _Header:
    vertices: int
    edges: int
    weighted: bool
    skipped: int
    """How many numbers of a line describe the vertex itself."""


def recognises(source: Source) -> bool:
    """By its name, or by counts that add up on lines of different lengths, which no other list of numbers has."""
    header = _header(source.text)
    named = source.name.endswith((".graph", ".metis", ".chaco"))
    if header is None or not (named or 0 <= source.text.count("\n") - header.vertices < 1000):
        return False
    require_cells(source.text.count("\n"), source.options)
    widths = [len(line.split()) for _, line in _lines(source.text)]
    fits = sum(widths[1:]) == 2 * header.edges * (1 + header.weighted) + header.vertices * header.skipped
    fits = fits and not any(widths[header.vertices + 1 :])
    ragged = len(set(widths) - {0}) > 1
    return (fits and ragged) or (named and (fits or len(set(widths[1:]) - {0}) > 1))


def parse(source: Source, options: ReadOptions) -> Content:
    header = _header(source.text)
    if header is None:
        raise InputError("A METIS file begins with its numbers of vertices and edges, and the input does not.")
    require_cells(len(source.text) // 2, options)
    arcs: dict[tuple[int, int], str] = {}
    for vertex, (number, line) in enumerate(islice(_lines(source.text), 1, None), 1):
        words = line.split()[header.skipped :]
        weights = words[1::2] if header.weighted else ["1"] * len(words)
        neighbours = [whole_number(word) or 0 for word in words[:: 1 + header.weighted]]
        if len(weights) != len(neighbours) or not all(1 <= other <= header.vertices for other in neighbours):
            what = "neighbours and weights" if header.weighted else "neighbours"
            raise InputError(f"Line {number} of the METIS file is not a list of {what} among 1 to {header.vertices}.")
        if len(set(neighbours)) < len(neighbours):
            raise InputError(f"Line {number} of the METIS file lists a neighbour twice.")
        arcs.update(zip(((vertex, other) for other in neighbours), weights, strict=True))
    for (vertex, other), weight in arcs.items():
        if arcs.get((other, vertex)) != weight:
            raise InputError(f"In the METIS file, vertices {vertex} and {other} disagree about the edge between them.")
    edges = [
        (*ends, {"weight": w} if header.weighted else NO_ATTRIBUTES) for ends, w in arcs.items() if ends[0] <= ends[1]
    ]
    if len(edges) != header.edges:
        raise InputError(f"The METIS file promises {counted(header.edges, 'edge')}, but lists {len(edges):,}.")
    notes = ("Left out the vertices' own weights, which are no part of the Laplacian.",) * (header.skipped > 0)
    return Content(Network(numbered_vertices(header.vertices, options), edges, directed=False), options, notes)


def _header(text: str) -> _Header | None:
    match = _HEADER.match(text)
    if match is None:
        return None
    sizes, vertex_weights, edge_weights = map(int, (match[3] or "").zfill(3))
    return _Header(int(match[1]), int(match[2]), bool(edge_weights), sizes + vertex_weights * int(match[4] or 1))


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """An empty line is a vertex with no neighbour."""
    return ((number, line) for number, line in enumerate(text.split("\n"), 1) if not line.startswith("%"))
