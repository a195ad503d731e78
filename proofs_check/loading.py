"""From a file to a JSON document, within the limits."""

import gzip
import io
import json
import re
import zlib
from itertools import accumulate, takewhile
from pathlib import Path

from proofs_check.failures import Rejected
from proofs_check.limits import Limits

_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_DEPTH_CHANGE = {ord("["): 1, ord("{"): 1, ord("]"): -1, ord("}"): -1}
_NOT_BRACKETS = bytes(set(range(256)) - set(_DEPTH_CHANGE))


class Numeral(str):
    """A JSON number that is not a short integer, or NaN or Infinity, kept as it was written."""


class RepeatedKey(str):
    """Stands in for an object that holds this key twice, so that the parser can name the place."""


def load(path: Path, limits: Limits) -> object:
    """Raises `OSError` if the file cannot be read."""
    with path.open("rb") as file:
        _admit_bytes(path.stat().st_size, limits, "the file's size")
        data = bytearray()
        while chunk := file.read(2**18):
            data += chunk
            _admit_bytes(len(data), limits, "the file's size")
    return decode(_unzipped(data, limits) if data[:2] == b"\x1f\x8b" else data, limits)


def _unzipped(data: bytearray, limits: Limits) -> bytes:
    """The stream is measured before any of it is kept."""
    try:
        with gzip.open(io.BytesIO(data)) as stream:
            while stream.read(2**18):
                _admit_bytes(stream.tell(), limits, "the file's unpacked size")
            stream.seek(0)
            return stream.read()
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise Rejected("format", f"the gzip stream is damaged or cut short: {error}") from None


def _admit_bytes(size: int, limits: Limits, what: str) -> None:
    limits.admit("bytes", size, what)
    limits.admit("memory", 3 * size, f"three times {what}")


def decode(data: bytes | bytearray, limits: Limits) -> object:
    _admit_bytes(len(data), limits, "the JSON's size")
    count = sum(data.count(mark) for mark in (b",", b"[", b"{")) + data.count(b'"') // 4
    limits.admit("values", count, "the JSON")
    escaped = (found.end() - found.start() for found in _STRING.finditer(data) if data.find(b"\\u", *found.span()) > 0)
    wide = (
        len(data) if not data.isascii() else sum(escaped) if b"\\u" in data else 0
    )  # It may take 4 bytes a character.
    limits.admit("memory", 3 * len(data) + 6 * wide + 340 * count, "the parsed JSON's size")
    brackets = _STRING.sub(b"", data).translate(None, _NOT_BRACKETS)
    depths = takewhile(bool, accumulate(map(_DEPTH_CHANGE.__getitem__, brackets.lstrip(b"]}"))))  # To the root's end.
    limits.admit("nesting", max(depths, default=0), "the JSON's depth")
    try:
        return json.loads(
            data.decode("utf-8-sig"),
            object_pairs_hook=_object,
            parse_int=lambda text: int(text) if len(text) < 18 else Numeral(text),
            parse_float=Numeral,
            parse_constant=Numeral,
        )
    except (ValueError, RecursionError) as error:
        raise Rejected("format", f"the file is not complete JSON: {error}") from None


def _object(pairs: list[tuple[str, object]]) -> object:
    result = {}
    for key, value in pairs:
        if key in result:
            return RepeatedKey(key)
        result[key] = value
    return result
