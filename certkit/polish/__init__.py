"""Improve signs and partitions in floating point. Nothing here is trusted; docs/polish.md has the methods."""

from certkit.polish.parts import polish_parts
from certkit.polish.signs import polish_signs

__all__ = ["polish_parts", "polish_signs"]
