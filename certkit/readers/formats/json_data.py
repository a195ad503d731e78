"""JSON: rows of numbers, named arrays, records, or a node-link graph. Numbers stay text until they are made exact."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from certkit.core.errors import InputError
from certkit.readers.formats.choice import choose_nested, other_arrays
from certkit.readers.formats.grids.lists import content_of_rows
from certkit.readers.formats.networks.node_link import find_graphs, network_of
from certkit.readers.formats.source import Source
from certkit.readers.limits import require_cells
from certkit.readers.numerals import Numeral
from certkit.readers.options import ReadOptions, implied_kind, refuse_options
from certkit.readers.values.content import Content
from certkit.readers.wording import quoted
from proofs_check.parsing import FORMAT

_FILLED = re.compile(r"[^ \t\n]")
_START = re.compile(r'\s*+(\{\s*+["}]|\[\s*+([\[\]{"]|[^\s,\]]++\s*+,))')
_PASTED = re.compile(r'(?:(?:```|//).*+\s*+)++(?:\[\s*+)?\{\s*+"[^"]*+"\s*+:')
"""Records below a fence or a comment, which get JSON's own complaint."""


def recognises(source: Source) -> bool:
    return source.name.endswith(".json") or bool(_START.match(source.text) or _PASTED.match(source.text))


def parse(source: Source, options: ReadOptions) -> Content:
    text = source.text
    require_cells(3 * text.count(",") // 2 + 2 * text.count("["), options)
    try:
        return _content(document(text), options)
    except json.JSONDecodeError as error:
        raise InputError(f"Line {error.lineno}, column {error.colno} is not valid JSON: {error.msg}.") from error
    except RecursionError as error:
        raise InputError("The JSON is nested too deeply to be a list of vectors.") from error


def document(text: str) -> Any:
    """One value, or a list of the values of JSON Lines."""
    decoder = json.JSONDecoder(
        parse_float=Numeral, parse_int=Numeral, parse_constant=Numeral, object_pairs_hook=_object
    )
    values, position = [], _next_value(text, 0)
    while position < len(text):
        value, end = decoder.raw_decode(text, position)
        values.append(value)
        position = _next_value(text, end)
        if position < len(text) and "\n" not in text[end:position]:
            raise json.JSONDecodeError("Extra data", text, position)
    return values[0] if len(values) == 1 else values


def _content(document: Any, options: ReadOptions) -> Content:
    if isinstance(document, dict) and document.get("format") == FORMAT:
        raise InputError("The input is a certificate, not data; `certkit check` verifies one.")
    graphs = find_graphs(document) if options.variable is None and implied_kind(options) != "table" else []
    if len(graphs) > 1:
        raise InputError("The JSON holds several graphs, and one is needed.")
    if graphs:
        return Content(network_of(graphs[0]), options)
    if isinstance(document, dict) and document.keys() != {"real", "imag"}:
        if options.variable is None and (records := _records(document)):
            return content_of_rows(records, options, typed=False)
        arrays = dict(_arrays("", document)) | {name: value for name, value in document.items() if _shape(value)}
        if not arrays and document and all(isinstance(value, dict) and value for value in document.values()):
            raise InputError(
                "The JSON holds objects by name, which may be a table's rows or its columns; save it as a list of "
                "objects, or with pandas' orient='split'."
            )
        top = {name: _shape(value) for name, value in arrays.items() if name in document}
        inner = {name: _shape(value) for name, value in arrays.items() if name not in document}
        options, doubts = choose_nested(top, inner, options)
        return replace(
            content_of_rows(arrays[str(options.variable)], options, typed=False),
            warnings=doubts,
            uncovered=other_arrays(arrays, options),
        )
    if not isinstance(document, list | dict):
        raise InputError("The JSON is a single value, not a list of vectors.")
    refuse_options(options, ["variable"], "JSON that holds one array")
    return content_of_rows(_joined(document), options, typed=False)


def _next_value(text: str, position: int) -> int:
    match = _FILLED.search(text, position)
    return match.start() if match else len(text)


def _arrays(prefix: str, members: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """The arrays at any depth, by dotted names."""
    for name, value in members.items():
        if _shape(joined := _joined(value)):
            yield prefix + name, joined
        elif isinstance(value, dict):
            yield from _arrays(f"{prefix}{name}.", value)


def _records(document: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The rows of a table stored as `columns` and `data`, as one list a column, or as pandas numbers its rows."""
    if document and all(isinstance(value, dict) and value for value in document.values()):
        rows = list(document.values())
        if all(row.keys() == rows[0].keys() for row in rows) and all(map(str.isdigit, rows[0])):
            return [{name: column[row] for name, column in document.items()} for row in rows[0]]
        return rows if all(map(str.isdigit, document)) else []
    shapes = {_shape(value) for value in document.values()}
    if len(document) > 1 and len(shapes) == 1 and len(shapes.pop()) == 1:
        names, rows = list(document), list(zip(*document.values(), strict=True))
    elif {"columns", "data"} <= document.keys() <= {"columns", "data", "index"}:
        names, rows = document["columns"], document["data"]
        regular = len(_shape(names)) == 1 and _shape(rows) and len(set(map(str, names))) == len(names)
        if not regular or not all(isinstance(row, list) and len(row) == len(names) for row in rows):
            return []
    else:
        return []
    return [dict(zip(map(str, names), row, strict=True)) for row in rows]


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for name, value in pairs:
        if name in members:
            raise InputError(f"A JSON object has the key {quoted(name)} twice.")
        members[name] = value
    return members


def _shape(value: object) -> tuple[int, ...]:
    if not isinstance(value, list) or not value:
        return ()
    return (len(value), len(value[0])) if isinstance(value[0], list | dict) else (len(value),)


def _joined(value: Any) -> Any:
    """One array of complex numbers in place of {"real": rows, "imag": rows}."""
    if not isinstance(value, dict) or value.keys() != {"real", "imag"}:
        return value
    try:
        if not all(isinstance(row, list) for part in value.values() for row in part):
            raise TypeError
        rows = zip(value["real"], value["imag"], strict=True)
        return [[f"{a}{'+' * (b[:1] != '-')}{b or '?'}j" for a, b in zip(*pair, strict=True)] for pair in rows]
    except (TypeError, ValueError, KeyError):
        raise InputError('"real" and "imag" must be lists of rows of numbers, and have the same shape.') from None
