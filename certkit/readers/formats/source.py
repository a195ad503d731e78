"""The bytes of an input, unpacked."""

import bz2
import gzip
import io
import lzma
import re
import sys
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from certkit.core.errors import InputError
from certkit.readers.detect.encoding import decode_or_guess
from certkit.readers.limits import largest_file, require_file
from certkit.readers.options import ReadOptions
from certkit.readers.wording import parsing, printable

_UNPACKERS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_CHUNK = 1 << 24


@dataclass(frozen=True, eq=False)
class Source:
    """An input's bytes, and the views of them that several formats share."""

    data: bytes
    path: Path
    options: ReadOptions

    @property
    def name(self) -> str:
        """The file's name in lower case, less the suffix of its compression."""
        return re.sub(r"\.(gz|bz2|xz)$", "", self.path.name.lower())

    @cached_property
    def decoded(self) -> tuple[str, bool]:
        """The text, and whether its code page is a guess."""
        return decode_or_guess(self.data, self.options)

    @property
    def text(self) -> str:
        text = self.decoded[0]
        if not text or text.isspace():
            raise _empty(self.path)
        return text

    @cached_property
    def archive(self) -> zipfile.ZipFile:
        with parsing("zip archive"):
            archive = zipfile.ZipFile(io.BytesIO(self.data))
        require_file(sum(member.file_size for member in archive.infolist()), self.options)
        return archive

    @property
    def is_zip(self) -> bool:
        return self.data.startswith((b"PK\x03\x04", b"PK\x05\x06"))

    @property
    def members(self) -> list[str]:
        """The names in a zip archive. Any other input has none."""
        return self.archive.namelist() if self.is_zip else []


def load(path: Path, options: ReadOptions) -> Source:
    """The content of a file or of standard input, unpacked."""
    piped = str(path) == "-"
    try:
        if piped:
            data = _read_within_limit(sys.stdin.buffer, options)
        else:
            require_file(path.stat().st_size, options)
            with path.open("rb") as stream:
                data = stream.read() if path.is_file() else _read_within_limit(stream, options)
    except OSError as error:
        raise InputError(f"Cannot read {printable(path)}: {error.strerror or error}.") from error
    return unpacked(data, path, options)


def unpacked(data: bytes, path: Path, options: ReadOptions) -> Source:
    for magic, unpack in _UNPACKERS.items():
        if re.match(magic, data):
            with parsing("compressed file"):
                data = _read_within_limit(unpack(io.BytesIO(data)), options)
    if not data:
        raise _empty(path)
    return Source(data, path, options)


def _empty(path: Path) -> InputError:
    return InputError("Standard input is empty." if str(path) == "-" else f"The file {printable(path)} is empty.")


def _read_within_limit(stream: Any, options: ReadOptions) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(min(_CHUNK, largest_file(options) + 1)):
        content.write(chunk)
        require_file(content.tell(), options)
    return content.getvalue()
