"""A split as JSON or JSON Lines, one object a row. A JSON input is edited, so that all else in it stays."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, TextIO

from certkit.readers.formats.json_data import document
from certkit.readers.formats.networks.node_link import find_graphs
from certkit.writers import loaded, losses
from certkit.writers.listing import Listing, distinct_names, unused_name
from certkit.writers.table import batches, rows_of
from certkit.writers.values import json_text


def write_json(listing: Listing, path: Path) -> None:
    whole, rows = _edited(listing)
    with _open(path) as stream:
        if whole is not None:
            stream.write(json_text(whole) + "\n")
        else:
            stream.write("[")
            stream.writelines(f"{',' * (index > 0)}\n  {row}" for index, row in enumerate(_lines(listing, rows)))
            stream.write("\n]\n")


def write_json_lines(listing: Listing, path: Path) -> None:
    whole, rows = _edited(listing)
    if whole is not None:
        listing.lose("what the JSON holds around its rows")
    with _open(path) as stream:
        stream.writelines(f"{row}\n" for row in _lines(listing, None if listing.dataset.records.vertices else rows))


def _open(path: Path) -> TextIO:
    """Half a surrogate pair is written as JSON's escape for it."""
    return path.open("w", encoding="utf-8", errors="backslashreplace")


def _lines(listing: Listing, rows: Iterable[Any] | None) -> Iterator[str]:
    if rows is not None:
        yield from map(json_text, rows)
        return
    losses.note_vertices(listing)
    for columns in batches(listing):
        for name, cells in columns:
            if bytes in set(map(type, cells)) or getattr(cells and cells[0], "tzinfo", None):
                losses.note_untyped(listing, name, cells)
        if labels := _row_labels(listing):
            columns = [(unused_name("index", [name for name, _ in columns]), labels), *columns]
        keys = [json_text(name) for name in distinct_names([name for name, _ in columns])]
        for row in rows_of(columns):
            yield f"{{{', '.join(map('{}: {}'.format, keys, map(json_text, row)))}}}"


def _row_labels(listing: Listing) -> list[Any]:
    """The index of a table that pandas wrote by columns, by index or split, unless it counts from 0."""
    whole = document(loaded.source_text(listing.dataset)) if loaded.has_rows(listing.dataset, "json") else None
    if not isinstance(whole, dict) or listing.dataset.options.variable:
        return []
    labels = whole.get("index", []) if "columns" in whole and "data" in whole else []
    if all(isinstance(value, dict) for value in whole.values()):
        labels = list(next(iter(whole.values())) if tuple(whole) == listing.dataset.records.names else whole)
    return [] if labels == list(map(str, range(len(labels)))) else list(listing.pick(labels))


def _edited(listing: Listing) -> tuple[Any, list[Any] | None]:
    """The input's own objects with their answers, if it has one a record; and the document, if it holds more."""
    dataset = listing.dataset
    if dataset.origin.format != "json" or not (dataset.records.layout or dataset.records.vertices):
        return None, None
    whole = rows = document(loaded.source_text(dataset))
    if dataset.records.vertices and isinstance(whole, dict):
        graph = find_graphs(whole)[0]
        rows = graph.get("links", graph.get("edges"))
    elif dataset.options.variable and isinstance(whole, dict):
        rows = _member(whole, dataset.options.variable)
    if not isinstance(rows, list) or len(rows) != len(listing.is_kept) or not all(isinstance(r, dict) for r in rows):
        return None, None
    position, name = listing.place(dataset.records.names)
    number = unused_name("row", dataset.records.names)
    rows[:] = [{number: at + 1, **rows[at]} if listing.is_numbered else rows[at] for at in listing.kept]
    for row, answer in zip(rows, listing.answers, strict=True):
        inner = (value for value in row.values() if dataset.records.vertices and isinstance(value, dict))
        is_new = position == len(dataset.records.names)
        holders = [row] * (name in row) + [each for each in inner if ("source" if is_new else name) in each]
        (holders or [row])[0][name] = answer
    return None if whole is rows else whole, rows


def _member(members: dict[str, Any], dotted: str) -> Any:
    for name, value in members.items():
        if isinstance(value, dict) and dotted not in members and dotted.startswith(f"{name}."):
            return _member(value, dotted.removeprefix(f"{name}."))
    return members.get(dotted)
