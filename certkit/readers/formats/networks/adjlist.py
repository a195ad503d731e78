"""NetworkX's adjacency lists: on each line a vertex, and then its neighbours."""

import re
from itertools import chain

from certkit.core.errors import InputError
from certkit.readers.coverage import lines_not_covered
from certkit.readers.detect.row_shape import doubt_comments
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
    lines = source.text.split("\n")
    if re.match(r"#.*\n# GMT ", source.text):  # NetworkX's first comment is a command line, with no blank before it.
        lines[0] = "#"
    comment = re.compile(r"(?<!\S)#++(?!\S)" if options.hash_rows else "#")
    parts = [comment.split(line, 1) for line in lines]
    rows = [list(map(vertex_id, words)) for data, *_ in parts if (words := data.split())]
    cut = [number for number, line in enumerate(parts, 1) if len(line) > 1]
    doubtful = [n for n in cut if not options.hash_rows and re.match(r"[^#]*+(#\w|(?<=\w)#)", lines[n - 1])]
    edges = [(vertex, other, NO_ATTRIBUTES) for vertex, *others in rows for other in others]
    network = Network(dict.fromkeys(chain(*rows), NO_ATTRIBUTES), edges, directed=False)
    uncovered = lines_not_covered("line", cut, "from the mark # on")
    return Content(network, options, (), tuple(doubt_comments(doubtful, options)), tuple(uncovered))
