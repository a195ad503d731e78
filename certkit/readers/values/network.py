"""Vertices and edges with their attributes."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass

from certkit.core.errors import InputError
from certkit.readers.numerals import whole_number
from certkit.readers.wording import quoted

Attributes = Mapping[str, object]


@dataclass(frozen=True)
class Network:
    vertices: Mapping[Hashable, Attributes]
    edges: Sequence[tuple[Hashable, Hashable, Attributes]]
    directed: bool
    typed: bool = False
    """False if the attributes are text as it was typed, numbers included."""


def declare(vertices: dict[Hashable, Attributes], vertex: Hashable, attributes: Attributes) -> None:
    if vertex is None:
        raise InputError(f"Node {len(vertices) + 1} has no id.")
    if vertex in vertices:
        raise InputError(f"Node {len(vertices) + 1} repeats the id {quoted(vertex)}.")
    vertices[vertex] = attributes


def vertex_id(text: object) -> Hashable:
    """An id as an integer if it is written as one, so that every format orders the vertices alike."""
    if not isinstance(text, str):
        return None
    number = whole_number(text)
    return number if str(number) == text else text
