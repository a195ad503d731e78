"""A split of one of NetworkX's edge lists. Each line stays, and its dictionary takes the answer in."""

import json
from pathlib import Path

from certkit.readers.formats.grids.edge_lines import ATTRIBUTES, PAIR
from certkit.writers import loaded
from certkit.writers.listing import Listing
from certkit.writers.values import text


def own_lines(listing: Listing) -> list[str] | None:
    """The kept lines, if the input is such a list and each ends in a dictionary that no quotation marks enclose."""
    dataset = listing.dataset
    if dataset.origin.format != "edge_lines" or dataset.records.layout is None:
        return None
    every = loaded.source_text(dataset).split("\n")
    lines = [every[number - 1].strip() for number in listing.pick(dataset.records.layout.lines)]
    return lines if all(line.endswith("}") and ATTRIBUTES.search(line) for line in lines) else None


def write_lines(listing: Listing, path: Path) -> None:
    name = listing.place(listing.dataset.records.names)[1]
    with path.open("w", encoding="utf-8", errors="replace", newline="") as stream:
        for line, answer in zip(own_lines(listing) or (), listing.answers, strict=True):
            stream.write(f"{line if answer is None else _with_entry(line, name, answer)}\n")


def _with_entry(line: str, name: str, answer: object) -> str:
    start = next(ATTRIBUTES.finditer(line)).start(1)
    pairs = list(PAIR.finditer(line, start, len(line) - 1))
    is_json = line[start] == '"'
    key, value = (
        text(cell) if not isinstance(cell, str) else json.dumps(cell, ensure_ascii=False) if is_json else repr(cell)
        for cell in (name, answer)
    )
    if old := [pair for pair in pairs if pair[2] == name]:
        return line[: old[-1].start(3)] + value + line[old[-1].end(3) :]
    return f"{line[:-1].rstrip(', ')}{', ' * bool(pairs)}{key}: {value}}}"
