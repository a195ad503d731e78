"""From bytes to text."""

import codecs
import re
from dataclasses import replace

from certkit.core.errors import InputError
from certkit.readers.limits import require_bytes
from certkit.readers.options import ReadOptions
from certkit.readers.wording import quoted

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_FOR_FILES = {"idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined"}


WINDOWS = "cp1252"
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5\xce-\xd1][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")


def decode_or_guess(data: bytes, options: ReadOptions) -> tuple[str, bool]:
    """The text, and whether it had to be guessed to be in `WINDOWS`. One with some UTF-8 in it is refused."""
    try:
        return decode(data, options), False
    except InputError as error:
        if options.recorded or options.encoding or has_mark(data) or _UTF8_LETTER.search(data):
            raise
        if _encoding(data, options) != "utf-8":
            raise
        try:
            return decode(data, replace(options, encoding=WINDOWS)), True
        except InputError:
            raise error from None


def has_mark(data: bytes) -> bool:
    return data.startswith(tuple(_MARKS))


def decode(data: bytes, options: ReadOptions) -> str:
    """Text whose lines all end in a line feed."""
    encoding = _encoding(data, options)
    require_bytes(len(data) * (2 if data.isascii() else 4), f"A text of {len(data):,} bytes", options)
    if encoding == "utf-8":
        _require_text(data[:4096].decode("latin-1"))
        text = _decode_utf8(data)
    else:
        try:
            text = data.decode(encoding)
        except LookupError as error:
            raise InputError(f"{quoted(encoding)} is not a text encoding.") from error
        except UnicodeDecodeError as error:
            raise _undecodable(error, encoding) from error
        _require_text(text[:4096])
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _require_text(opening: str) -> None:
    if len(re.findall("[\x01-\x08\x0e-\x19]", opening)) > 2:
        raise InputError("The input is neither text nor a binary file of a known format.")


def _encoding(data: bytes, options: ReadOptions) -> str:
    for mark, marked in _MARKS.items():
        if data.startswith(mark):
            return marked
    declared = re.match(rb"""<\?xml[^>]{0,80}encoding=["']([\w-]{1,40})""", data)
    if name := options.encoding or (declared and declared[1].decode()):
        try:
            name = codecs.lookup(name).name
        except (LookupError, ValueError) as error:
            raise InputError(f"The encoding {quoted(name)} is unknown.") from error
        if name in _NOT_FOR_FILES:
            raise InputError(f"{quoted(name)} is not a text encoding.")
        return name
    for pattern, unmarked in ((rb"(?:[^\0]\0){3}", "utf-16-le"), (rb"(?:\0[^\0]){3}", "utf-16-be")):
        if re.match(pattern, data):
            return unmarked
    return "utf-8"


def _decode_utf8(data: bytes) -> str:
    """Stray bytes are let through in the comments that open a file, where they change nothing."""
    comments = re.match(rb"(?:[#%]+[ \t][^\r\n]*+[\r\n]++|[#%]+[\r\n]++|%%[\w ]++[\r\n]++)*+", data)
    start = comments.end() if comments else 0
    try:
        return data[:start].decode(errors="replace") + str(memoryview(data)[start:], "utf-8")
    except UnicodeDecodeError as error:
        whole = UnicodeDecodeError("utf-8", data, start + error.start, start + error.end, error.reason)
        raise _undecodable(whole, "UTF-8") from error


def _undecodable(error: UnicodeDecodeError, encoding: str) -> InputError:
    line = len(error.object[: error.start + 1].splitlines())
    return InputError(
        f"Line {line} is not {encoding} text (byte 0x{error.object[error.start]:02X}); name the file's encoding, "
        "as in --encoding cp1252 for Western European Windows."
    )
