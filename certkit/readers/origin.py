"""Where an input came from, so that a writer can load it again with the library of its format."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass(frozen=True, eq=False)
class Origin:
    format: str = "rows"
    """The `key` of a file's format in `formats.registry`, or a name from `formats.objects` for data in memory."""
    path: Path | None = None
    """The file, archive or folder. Standard input and data in memory have none."""
    load: Callable[[], Any] = field(default=lambda: None, repr=False)
    """Gives a file's bytes after unpacking, or the caller's own object, which must not be changed.

    A long file is read again, and raises `InputError` if it is not what it was.
    """
    in_memory: bool = False


@dataclass(frozen=True, eq=False)
class Layout:
    """Where the records lie in the input."""

    lines: Sequence[int] = field(repr=False)
    """For each record, counted from 1: its first line in a text, its row in a sheet, or else its position."""
    columns: Sequence[int | None]
    """For each of the records' names, counted from 0: the input's column that it came from, or None for an index.

    The members of a struct, and the entries of an embedding, share their column.
    """
    header: tuple[int, ...] = ()
    """The lines of a text's or a sheet's header. The first holds the names."""
    sheet: str | None = None
    short_header: bool = False
    """Whether the header has no cell above the first column, as R writes it."""
