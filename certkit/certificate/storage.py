"""A certificate's bytes, and its file."""

import gzip
import json
from collections.abc import Iterator
from pathlib import Path

from certkit.certificate.encoding import Document
from certkit.core.files import Transaction, replacing


def serialise(document: Document) -> bytes:
    return b"".join(_pieces(document))


def save(document: Document, path: Path, files: Transaction | None = None) -> None:
    """Write the file whole or not at all; gzipped if its name ends in .gz."""
    with replacing(path, files) as staged:
        dump(document, staged)


def dump(document: Document, path: Path) -> None:
    """Write straight into a file, such as one that a transaction has staged."""
    with path.open("wb") as file:
        if path.suffix.lower() != ".gz":
            file.writelines(_pieces(document))
            return
        with gzip.GzipFile("", "wb", 4, file, mtime=0) as stream:
            stream.writelines(_pieces(document))


def _pieces(document: Document) -> Iterator[bytes]:
    """JSON with one top-level key, step or block a line, so that the claims can be read and the steps compared."""

    def line(value: object) -> bytes:
        return json.dumps(value, separators=(",", ":")).encode()

    yield b"{"
    for index, (key, value) in enumerate(document.items()):
        yield b",\n" * bool(index) + line(key) + b":"
        if key in ("steps", "blocks") and isinstance(value, list):
            yield b"[\n"
            yield from (b",\n" * bool(number) + line(item) for number, item in enumerate(value))
            yield b"\n]"
        else:
            yield line(value)
    yield b"}\n"
