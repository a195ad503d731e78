"""What a format hands back."""

from dataclasses import dataclass, field

from certkit.readers.options import ReadOptions
from certkit.readers.origin import Origin
from certkit.readers.values.grid import Grid
from certkit.readers.values.matrix import Matrix, TypedMatrix
from certkit.readers.values.network import Network
from certkit.readers.values.sheet import Sheet


@dataclass(frozen=True, eq=False)
class Content:
    value: Sheet | Grid | Matrix | TypedMatrix | Network
    options: ReadOptions
    """The options that were given, and the choices that the format made and a certificate must record."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    uncovered: tuple[str, ...] = ()
    origin: Origin = field(default_factory=Origin)
