"""DIMACS: a line `p edge VERTICES EDGES`, then lines `e U V` or `a U V WEIGHT`."""

import re

from certkit.core.errors import InputError
from certkit.readers.formats.source import Source
from certkit.readers.limits import require_cells
from certkit.readers.options import ReadOptions
from certkit.readers.values.content import Content
from certkit.readers.values.network import Link, Network, numbered_vertices, vertex_id
from certkit.readers.wording import counted, quoted

_START = re.compile(r"(?:c(?:[ \t].*+)?\n|\n)*+p[ \t]++\w++[ \t]++([0-9]{1,15})[ \t]++([0-9]{1,15})[ \t]*+\n")


def recognises(source: Source) -> bool:
    return _START.match(source.text) is not None and re.search(r"\n[ea][ \t]", source.text) is not None


def parse(source: Source, options: ReadOptions) -> Content:
    start = _START.match(source.text)
    if start is None:
        raise InputError("A DIMACS file begins with a line such as `p edge 10 30`, and the input does not.")
    require_cells(10 * source.text.count("\n"), options)
    edges: list[Link] = []
    letters = set()
    for number, line in enumerate(source.text[start.end() :].split("\n"), start[0].count("\n") + 1):
        letter, *words = line.split() or ["c"]
        letters.add(letter)
        if letter in ("e", "a") and len(words) > 1:
            names = ["weight"] if len(words) == 3 else [f"number {place}" for place in range(3, len(words) + 1)]
            edges.append((vertex_id(words[0]), vertex_id(words[1]), dict(zip(names, words[2:], strict=True))))
        elif letter not in ("c", "n"):
            raise InputError(f"Line {number} of the DIMACS file, {quoted(line)}, is neither an edge nor a comment.")
    promised = int(start[2])
    doubt = f"The file promises {counted(promised, 'edge')}, but lists {len(edges):,}."
    notes = ("Left out the lines about vertices, which are no part of the Laplacian.",) * ("n" in letters)
    network = Network(numbered_vertices(int(start[1]), options), edges, directed="a" in letters)
    return Content(network, options, notes, (doubt,) * (len(edges) not in (promised, 2 * promised)))
