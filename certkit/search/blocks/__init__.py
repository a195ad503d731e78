"""A large problem as disjoint blocks, each solved and proved alone. docs/blocks.md gives the method."""

from certkit.search.blocks.splitting import split
from certkit.search.blocks.thinning import thin
from certkit.search.blocks.workshop import Division, Workshop, needs_blocks

__all__ = ["Division", "Workshop", "needs_blocks", "split", "thin"]
