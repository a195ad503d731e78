"""A split as CSV or TSV. No text of the user's can become a formula."""

import codecs
import csv
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import chain, repeat
from pathlib import Path
from typing import Any

from certkit.readers.detect.encoding import decode
from certkit.readers.guard import SUSPECT, guarded
from certkit.readers.numerals import all_plain
from certkit.readers.values.grid import tidy
from certkit.writers import loaded
from certkit.writers.listing import Listing
from certkit.writers.losses import note_untyped
from certkit.writers.table import batches
from certkit.writers.values import text

_NEEDS_QUOTES = re.compile("\0 |^\0\\s*(?:[#%]|```)")
"""In a row whose cells each follow a NUL: a blank that a reader would skip, or the start of a comment."""


def write_csv(listing: Listing, path: Path) -> None:
    """A file that came with semicolons keeps them, since its numbers may have decimal commas."""
    _write(listing, path, ";" if listing.dataset.records.delimiter == ";" else ",")


def write_tsv(listing: Listing, path: Path) -> None:
    _write(listing, path, "\t")


def _write(listing: Listing, path: Path, delimiter: str) -> None:
    """Under the input's own suffix, its own delimiter stays."""
    own = listing.dataset.records.delimiter
    if own and own != " " and loaded.has_suffix(listing.dataset, path.suffix):
        delimiter = own
    data = loaded.delimited_bytes(listing.dataset)
    encoding = "utf-8-sig" if data.startswith(codecs.BOM_UTF8) else "utf-8"
    with path.open("w", encoding=encoding, errors="replace", newline="") as stream:
        plain = csv.writer(stream, delimiter=delimiter)
        quoting = csv.writer(stream, delimiter=delimiter, quoting=csv.QUOTE_ALL)
        for rows in _rows(listing, data):
            if any(map(_NEEDS_QUOTES.search, joined := ["\0" + "\0".join(row) for row in rows])):
                for row, line in zip(rows, joined, strict=True):
                    (quoting if _NEEDS_QUOTES.search(line) else plain).writerow(row)
            else:
                plain.writerows(rows)


def _rows(listing: Listing, data: bytes) -> Iterator[list[Sequence[str]]]:
    records = listing.dataset.records
    first, position = listing.is_numbered, listing.is_numbered + listing.place(records.names)[0]
    header, originals = _as_in_the_file(listing, data)
    for number, columns in enumerate(batches(listing, as_typed=True)):
        if not number:
            names = [name for name, _ in columns]
            names[first : first + len(header)] = header
            yield [list(map(guarded, names))]
        texts = [_texts(listing, name, cells) for name, cells in columns]
        if listing.is_thinning and records.decimal == ",":
            texts[position] = [cell.replace(".", ",") for cell in texts[position]]
        rows: list[Sequence[str]] = list(zip(*texts, strict=True))
        if originals:
            rows = [_with_blanks(row, [*[""] * first, *cells]) for row, cells in zip(rows, originals, strict=False)]
        yield rows


def _as_in_the_file(listing: Listing, data: bytes) -> tuple[list[str], Iterator[list[str]] | None]:
    """The readers tidy a text's header, and skip the blanks that begin a cell. Here is the header, and each kept row
    if those blanks may matter. They do not where they follow the delimiters of the first line too.
    """
    dataset, layout, delimiter = listing.dataset, listing.dataset.records.layout, listing.dataset.records.delimiter
    if not data or not layout or not layout.header or delimiter in (None, " "):
        return [], None
    source, literal = decode(data, dataset.options), dataset.options.quotes is False
    has_blanks = f"{delimiter} " in source or "\n " in source
    lines = source.split("\n", -1 if has_blanks else layout.lines[0])

    def cells(line: int, skips: bool = False) -> list[str]:
        rest = (lines[at] + "\n" for at in range(line - 1, len(lines)))
        quoting: Any = csv.QUOTE_NONE if literal else csv.QUOTE_MINIMAL
        return next(csv.reader(rest, delimiter=str(delimiter), quoting=quoting, skipinitialspace=skips))

    names, header = dataset.records.names, cells(layout.header[0], skips=True)
    is_header = [tidy(name.strip()) for name in header] == list(names)
    has_blanks = has_blanks and cells(layout.header[0]) == header
    return header * is_header, map(cells, listing.pick(layout.lines)) if has_blanks else None


def _with_blanks(row: Sequence[str], original: list[str]) -> list[str]:
    pairs = zip(row, chain(original, repeat("")), strict=False)
    return [guarded(old) if cell and old.lstrip(" ") == cell else cell for cell, old in pairs]


def _texts(listing: Listing, name: str, cells: Sequence[Any]) -> Sequence[str]:
    kinds = set(map(type, cells))
    if listing.dataset.origin.format not in ("text", "edge_lines"):
        note_untyped(listing, name, cells, has_numbers=False)
    if kinds <= {int, Decimal}:
        return list(map(str, cells))
    texts = cells if kinds == {str} else list(map(text, cells))
    suspects = list(filter(SUSPECT.match, texts))
    return list(map(guarded, texts)) if suspects and not all_plain(suspects) else texts
