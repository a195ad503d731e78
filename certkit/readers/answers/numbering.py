"""Which row of a matrix each vertex has, where an answer is written or read as a matrix."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np

from certkit.readers.dataset import Records
from certkit.readers.kinds.graph.edges import EdgeList

_INDEX = re.compile("0|[1-9][0-9]{0,8}")


@dataclass(frozen=True, eq=False)
class Numbering:
    rows: dict[Hashable, int]
    """The row of each vertex, from 0."""
    size: int
    names: Sequence[Hashable] = ()
    """The vertex of each row, where the row's number does not tell it."""


def numbering_of(records: Records, first: int) -> Numbering:
    """A matrix keeps its rows. Whole numbers are their own index, in a format that counts from `first`.

    Other vertices go in the order that the input brings them up.
    """
    labels = records.matrix_labels
    edges = cast(EdgeList, records.edges)
    used, firsts = np.unique(np.column_stack([edges.sources, edges.targets]), return_index=True)
    ends = [edges.vertices[position] for position in used[np.argsort(firsts)].tolist()]
    if isinstance(labels, range):
        return Numbering({end: records.matrix_labels.index(end) for end in ends}, len(labels))
    vertices = list(labels or records.vertices or ends)
    spelled = list(map(str, vertices))
    if labels or len(set(spelled)) < len(spelled) or not all(map(_INDEX.fullmatch, spelled)):
        return Numbering({vertex: row for row, vertex in enumerate(vertices)}, len(vertices), vertices)
    numbers = list(map(int, spelled))
    shift = min(first, *numbers)
    return Numbering({v: number - shift for v, number in zip(vertices, numbers, strict=True)}, max(numbers) + 1 - shift)
