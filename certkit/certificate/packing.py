"""Spelling a certificate's arrays as text or as packed bytes."""

import base64
import zlib
from array import array
from collections.abc import Iterator
from typing import Any

import numpy as np

from certkit.certificate.encoding import Document
from certkit.core.problem import Problem, compact, integer_list
from proofs_check.parsing import FORMAT, VERSION
from proofs_check.parsing.values import TYPES
from proofs_check.problem import fits_version_1, little_endian

_SMALL = 250_000
"""A certificate with fewer integers than this is all text, if it is of the plainest kind."""
_SHORT = 32
"""A shorter list always stays text."""
_RICHER_KEYS = {"constraints", "floor", "blocks", "proof", "rest_above"}
_NAMES = {code: name for name, code in TYPES.items()}


def finished(body: Document, source: Document, problem: Problem, detach: bool) -> Document:
    """A whole certificate, in plain JSON values."""
    plain = not (detach or "parts" in source or _RICHER_KEYS & {*body, *body["claims"]})
    small = fits_version_1(problem.n, problem.d) and problem.n * problem.d + sum(_lengths(body)) < _SMALL
    stated = _detached(problem) if detach else _problem(problem, plain and small)
    body = spelled(body, plain and small)
    tail = {key: body.pop(key) for key in ("whitening", "walks", "steps", "blocks") if key in body}
    return {"format": FORMAT, "version": VERSION, **body, "source": source, "problem": stated, **tail}


def spelled(value: Any, as_text: bool = False) -> Any:
    """The same document, with each NumPy array in it as the format's integers."""
    if isinstance(value, dict):
        return {key: spelled(item, as_text) for key, item in value.items()}
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return [spelled(item, as_text) for item in value]
    if not isinstance(value, np.ndarray):
        return value
    values = compact(value, "bhiq")
    is_text = as_text or len(values) < _SHORT
    return packed(values, len(values)) if isinstance(values, array) and not is_text else integer_list(values)


def _lengths(value: Any) -> Iterator[int]:
    if isinstance(value, np.ndarray):
        yield value.size
    elif isinstance(value, dict) or (isinstance(value, list) and value and isinstance(value[0], dict)):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _lengths(item)


def packed(values: "array[Any]", *shape: int) -> Document:
    raw = memoryview(little_endian(values)).cast("B")
    middle = raw[len(raw) // 2 :][: 2**16]
    deflated = len(zlib.compress(middle, 1)) < 0.9 * len(middle)
    data = base64.b64encode(zlib.compress(raw, 6 if len(raw) < 2**18 else 1) if deflated else raw).decode()
    return {"type": _NAMES[values.typecode], "shape": list(shape), "zlib": deflated, "data": data}


def _detached(problem: Problem) -> Document:
    return {"digest": problem.digest, "vectors": problem.n, "dimension": problem.d, "complex": problem.imag is not None}


def _problem(problem: Problem, as_text: bool) -> Document:
    document: Document = {"real": None, "imag": None}
    document["denominators"] = spelled(np.array(problem.denominators, dtype=object), as_text)
    weights = compact(
        np.array(problem.weight_numerators, dtype=object), "" if as_text or problem.n < _SHORT else "bhiqd"
    )
    document["weights"] = packed(weights, problem.n) if isinstance(weights, array) else integer_list(weights)
    document["weight_denominator"] = str(problem.weight_denominator)
    parts = () if as_text else problem.stated().parts
    if arrays := [packed(part, *problem.real.shape) for part in parts if isinstance(part, array)]:
        document |= zip(("real", "imag"), arrays, strict=False)
        return document if problem.columns is None else document | {"columns": spelled(problem.columns)}
    exact = problem.exact()
    for key, rows in (("real", exact.real), ("imag", exact.imag)):
        document[key] = None if rows is None else list(map(integer_list, rows.tolist()))
    return document
