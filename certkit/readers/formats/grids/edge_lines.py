"""NetworkX's edge lists, whose lines end in a dictionary of attributes."""

import re

from certkit.readers.formats.source import Source
from certkit.readers.options import ReadOptions
from certkit.readers.values.content import Content
from certkit.readers.values.grid import Grid


def recognises(source: Source) -> bool:
    return _grid(source.text) is not None


def parse(source: Source, options: ReadOptions) -> Content:
    grid = _grid(source.text)
    assert grid is not None
    return Content(grid, options)


def _grid(text: str) -> Grid | None:
    """Read lines such as `a b {'weight': 2}`, if the text is made of them."""
    if not text.rstrip().endswith("}"):
        return None
    numbered = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1)]
    numbered = [(number, line) for number, line in numbered if line and line[0] != "#"]
    rows = []
    for _, line in numbered:
        match = re.fullmatch(r"([^\s,]++)[\s,]++([^\s,]++)[\s,]++\{(|'.*)\}", line)
        if match is None:
            return None
        pairs = re.findall(r"'([^']*+)': (?:np\.\w++\()?('[^']*+'|[^,)]++)", match[3])
        rows.append({"source": match[1], "target": match[2]} | {key: value.strip("'") for key, value in pairs})
    names = tuple(dict.fromkeys(name for row in rows for name in row))
    if not rows or len(names) > 100:
        return None
    columns = [[row.get(name, "") for row in rows] for name in names]
    lines = [number for number, _ in numbered]
    return Grid(
        names,
        columns,
        lines,
        lambda: zip(*columns, strict=True),
        "line",
        typed=False,
        has_header=True,
        lists_edges=True,
    )
