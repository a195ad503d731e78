"""The long-step walk from the centre of the cube to a vertex. docs/mathematics.md describes its moves."""

from certkit.walk.ladder import Walk, find_walk
from certkit.walk.stops import Stop

__all__ = ["Stop", "Walk", "find_walk"]
