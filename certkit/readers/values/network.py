"""Vertices and edges with their attributes."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass

from certkit.core.errors import InputError
from certkit.readers.limits import require_cells
from certkit.readers.numerals import whole_number
from certkit.readers.options import ReadOptions
from certkit.readers.wording import quoted

Attributes = Mapping[str, object]
NO_ATTRIBUTES: Attributes = {}
Link = tuple[Hashable, Hashable, Attributes]


@dataclass(frozen=True)
class Network:
    vertices: Mapping[Hashable, Attributes]
    edges: Sequence[Link]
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
    if isinstance(text, list):  # A tuple, as JSON holds it.
        return tuple(map(vertex_id, text))
    if not isinstance(text, str):
        return None
    number = whole_number(text)
    return number if str(number) == text else text


def numbered_vertices(count: int, options: ReadOptions, first: int = 1) -> dict[Hashable, Attributes]:
    require_cells(count, options)
    return dict.fromkeys(range(first, first + count), NO_ATTRIBUTES)


def flattened(attributes: Mapping[str, object]) -> dict[str, object]:
    """The attributes with those of nested objects beside them, each under its own name if that is free."""
    flat = {name: value for name, value in attributes.items() if not isinstance(value, dict)}
    for outer, value in attributes.items():
        for name, inner in flattened(value).items() if isinstance(value, dict) else ():
            flat[f"{outer}.{name}" if name in flat else name] = inner
    return flat
