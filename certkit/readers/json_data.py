"""JSON: rows of numbers, named arrays, records, or a node-link graph. Numbers stay text until they are made exact."""

import json
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

from certkit.core.errors import InputError
from certkit.readers.arrays import choose_variable
from certkit.readers.dataset import Dataset
from certkit.readers.grid import Grid, grid_of_values
from certkit.readers.grids import read_grid
from certkit.readers.kinds import implied_kind, kind_by_names, may_list_edges, refuse_options
from certkit.readers.limits import require_cells
from certkit.readers.markup import vertex_id
from certkit.readers.networks import Attributes, Network, declare, graph_of_network
from certkit.readers.options import ReadOptions
from certkit.readers.wording import quoted
from proofs_check.parsing import FORMAT


def read_json(text: str, options: ReadOptions) -> Dataset:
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
        return graph_of_network(_network(document), options)
    if isinstance(document, dict) and document.keys() != {"real", "imag"}:
        arrays = {name: _joined(value) for name, value in document.items()}
        options = choose_variable({name: _shape(value) for name, value in arrays.items() if _shape(value)}, options)
        return read_rows(arrays[str(options.variable)], options, typed=False)
    if not isinstance(document, list | dict):
        raise InputError("The JSON is a single value, not a list of vectors.")
    refuse_options(options, ["variable"], "JSON that holds one array")
    return read_rows(_joined(document), options, typed=False)


def read_rows(rows: Sequence[Any], options: ReadOptions, typed: bool = True) -> Dataset:
    """Read a list of rows, of numbers, or of records."""
    if rows and all(isinstance(row, dict) for row in rows):
        names = list(dict.fromkeys(name for row in rows for name in row))
        require_cells(len(rows) * len(names), options)
        grid = _grid([list(map(row.get, names)) for row in rows], options, list(map(str, names)), typed)
        return read_grid(grid, options, implied_kind(options) or kind_by_names(grid) or "table")
    nested = [_is_row(row) for row in rows]
    if any(nested) and not all(nested):
        raise InputError(
            f"Row {nested.index(False) + 1} is a single value, but row {nested.index(True) + 1} is a list."
        )
    if any(nested):
        grid = _grid(rows, options, None, typed)
        doubt = isinstance(rows[0], tuple) and not implied_kind(options) and may_list_edges(grid)
        warning = 'Read the tuples as vectors; if they are edges, pass reading=certkit.ReadOptions(kind="graph").'
        return read_grid(grid, options, "vectors").remarking(warnings=[warning] * doubt)
    dataset = read_grid(_grid([[value] for value in rows], options, None, typed), options, "vectors")
    return dataset.remarking([f"Read the flat list as one column of {len(rows):,} numbers."])


def _is_row(value: object) -> bool:
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0


def _grid(rows: Sequence[Sequence[object]], options: ReadOptions, names: Sequence[str] | None, typed: bool) -> Grid:
    for number, row in enumerate(rows, 1):
        for column, cell in enumerate(row, 1):
            if isinstance(cell, list | tuple | dict):
                raise InputError(
                    f'Row {number}, column {column} holds several values, not one; write a complex number as "1+2j".'
                )
    return replace(grid_of_values([list(row) for row in rows], options, names), typed=typed)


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
