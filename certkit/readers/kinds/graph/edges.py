"""The edges as the input lists them, in arrays."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from certkit.core.linalg import Array
from certkit.readers.dataset import Edge
from certkit.readers.values.rationals import Rationals


@dataclass(frozen=True, eq=False)
class EdgeList(Sequence[Edge]):
    vertices: Sequence[Hashable]
    """All different. `sources` and `targets` hold positions in it."""
    sources: Array
    targets: Array
    weights: Rationals

    def __len__(self) -> int:
        return len(self.sources)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[row] for row in range(len(self))[index]]
        return Edge(*self.ends(index), self.weights.fraction(index))

    def __iter__(self) -> Iterator[Edge]:
        sources, targets = (map(self.vertices.__getitem__, ends.tolist()) for ends in (self.sources, self.targets))
        return map(Edge, sources, targets, self.weights.fractions())

    def ends(self, index: int) -> tuple[Hashable, Hashable]:
        return self.vertices[int(self.sources[index])], self.vertices[int(self.targets[index])]
