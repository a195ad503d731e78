"""A certificate's bytes, and its file."""

import gzip
import json
from pathlib import Path

from certkit.certificate.encoding import Document
from certkit.core.files import replacing


def serialise(document: Document) -> bytes:
    """JSON with one top-level key, or one step, a line, so that the claims can be read and the steps compared."""

    def line(value: object) -> str:
        return json.dumps(value, separators=(",", ":"))

    def member(key: str, value: object) -> str:
        listing = key == "steps" and isinstance(value, list)
        return line(key) + ":" + ("[\n" + ",\n".join(map(line, document[key])) + "\n]" if listing else line(value))

    return ("{" + ",\n".join(member(*item) for item in document.items()) + "}\n").encode()


def save(document: Document, path: Path) -> None:
    """Write the file whole or not at all; gzipped if its name ends in .gz."""
    data = serialise(document)
    with replacing(path) as scratch:
        scratch.write_bytes(gzip.compress(data, compresslevel=4, mtime=0) if path.suffix.lower() == ".gz" else data)
