"""How large an input may be. Each check comes before the memory that it guards is taken."""

from collections.abc import Hashable, Iterable

from certkit.core.errors import InputError
from certkit.readers.options import ReadOptions

DEFAULT_GIGABYTES = 8.0
MAX_DIGITS = 4000
TOO_LONG = 10 ** (MAX_DIGITS - 1)
"""The least integer with `MAX_DIGITS` digits."""

_STEPS = 200
_BYTES_PER_ENTRY = 350
_ORDINARY_DIGITS = 40
_BYTES_PER_FURTHER_DIGIT = 4
_BYTES_PER_FILE_BYTE = 16
_BYTES_PER_CELL = 100


def allowance(options: ReadOptions) -> float:
    """The bytes that a run may be estimated to need."""
    return 1e9 * (options.max_memory or DEFAULT_GIGABYTES)


def largest_file(options: ReadOptions) -> int:
    """The most bytes that a file may hold once it is unpacked."""
    return int(allowance(options) / _BYTES_PER_FILE_BYTE)


def run_bytes(n: int, d: int, digits: float = 0) -> int:
    """An estimate for a run on n vectors of length d, whose integers have so many digits on average."""
    entry = _BYTES_PER_ENTRY + int(_BYTES_PER_FURTHER_DIGIT * max(0, digits - _ORDINARY_DIGITS))
    return entry * n * d + _STEPS * (40 * n + 150 * d * d)


def require_run(n: int, d: int, options: ReadOptions, digits: float = 0) -> None:
    """Refuse a problem that a run has no room for."""
    what, remedy = f"A run on {n:,} vectors of length {d:,}", ""
    if options.kind == "graph":
        what = f"A run on {n:,} edges and {d:,} vertices"
    elif options.kind == "table":
        what, remedy = f"A run on {n:,} rows and {d:,} coordinates", "leave columns out with --ignore, or "
    elif run_bytes(d, n, digits) <= allowance(options):
        remedy = f"{'drop' if options.transpose else 'add'} --transpose if the vectors lie the other way, or "
    if digits > _ORDINARY_DIGITS:
        what += f", with exact entries of about {digits:,.0f} digits,"
    _require(run_bytes(n, d, digits), what, options, remedy)


def require_vertices(ends: Iterable[tuple[Hashable, Hashable]], edges: int, options: ReadOptions) -> None:
    """Refuse a graph whose vertices alone are too many, before its edges are merged or its weights read."""
    joined = len({end for pair in ends if pair[0] != pair[1] for end in pair})
    if run_bytes(0, joined) > allowance(options):
        require_run(edges, joined, options)


def require_cells(count: int, options: ReadOptions) -> None:
    """Refuse to hold so many cells or matrix entries."""
    _require(count * _BYTES_PER_CELL, f"Reading {count:,} entries", options)


def require_file(size: int, options: ReadOptions) -> None:
    """Refuse a file that holds at least `size` bytes once it is unpacked."""
    _require(size * _BYTES_PER_FILE_BYTE, f"An input of {size:,} bytes or more", options)


def too_many_digits(place: str) -> InputError:
    return InputError(f"{place} would take {MAX_DIGITS:,} digits or more to hold exactly; round or rescale it.")


def _require(needed: int, what: str, options: ReadOptions, remedy: str = "") -> None:
    if needed > allowance(options):
        raise InputError(
            f"{what} needs about {_gigabytes(needed)} GB of memory, over the limit of "
            f"{allowance(options) / 1e9:g} GB; {remedy}raise the limit with --max-memory."
        )


def _gigabytes(size: int) -> str:
    return f"{size // 10**9:,}" if size >= 10**11 else f"{size / 1e9:.3g}"
