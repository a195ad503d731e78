"""JSON: rows of numbers, named arrays, records, or a node-link graph. Numbers stay text until they are made exact."""

import json
import re
from collections.abc import Hashable
from typing import Any

from certkit.core.errors import InputError
from certkit.readers.formats.choice import choose_variable
from certkit.readers.formats.grids.lists import content_of_rows
from certkit.readers.formats.source import Source
from certkit.readers.limits import require_cells
from certkit.readers.options import ReadOptions, refuse_options
from certkit.readers.values.content import Content
from certkit.readers.values.network import Attributes, Network, declare, vertex_id
from certkit.readers.wording import quoted
from proofs_check.parsing import FORMAT

_START = re.compile(r'\s*+(\{\s*+["}]|\[\s*+([\[\]{"]|[^\s,\]]++\s*+,))')


def recognises(source: Source) -> bool:
    return source.name.endswith(".json") or _START.match(source.text) is not None


def parse(source: Source, options: ReadOptions) -> Content:
    text = source.text
    require_cells(text.count(",") + 2 * text.count("["), options)
    try:
        document = json.loads(text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise InputError(f"Line {error.lineno}, column {error.colno} is not valid JSON: {error.msg}.") from error
    except RecursionError as error:
        raise InputError("The JSON is nested too deeply to be a list of vectors.") from error
    if isinstance(document, dict) and document.get("format") == FORMAT:
        raise InputError("The input is a certificate, not data; `certkit check` verifies one.")
    if isinstance(document, dict) and "nodes" in document and {"links", "edges"} & document.keys():
        refuse_options(options, ["variable"], "a graph with attributes")
        return Content(_network(document), options)
    if isinstance(document, dict) and document.keys() != {"real", "imag"}:
        arrays = {name: _joined(value) for name, value in document.items()}
        options = choose_variable({name: _shape(value) for name, value in arrays.items() if _shape(value)}, options)
        return content_of_rows(arrays[str(options.variable)], options, typed=False)
    if not isinstance(document, list | dict):
        raise InputError("The JSON is a single value, not a list of vectors.")
    refuse_options(options, ["variable"], "JSON that holds one array")
    return content_of_rows(_joined(document), options, typed=False)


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


def _network(document: dict[str, Any]) -> Network:
    nodes, links = document["nodes"], document["links" if "links" in document else "edges"]
    if not all(isinstance(part, list) and all(isinstance(item, dict) for item in part) for part in (nodes, links)):
        raise InputError("The nodes and the links of a JSON graph must be lists of objects.")
    vertices: dict[Hashable, Attributes] = {}
    for index, node in enumerate(nodes):
        declare(vertices, vertex_id(node.pop("id", str(index))), node)
    edges = [(vertex_id(link.pop("source", None)), vertex_id(link.pop("target", None)), link) for link in links]
    return Network(vertices, edges, document.get("directed") is True)
