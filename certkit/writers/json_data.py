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
    if rows is None:
        whole = _in_its_shape(listing)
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
        keys = [json_text(name) for name in distinct_names([name for name, _ in columns])]
        for row in rows_of(columns):
            yield f"{{{', '.join(map('{}: {}'.format, keys, map(json_text, row)))}}}"


def _in_its_shape(listing: Listing) -> dict[str, Any] | None:
    """A table that is no list of objects: `columns` and `data`, an entry a column, or an entry a numbered row."""
    dataset, names = listing.dataset, listing.dataset.records.names
    if not loaded.has_rows(dataset, "json") or dataset.options.variable or dataset.records.vertices:
        return None
    whole = document(loaded.source_text(dataset))
    if not isinstance(whole, dict):
        return None

    def joined(columns: Iterable[Iterable[Any]]) -> dict[str, list[Any]]:
        kept = [list(listing.pick(cells)) for cells in columns]
        return dict(listing.joined(names, kept, [row + 1 for row in listing.kept], listing.answers))

    first = next(iter(whole.values()))
    if tuple(whole) == names and isinstance(first, dict):
        columns = joined([cells[label] for label in first] for cells in whole.values())
        return {name: dict(zip(listing.pick(first), cells, strict=True)) for name, cells in columns.items()}
    if tuple(whole) == names:
        return joined(whole.values())
    if isinstance(first, dict) and all(map(str.isdigit, whole)):
        return dict(zip(listing.pick(whole), _answered(listing, list(whole.values())), strict=True))
    if "data" in whole and tuple(whole.get("columns", ())) == names:
        columns = joined(zip(*whole["data"], strict=True))
        index = {"index": list(listing.pick(whole["index"]))} if isinstance(whole.get("index"), list) else {}
        return whole | index | {"columns": list(columns), "data": list(zip(*columns.values(), strict=True))}
    return None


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
    rows[:] = _answered(listing, rows)
    if isinstance(whole, dict) and rows is whole.get("data") and isinstance(whole.get("schema"), dict):
        _declare(listing, whole["schema"].get("fields"))
    return None if whole is rows else whole, rows


def _declare(listing: Listing, fields: Any) -> None:
    """pandas reads only the columns that a Table Schema lists."""
    if isinstance(fields, list) and all(isinstance(field, dict) for field in fields):
        names = listing.dataset.records.names
        is_text = any(isinstance(answer, str) for answer in listing.answers)
        kind = "string" if is_text else "number" if listing.is_thinning or None in listing.answers else "integer"
        answer = {"name": listing.place(names)[1], "type": kind}
        fields[:] = [answer if field.get("name") == answer["name"] else field for field in fields]
        fields += [answer] * (answer not in fields)
        fields[:0] = [{"name": unused_name("row", names), "type": "integer"}] * listing.is_numbered


def _answered(listing: Listing, rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    dataset = listing.dataset
    position, name = listing.place(dataset.records.names)
    number = unused_name("row", dataset.records.names)
    rows = [{number: at + 1, **rows[at]} if listing.is_numbered else rows[at] for at in listing.kept]
    for row, answer in zip(rows, listing.answers, strict=True):
        inner = (value for value in row.values() if dataset.records.vertices and isinstance(value, dict))
        is_new = position == len(dataset.records.names)
        holders = [row] * (name in row) + [each for each in inner if ("source" if is_new else name) in each]
        (holders or [row])[0][name] = answer
    return rows


def _member(members: dict[str, Any], dotted: str) -> Any:
    for name, value in members.items():
        if isinstance(value, dict) and dotted not in members and dotted.startswith(f"{name}."):
            return _member(value, dotted.removeprefix(f"{name}."))
    return members.get(dotted)
