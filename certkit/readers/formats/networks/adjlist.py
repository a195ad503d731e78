"""NetworkX's adjacency lists: on each line a vertex, and then its neighbours."""

import re
from itertools import chain

from certkit.core.errors import InputError
from certkit.readers.formats.source import Source
from certkit.readers.limits import require_cells
from certkit.readers.options import ReadOptions
from certkit.readers.values.content import Content
from certkit.readers.values.network import NO_ATTRIBUTES, Network, vertex_id


def recognises(source: Source) -> bool:
    return source.name.endswith(".adjlist") and not re.search(r"(?m)^[^#,;|\n]*+[,;|]", source.text)


def parse(source: Source, options: ReadOptions) -> Content:
    require_cells(2 * len(source.text), options)
    if re.search(r"(?m)\}$", source.text):
        raise InputError("The input is NetworkX's multiline adjacency list; write it with write_edgelist instead.")
    rows = [list(map(vertex_id, words)) for line in source.text.split("\n") if (words := line.split("#")[0].split())]
    edges = [(vertex, other, NO_ATTRIBUTES) for vertex, *others in rows for other in others]
    return Content(Network(dict.fromkeys(chain(*rows), NO_ATTRIBUTES), edges, directed=False), options)
