"""Choosing a certificate's version, and spelling its arrays as text or as packed bytes."""

import base64
import zlib
from array import array
from collections.abc import Iterator
from typing import Any

import numpy as np

from certkit.certificate.encoding import Document
from certkit.core.problem import Problem, compact, integer_list
from proofs_check.parsing import FORMAT
from proofs_check.parsing.values import TYPES
from proofs_check.problem import fits_version_1, little_endian

_SMALL = 250_000
"""A certificate with fewer integers than this is written in version 1, if it uses nothing newer."""
_SHORT = 32
"""A shorter list stays text in every version."""
_LATER_KEYS = {"constraints", "floor", "blocks", "proof", "rest_above"}
_NAMES = {code: name for name, code in TYPES.items()}


def finished(body: Document, source: Document, problem: Problem, detach: bool) -> Document:
    """A whole certificate, in plain JSON values."""
    plain = not (detach or "parts" in source or _LATER_KEYS & {*body, *body["claims"]})
    small = fits_version_1(problem.n, problem.d) and problem.n * problem.d + sum(_lengths(body)) < _SMALL
    version = 1 if plain and small else 2
    stated = _detached(problem) if detach else _problem(problem, version)
    body = spelled(body, version)
    tail = {key: body.pop(key) for key in ("whitening", "walks", "steps", "blocks") if key in body}
    return {"format": FORMAT, "version": version, **body, "source": source, "problem": stated, **tail}


def spelled(value: Any, version: int = 2) -> Any:
    """The same document, with each NumPy array in it as the format's integers."""
    if isinstance(value, dict):
        return {key: spelled(item, version) for key, item in value.items()}
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return [spelled(item, version) for item in value]
    if not isinstance(value, np.ndarray):
        return value
    values = compact(value, "bhiq")
    is_text = version == 1 or len(values) < _SHORT
    return _packed(values, len(values)) if isinstance(values, array) and not is_text else integer_list(values)


def _lengths(value: Any) -> Iterator[int]:
    if isinstance(value, np.ndarray):
        yield value.size
    elif isinstance(value, dict) or (isinstance(value, list) and value and isinstance(value[0], dict)):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _lengths(item)


def _packed(values: "array[Any]", *shape: int) -> Document:
    raw = memoryview(little_endian(values)).cast("B")
    middle = raw[len(raw) // 2 :][: 2**16]
    deflated = len(zlib.compress(middle, 1)) < 0.9 * len(middle)
    data = base64.b64encode(zlib.compress(raw, 6 if len(raw) < 2**18 else 1) if deflated else raw).decode()
    return {"type": _NAMES[values.typecode], "shape": list(shape), "zlib": deflated, "data": data}


def _detached(problem: Problem) -> Document:
    return {"digest": problem.digest, "vectors": problem.n, "dimension": problem.d, "complex": problem.imag is not None}


def _problem(problem: Problem, version: int) -> Document:
    lists = {"denominators": problem.denominators, "weights": problem.weight_numerators}
    document: Document = {"real": None, "imag": None}
    document |= {key: spelled(np.array(values, dtype=object), version) for key, values in lists.items()}
    document["weight_denominator"] = str(problem.weight_denominator)
    parts = problem.stated().parts if version > 1 else ()
    if packed := [_packed(part, *problem.real.shape) for part in parts if isinstance(part, array)]:
        document |= zip(("real", "imag"), packed, strict=False)
        return document if problem.columns is None else document | {"columns": spelled(problem.columns)}
    exact = problem.exact()
    for key, rows in (("real", exact.real), ("imag", exact.imag)):
        document[key] = None if rows is None else list(map(integer_list, rows.tolist()))
    return document
