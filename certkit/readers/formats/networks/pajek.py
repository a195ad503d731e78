"""Pajek's .net files. NetworkX's reader would round the weights, and knows no lists of neighbours."""

import re
from collections.abc import Hashable, Iterator, Sequence

from certkit.core.errors import InputError
from certkit.readers.formats.source import Source
from certkit.readers.limits import require_cells
from certkit.readers.options import ReadOptions
from certkit.readers.values.content import Content
from certkit.readers.values.network import NO_ATTRIBUTES, Attributes, Link, Network, numbered_vertices, vertex_id
from certkit.readers.wording import listed, quoted

_WORD = re.compile(r'"([^"]*+)"|(\S++)')

Line = tuple[int, list[str]]


def recognises(source: Source) -> bool:
    return re.match(r"(?:\s*+%.*+)*+\s*+\*(network|vertices)\b", source.text, re.IGNORECASE) is not None


def parse(source: Source, options: ReadOptions) -> Content:
    require_cells(8 * source.text.count("\n") + len(source.text) // 4, options)
    vertices: dict[Hashable, Attributes] = {}
    edges: list[Link] = []
    directed, passed = False, []
    sections = _sections(source.text)
    for (number, (title, *counts)), lines in sections:
        name = title.lower()
        if name in ("*partition", "*vector", "*permutation", "*cluster"):
            passed.append(quoted(title))
            next(sections, None)  # Its values, under a *Vertices line of their own.
        elif name == "*vertices" and not vertices and counts and counts[0].isdecimal() and len(counts[0]) < 16:
            vertices = numbered_vertices(int(counts[0]), options)
            vertices |= {vertex_id(words[0]): {"label": words[1]} for _, words in lines if len(words) > 1}
        elif name in ("*edges", "*arcs"):
            edges += map(_edge, lines)
        elif name in ("*edgeslist", "*arcslist"):
            edges += [(vertex_id(one), vertex_id(other), NO_ATTRIBUTES) for _, (one, *rest) in lines for other in rest]
        elif name == "*matrix":
            edges += _matrix(lines, len(vertices))
        elif name != "*network" or vertices:
            raise InputError(f"Line {number} begins {quoted(title)}, which has no place in one Pajek network.")
        directed |= name.startswith("*arcs") and bool(lines)
    notes = (f"Left out the vertices' {listed(passed)}.",) * bool(passed)
    return Content(Network(vertices, edges, directed), options, notes)


def _sections(text: str) -> Iterator[tuple[Line, list[Line]]]:
    sections: list[tuple[Line, list[Line]]] = []
    for number, line in enumerate(text.split("\n"), 1):
        words = [inside or bare for inside, bare in _WORD.findall(line)] if '"' in line else line.split()
        if words and words[0].startswith("*"):
            sections.append(((number, words), []))
        elif words and not words[0].startswith("%"):
            if not sections:
                raise InputError(f"Line {number} comes before *Vertices, with which a Pajek file begins.")
            sections[-1][1].append((number, words))
    return iter(sections)


def _edge(line: Line) -> Link:
    """What follows the weight says how to draw the edge."""
    number, words = line
    if len(words) < 2:
        raise InputError(f"Line {number} has one vertex, but an edge has two ends.")
    weighted = len(words) > 2 and not (words[2].isalpha() and len(words) > 3)
    return vertex_id(words[0]), vertex_id(words[1]), {"weight": words[2]} if weighted else NO_ATTRIBUTES


def _matrix(lines: Sequence[Line], size: int) -> list[Link]:
    """Each pair of entries of a symmetric matrix is one edge."""
    cells = [word for _, words in lines for word in words]
    if len(cells) != size * size:
        raise InputError(f"The Pajek file has {size:,} vertices, but its *Matrix is not a square of that size.")
    arcs = {divmod(index, size): cell for index, cell in enumerate(cells) if not re.fullmatch(r"0+(\.0*)?", cell)}
    symmetric = all(arcs.get((column, row)) == cell for (row, column), cell in arcs.items())
    return [
        (row + 1, column + 1, {"weight": cell})
        for (row, column), cell in arcs.items()
        if row <= column or not symmetric
    ]
