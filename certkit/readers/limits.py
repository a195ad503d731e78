"""How much memory reading may take. Each check comes before the memory that it guards is taken."""

from certkit.core.errors import InputError
from certkit.readers.options import ReadOptions

DEFAULT_GIGABYTES = 8.0
MAX_DIGITS = 4000
TOO_LONG = 10 ** (MAX_DIGITS - 1)
"""The least integer with `MAX_DIGITS` digits."""

_BYTES_PER_FILE_BYTE = 2
"""The least for any format: the file, and the numbers in it."""
BYTES_PER_CELL = 100
"""A cell that is a Python object, and its number."""
_BYTES_PER_EDGE = 275


def allowance(options: ReadOptions) -> float:
    """The bytes that reading, or a run, may be estimated to need."""
    return 1e9 * (options.max_memory or DEFAULT_GIGABYTES)


def largest_file(options: ReadOptions) -> int:
    """The most bytes that a file may hold once it is unpacked."""
    return int(allowance(options) / _BYTES_PER_FILE_BYTE)


def require_cells(count: int, options: ReadOptions) -> None:
    """Refuse to hold so many cells or matrix entries."""
    require_bytes(count * BYTES_PER_CELL, f"Reading {count:,} entries", options)


def require_edges(count: int, options: ReadOptions) -> None:
    """Refuse to merge so many edges, or entries of a graph's matrix."""
    require_bytes(count * _BYTES_PER_EDGE, f"Reading {count:,} edges", options)


def require_vectors(n: int, d: int, entry_bytes: float, options: ReadOptions) -> None:
    table = options.kind == "table"
    what = f"{n:,} rows and {d:,} coordinates" if table else f"{n:,} vectors of length {d:,}"
    remedy = "leave columns out with --ignore, or " if table else ""
    require_bytes(int(n * d * entry_bytes), f"Reading {what}", options, remedy)


def require_file(size: int, options: ReadOptions) -> None:
    """Refuse a file that holds at least `size` bytes once it is unpacked."""
    require_bytes(size * _BYTES_PER_FILE_BYTE, f"An input of {size:,} bytes or more", options)


def too_many_digits(place: str) -> InputError:
    return InputError(f"{place} would take {MAX_DIGITS:,} digits or more to hold exactly; round or rescale it.")


def require_bytes(needed: int, what: str, options: ReadOptions, remedy: str = "") -> None:
    if needed > allowance(options):
        raise InputError(
            f"{what} needs about {_gigabytes(needed)} GB of memory, over the limit of "
            f"{allowance(options) / 1e9:g} GB; {remedy}raise the limit with --max-memory."
        )


def _gigabytes(size: int) -> str:
    return f"{size // 10**9:,}" if size >= 10**11 else f"{size / 1e9:.3g}"
