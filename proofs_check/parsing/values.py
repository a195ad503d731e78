"""Strict reading of single JSON values. Nothing reaches the arithmetic except through here."""

import binascii
import math
import re
import sys
import zlib
from array import array
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeVar

from proofs_check.certificate import Enclosure
from proofs_check.failures import Rejected, require
from proofs_check.limits import Limits
from proofs_check.loading import Numeral, RepeatedKey
from proofs_check.problem import little_endian

T = TypeVar("T")

_NUMBER = re.compile(r"-?[0-9]+(?:/[1-9][0-9]*|(?:\.[0-9]+)?(?:[eE](?P<exponent>[-+]?[0-9]+))?)")
_FLOAT_EXPONENT = 400
TYPES = {"int8": "b", "int16": "h", "int32": "i", "int64": "q", "float32": "f", "float64": "d"}
_INTEGERS = re.compile(r"(?:-?[0-9]++(?: -?[0-9]++)*+)?")


@dataclass
class Reading:
    """Shared by all nodes of one document. A short number such as 1e9999 takes as much room as its digits would."""

    limits: Limits
    version: int = 1
    implied_digits: int = 0
    held: int = 0
    """The bytes in the arrays that have been read."""


@dataclass(frozen=True, slots=True)
class Node:
    """A JSON value with its path. Each method returns it as one type, or rejects the certificate."""

    value: Any
    path: str
    reading: Reading

    def admit(self, name: str, amount: int, what: str = "the length") -> None:
        self.reading.limits.admit(name, amount, f"{what} of {self.path}")

    def expect(self, condition: bool, what: str) -> None:
        if not condition:
            raise Rejected("format", f"{self.path} must be {what}")

    def members(self) -> dict[str, "Node"]:
        if type(self.value) is RepeatedKey:
            raise Rejected("format", f"{self.path} has the key {self.value[:60]!a:.60} twice")
        self.expect(type(self.value) is dict, "an object")
        return {
            key: Node(item, f"{self.path}.{ascii(key[:60])[1:-1]:.60}", self.reading)
            for key, item in self.value.items()
        }

    def fields(self, names: str, later: str = "") -> list["Node"]:
        """The members of an object that has exactly these keys, in this order. Version 2 may add those of `later`."""
        members = self.members()
        for name in names.split():
            require(name in members, "format", f"{self.path}.{name} is missing")
        wanted = [members.pop(name) for name in names.split()]
        for name in later.split():
            absent = Node(None, f"{self.path}.{name}", self.reading)
            wanted.append(members.pop(name, absent) if self.reading.version > 1 else absent)
        for unknown in members.values():
            raise Rejected("format", f"{unknown.path} is not a key of this format")
        return wanted

    def items(self, length: int | None = None, limit: str = "values") -> list["Node"]:
        self.expect(type(self.value) is list, "an array")
        self.expect(length in (None, len(self.value)), f"an array of {length} items")
        self.admit(limit, len(self.value))
        return [Node(value, f"{self.path}[{index}]", self.reading) for index, value in enumerate(self.value)]

    def only_if(self, present: bool, read: Callable[["Node"], T]) -> T | None:
        self.expect(present or self.value is None, "null here")
        return read(self) if present else None

    def nullable(self, read: Callable[["Node"], T], allowed: bool = True) -> T | None:
        return self.only_if(allowed and self.value is not None, read)

    def text(self) -> str:
        self.expect(type(self.value) is str, "a string")
        return str(self.value)

    def choice(self, *allowed: T) -> T:
        matches = [option for option in allowed if type(option) is type(self.value) and option == self.value]
        self.expect(bool(matches), " or ".join(dict.fromkeys(map(repr, allowed))))
        return matches[0]

    def integer(self, least: int = 0, most: int = 10**17) -> int:
        self.expect(type(self.value) is int and least <= self.value <= most, f"an integer from {least} to {most}")
        return int(self.value)

    def number(self) -> Fraction:
        return self._exact(self.text())

    def weight(self) -> Fraction:
        self.expect(type(self.value) in (int, Numeral), "a JSON number")
        weight = self._exact(str(self.value))
        self.expect(weight >= 0, "0 or more")
        return weight

    def enclosure(self) -> Enclosure:
        lower, upper = (end.number() for end in self.items(2))
        self.expect(lower <= upper, "a lower bound and then an upper bound")
        return Enclosure(lower, upper)

    def small_integers(self, length: int, least: int, most: int) -> list[int]:
        """A JSON array of integers. The items are looked at one by one only to name the wrong one."""
        values = self.value
        plain = type(values) is list and len(values) == length and set(map(type, values)) == {int}
        if plain and least <= min(values) and max(values) <= most:
            return list(values)
        return [item.integer(least, most) for item in self.items(length)]

    def integers(
        self, length: int | None = None, least: int | None = None, most: int | None = None, limit: str = "vectors"
    ) -> Sequence[int]:
        """Text or a packed array. Exactly `length` integers, or if that is None, as many as the limit allows."""
        values: Sequence[int]
        if type(self.value) is dict and self.reading.version > 1:
            if length is None:
                self.admit(limit, length := self.shape(1)[0])
            values = self.unpacked([length], floats=False)
        else:
            values = self.text_integers(length, limit=limit)
        self.expect(least is None or min(values, default=least) >= least, f"integers that are {least} or more")
        self.expect(most is None or max(values, default=most) <= most, f"integers that are {most} or less")
        return values

    def text_integers(self, length: int | None, limit: str = "vectors") -> list[int]:
        self.expect(bool(_INTEGERS.fullmatch(self.text())), "integers with single spaces between them")
        count = self.value.count(" ") + 1 if self.value else 0
        self.expect(length in (None, count), f"{length} integers, not {count}")
        self.admit(limit, count if length is None else 0)
        self.hold(36 * count, 64 * count)
        words = self.value.split()
        self.admit("digits", max(map(len, words), default=0), "an integer")
        return list(map(int, words))

    def shape(self, axes: int) -> list[int]:
        """That of a packed array."""
        return [size.integer() for size in self.fields("type shape zlib data")[1].items(axes)]

    def unpacked(self, shape: list[int], floats: bool, whole: bool = True) -> "array[Any]":
        """A packed array of whole or finite numbers. Its size is admitted before a byte of it is decoded."""
        kind, _, deflated, data = self.fields("type shape zlib data")
        self.expect(self.shape(len(shape)) == shape, f"a packed array of shape {shape}")
        values: array[Any] = array(TYPES[kind.choice(*(name for name in TYPES if floats or name.startswith("int")))])
        size = math.prod(shape) * values.itemsize
        self.hold(size, 2 * size)
        try:
            raw = binascii.a2b_base64(data.text(), strict_mode=True)
            if deflated.choice(False, True):
                raw = (stream := zlib.decompressobj()).decompress(raw, min(size + 1, sys.maxsize))
                data.expect(len(raw) > size or (stream.eof and not stream.unused_data), "one whole zlib stream")
        except (ValueError, zlib.error) as error:
            raise Rejected("format", f"{data.path} must be undamaged base64 of the array: {error}") from None
        data.expect(len(raw) == size, f"the {size} bytes that its type and shape call for")
        values.frombytes(raw)
        values = little_endian(values)
        test, adjective = (float.is_integer, "whole") if whole else (math.isfinite, "finite")
        data.expect(values.typecode not in "fd" or all(map(test, values)), f"{adjective} numbers")
        return values

    def hold(self, kept: int, passing: int = 0) -> None:
        """Admit some bytes that stay, and some more that are needed only now."""
        self.reading.held += kept
        self.admit("memory", self.reading.held + passing, "the size of the arrays, up to that")

    def _exact(self, text: str) -> Fraction:
        self.admit("digits", len(text))
        match = _NUMBER.fullmatch(text)
        if match is None:
            raise Rejected("format", f"{self.path} must be a finite decimal or fraction, not {text!a:.40}")
        exponent = abs(int(match["exponent"] or 0))
        self.admit("exponent", exponent, "the exponent")
        self.reading.implied_digits += max(exponent - _FLOAT_EXPONENT, 0)
        self.admit("values", self.reading.implied_digits, "the sum of the large exponents, up to that")
        return Fraction(text)
