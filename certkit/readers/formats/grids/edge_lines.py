"""NetworkX's edge lists, whose lines end in a dictionary of attributes, or whose vertices are tuples."""

import re
from collections.abc import Sequence
from functools import partial

from certkit.core.errors import InputError
from certkit.readers.coverage import lines_not_covered
from certkit.readers.detect.names import names_a_graph_file
from certkit.readers.detect.row_shape import HASH_ROWS, doubt_comments, doubt_disabled, doubt_ragged
from certkit.readers.formats.source import Source
from certkit.readers.limits import require_cells
from certkit.readers.numerals import is_numeral
from certkit.readers.options import ReadOptions, implied_kind, inferred
from certkit.readers.values.content import Content
from certkit.readers.values.grid import Grid

_TUPLE = r"\((?:[^()]|\([^()]*+\))*+\)"
_SIMPLE_LINE = re.compile(r"([^\s,]++)[\s,]++([^\s,]++)[\s,]++\{(|'.*)\}")
ATTRIBUTES = re.compile(r"""\"?\{(|['"].*)\}\"?$""")
PAIR = re.compile(r"""(['"])(.*?)\1: ?(?:np\.\w++\()?('[^']*+'|"[^"]*+"|\{[^{}]*+\}|\[[^\[\]]*+\]|[^,)]++)""")
_MARKED_NAME = re.compile(r"[\s,;|]#\w")
_SEPARATORS = ("\t", ";", "|", ",", " ")
_OPENING = 100_000
_MOST_NAMES = 100

Row = dict[str, str]


def recognises(source: Source) -> bool:
    text, options = source.text, source.options
    opening = text[:_OPENING].split("\n")[: -1 if len(text) > _OPENING else None]
    lines = [line.strip() for line in opening if line.strip()[:1] not in ("", "#")] or [""]
    if all(map(_SIMPLE_LINE.fullmatch, lines)) and _simple_rows(_numbered(source)):
        return True
    kind = implied_kind(options) or ("graph" if names_a_graph_file(source.name) else None)
    if options.header or options.skip_rows or options.skip_lines or options.columns or kind not in (None, "graph"):
        return False
    if all(map(ATTRIBUTES.search, lines)):
        return bool(kind or _split(lines[:50], options))
    # Other delimiters than blanks and commas leave a tuple whole.
    tuples = r"(^| )\([^()]*," if kind else r"^\([^().]*, [^.]*\)[ ,]+\("
    return re.search(tuples, lines[0]) is not None and not re.search('[\t;|"]', lines[0])


def parse(source: Source, options: ReadOptions) -> Content:
    comments = _numbered(source, comments=True)
    alike = [(number, line) for number, line in comments if _is_edge(line, options) and line[1:2].strip(" \t#")]
    numbered, given = _numbered(source), options.hash_rows
    if alike and any(_MARKED_NAME.search(line.partition("{")[0]) for _, line in numbered):
        options = inferred(options, "hash_rows")
    if options.hash_rows:
        numbered, comments = sorted(numbered + alike), sorted(set(comments) - set(alike))
    if not numbered:
        raise InputError("The input holds no data, only blank lines or comments.")
    rows = _simple_rows(numbered) or _split([line for _, line in numbered], options)
    if rows is None:
        alone = (number for number, line in numbered if _split([line], options) is None)
        raise InputError(
            f"Line {next(alone, numbered[0][0])} does not come apart into two vertices and their attributes; if names "
            "hold blanks, write the list with another delimiter, such as a tab."
        )
    names = tuple(dict.fromkeys(name for row in rows for name in row))
    if len(names) > _MOST_NAMES:
        raise InputError(f"The edges have {len(names) - 2:,} different attributes, and at most {_MOST_NAMES} are read.")
    columns = [[row.get(name, "") for row in rows] for name in names]
    lines = [number for number, _ in numbered]
    originals = partial(zip, *columns, strict=True)
    grid = Grid(names, columns, lines, originals, "line", typed=False, has_header=True, lists_edges=True)
    warnings = [HASH_ROWS] * (bool(options.hash_rows) and given is None)
    warnings += doubt_comments([] if options.hash_rows else [number for number, _ in alike], options)
    warnings += doubt_disabled(
        [n for n, line in comments if line[1:2] in " \t#" and _is_edge(line.lstrip("# \t"), options)]
    )
    warnings += doubt_ragged(
        [n for n, line in comments if ATTRIBUTES.search(line) and _is_ragged(line, options)], options
    )
    uncovered = lines_not_covered("line", (number for number, _ in comments), "comments")
    return Content(grid, options, (), tuple(warnings), tuple(uncovered))


def _is_edge(line: str, options: ReadOptions) -> bool:
    return bool(_SIMPLE_LINE.fullmatch(line) or (ATTRIBUTES.search(line) and _split([line], options)))


def _is_ragged(comment: str, options: ReadOptions) -> bool:
    return comment[1:2].isalnum() and not _is_edge(comment, options)


def _numbered(source: Source, comments: bool = False) -> list[tuple[int, str]]:
    """The lines that are not blank: either the comments, or the others."""
    require_cells(10 * source.text.count("\n"), source.options)
    lines = enumerate(map(str.strip, source.text.split("\n")), 1)
    return [(number, line) for number, line in lines if line and (line[0] == "#") == comments]


def _simple_rows(numbered: Sequence[tuple[int, str]]) -> list[Row] | None:
    """The rows, if every line is two words and a dictionary."""
    rows = []
    for _, line in numbered:
        match = _SIMPLE_LINE.fullmatch(line)
        if match is None or (match[1][0] == "(" and match[2][-1] == ")" and ")" not in match[1]):
            return None
        rows.append({"source": match[1], "target": match[2]} | _attributes(match[3]))
    return rows


def _split(lines: Sequence[str], options: ReadOptions) -> list[Row] | None:
    """The rows under the first delimiter that gives every line two ends."""
    given = {"tab": "\t", "space": " "}.get(options.delimiter or "", options.delimiter)
    for separator in [given] if given else _SEPARATORS:
        cell = re.compile(rf'(?:{_TUPLE}|"[^"]*+"|[^{re.escape(separator)}])++')
        rows = []
        for line in lines:
            match = ATTRIBUTES.search(line)
            cells = [text.strip().strip('"') for text in cell.findall(line[: match.start() if match else None].strip())]
            if len(cells) != 2 and (match or len(cells) != 3 or not is_numeral(cells[2])):
                break
            row = dict(zip(("source", "target", "weight"), cells, strict=False))
            rows.append(row | (_attributes(match[1].replace('""', '"')) if match else {}))
        else:
            return rows
    return None


def _attributes(text: str) -> Row:
    return {name: value.strip("'\"") for _, name, value in PAIR.findall(text)}
