"""Split the bulk of a long text with Arrow. Whatever Arrow might read differently is left to `delimited`."""

import codecs
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from certkit.readers.values.bulk import Bulk

_PIECE = 1 << 22
_LONGEST_CELL = 100_000
_CONTROLS = [bytes([code]) for code in (0, 11, 12, 28, 29, 30, 31)]


def split_bulk(text: str, start: int, delimiter: str, width: int, quotes: bool) -> Bulk | None:
    """The lines from the position `start` on, or None unless each is a row of `width` cells."""
    import pyarrow as pa

    stop = len(text)
    while stop > start and text[stop - 1] == "\n":
        stop -= 1
    first, pieces = text.count("\n", 0, start) + 1, []
    while start < stop and delimiter.isascii():
        end = text.find("\n", start + _PIECE, stop)
        end = stop if end < 0 else end
        try:
            piece = _split_piece(text[start:end].encode(), delimiter, width, quotes)
        except (pa.ArrowInvalid, UnicodeError):
            return None
        if piece is None:
            return None
        pieces.append(piece)
        start = end + 1
    columns = [pa.chunked_array(chunks) for chunks in zip(*pieces, strict=True)]
    return Bulk(columns, range(first, first + len(columns[0]))) if columns else None


def _split_piece(data: bytes, delimiter: str, width: int, quotes: bool) -> list[Any] | None:
    import pyarrow as pa
    import pyarrow.compute as pc
    from pyarrow import csv

    if delimiter == " ":
        data = _single_spaced(data)
    if not data or data.startswith(codecs.BOM_UTF8):
        return None
    names = [str(index) for index in range(width)]
    table = csv.read_csv(
        pa.BufferReader(data + b"\n"),
        csv.ReadOptions(use_threads=False, block_size=len(data) + 2, column_names=names),
        csv.ParseOptions(delimiter=delimiter, quote_char=False, ignore_empty_lines=False),
        csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), strings_can_be_null=False),
    )
    columns = [column.combine_chunks() for column in table.columns]
    if pc.any(pc.match_substring_regex(columns[0], "^[^!-~]*[#%`]")).as_py():
        return None
    if delimiter == "\t" and re.search(rb"(?m)^[^!-~\n]*+[#%]", data):  # A comment may be indented by tabs.
        return None
    if b" " in data and delimiter != " ":
        columns = [pc.ascii_ltrim(column, " ") for column in columns]
    if quotes and b'"' in data:
        columns = list(map(_unquoted, columns))
    if any(column is None or pc.max(pc.binary_length(column)).as_py() > _LONGEST_CELL for column in columns):
        return None
    return columns if _fills_every_row(columns) else None


def _single_spaced(data: bytes) -> bytes:
    """Empty if the blanks do more than separate cells, as they may in `1 + 2i` or before a comment."""
    if not data.isascii() or any(sign in data for sign in (b'"', b"#", *_CONTROLS)):
        return b""
    data = data.replace(b"\t", b" ")
    while b"  " in data:
        data = data.replace(b"  ", b" ")
    data = data.replace(b" \n", b"\n").replace(b"\n ", b"\n").strip(b" ")
    return b"" if b" + " in data or b" - " in data else data


def _unquoted(column: Any) -> Any:
    """None unless quotation marks only stand in pairs, around whole cells."""
    import pyarrow.compute as pc

    if not pc.any(pc.match_substring(column, '"')).as_py():
        return column
    paired = pc.all(pc.match_substring_regex(column, '^("[^"]*"|[^"]*)$')).as_py()
    return pc.ascii_trim(column, '"') if paired else None


def _fills_every_row(columns: Sequence[Any]) -> bool:
    import pyarrow.compute as pc

    filled = np.zeros(len(columns[0]), dtype=bool)
    for column in columns:
        if not filled.all():
            filled |= np.array(pc.match_substring_regex(column, r"[!-~\pL]"))
    return bool(filled.all())
