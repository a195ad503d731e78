"""A large problem as disjoint blocks, each solved and proved alone. docs/blocks.md gives the method."""

from certkit.blocks.workshop import Division, Workshop, needs_blocks

__all__ = ["Division", "Workshop", "needs_blocks"]
