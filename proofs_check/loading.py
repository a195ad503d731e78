"""From a file to a JSON document, within the limits."""

import gzip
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
        stream = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
        limits.admit("bytes", path.stat().st_size, "the file's size")
        data = bytearray()
        try:
            while chunk := stream.read(2**20):
                data += chunk
                limits.admit("bytes", len(data), "the file's unpacked size")
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise Rejected("format", f"the gzip stream is damaged or cut short: {error}") from None
    return decode(data, limits)


def decode(data: bytes | bytearray, limits: Limits) -> object:
    limits.admit("bytes", len(data), "the JSON's size")
    limits.admit("values", sum(data.count(mark) for mark in (b",", b"[", b"{")) + data.count(b'"') // 4, "the JSON")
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
