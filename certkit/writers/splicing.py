"""Editing XML so that all that is not edited stays as it is, byte for byte."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from xml.parsers import expat
from xml.sax.saxutils import escape

from certkit.writers.values import NOT_IN_XML

_TAG = re.compile(rb"""<(?:[^>"']++|"[^"]*+"|'[^']*+')*+>""")
_ESCAPES = {'"': "&quot;", "\r": "&#13;", "\n": "&#10;", "\t": "&#9;"}


@dataclass(slots=True, eq=False)
class Element:
    name: str
    """With its prefix, if it has one."""
    attributes: dict[str, str]
    start: int
    closing: int = 0
    children: list["Element"] = field(default_factory=list)

    @property
    def prefix(self) -> str:
        return self.name[: self.name.find(":") + 1]

    def all(self, name: str) -> list["Element"]:
        """The children of this name, under any prefix."""
        return [child for child in self.children if child.name.rpartition(":")[2] == name]


class Splices:
    """A document in UTF-8, and the edits to it. They must not overlap."""

    def __init__(self, data: bytes) -> None:
        self._data, self._edits = data, list[tuple[int, int, str]]()
        parser, stack = expat.ParserCreate("utf-8"), [Element("", {}, 0)]

        def opened(name: str, attributes: dict[str, str]) -> None:
            stack[-1].children.append(element := Element(name, attributes, parser.CurrentByteIndex))
            stack.append(element)

        def closed(name: str) -> None:
            stack.pop().closing = parser.CurrentByteIndex

        parser.StartElementHandler, parser.EndElementHandler = opened, closed
        parser.Parse(data, True)
        self.root = stack[0].children[0]

    def text(self, element: Element) -> str:
        """The text that the element begins with."""
        parser, pieces = expat.ParserCreate("utf-8"), list[str]()
        parser.CharacterDataHandler = pieces.append
        parser.Parse(self._data[element.start : self._stop(element)], True)
        return "".join(pieces)

    def remove(self, element: Element) -> None:
        """The blanks before it go too."""
        start = element.start
        while self._data[start - 1] in b" \t\n":
            start -= 1
        self._edits.append((start, self._stop(element), ""))

    def put_before(self, element: Element, xml: str) -> None:
        self._edits.append((element.start, element.start, xml))

    def append(self, element: Element, xml: str) -> None:
        """At most once for each element."""
        if self._is_empty(element):
            end = self._tag_end(element.start)
            self._edits.append((end - 2, end, f">{xml}</{element.name}>"))
        else:
            self._edits.append((element.closing, element.closing, xml))

    def set(self, element: Element, name: str, value: object) -> None:
        start = stop = element.start + len(f"<{element.name}".encode())
        pairs = re.compile(rb"""\s+([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')""")
        for pair in pairs.finditer(self._data, start, self._tag_end(element.start)):
            if pair[1] == name.encode():
                start, stop = pair.span()
        self._edits.append((start, stop, f' {name}="{escaped(str(value))}"'))

    def pieces(self) -> Iterator[bytes]:
        position = 0
        for start, stop, xml in sorted(self._edits, key=lambda edit: edit[:2]):
            yield self._data[position:start] + xml.encode()
            position = max(position, stop)
        yield self._data[position:]

    def _tag_end(self, start: int) -> int:
        return next(_TAG.finditer(self._data, start)).end()

    def _is_empty(self, element: Element) -> bool:
        return self._data[self._tag_end(element.start) - 2] == ord("/")

    def _stop(self, element: Element) -> int:
        return self._tag_end(element.start if self._is_empty(element) else element.closing)


def escaped(text: str) -> str:
    """For a text or an attribute. XML has no way to hold control characters."""
    return text if text.isalnum() else escape(NOT_IN_XML.sub("\ufffd", text), _ESCAPES)


def tag(name: str, attributes: Iterable[tuple[str, object]] = (), inner: str = "") -> str:
    opening = name + "".join(f' {key}="{escaped(str(value))}"' for key, value in attributes)
    return f"<{opening}>{inner}</{name}>" if inner else f"<{opening}/>"
