"""The pieces that messages are made of. The user's text appears in them shortened and escaped."""

import re
import shlex
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from certkit.core.errors import InputError

_ESCAPES = {"\t": "\\t", "\n": "\\n"}
_OUT_OF_MEMORY = re.compile(
    r"(?i)out of memory|(cannot|unable to) allocate|bad_alloc|failed to map segment|malloc of size"
)
"""How libraries say so that raise an error of their own."""


def quoted(text: object) -> str:
    shown = str(text)
    return repr(shown if len(shown) <= 40 else shown[:37] + "...")


def printable(text: object) -> str:
    shown = str(text)
    return shown if shown.isprintable() else repr(shown)


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Iterable[object], most: int = 8) -> str:
    """As in "a, b and c", or "a, b and 5 more"."""
    words = list(map(str, items))
    if len(words) > most + 1:
        words[most:] = [f"{len(words) - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def noun_of(kind: str) -> str:
    """What one vector is, in an input of this kind."""
    return {"graph": "edge", "table": "row"}.get(kind, "vector")


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


@contextmanager
def parsing(form: str) -> Iterator[None]:
    """Turn a library's failure on a damaged file, which may be of any type, into an `InputError`."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        if _OUT_OF_MEMORY.search(str(error)) or isinstance(error.__cause__, MemoryError):
            raise MemoryError(str(error)) from error
        reason = printable(" ".join(str(error).split())[:160].rstrip(".") or type(error).__name__)
        raise InputError(f"The input is not a readable {form}: {reason}.") from error


def shell_word(text: str) -> str:
    """One word for a shell, in which nothing is expanded. What cannot be printed is spelled by its bytes."""
    if text.isprintable():
        return shlex.quote(text)
    spelled = (
        sign if sign.isprintable() and sign not in "\\'!" else _ESCAPES.get(sign) or _hexadecimal(sign) for sign in text
    )
    return f"$'{''.join(spelled)}'"


def _hexadecimal(sign: str) -> str:
    return "".join(f"\\x{byte:02x}" for byte in sign.encode(errors="surrogatepass"))
