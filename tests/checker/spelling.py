"""The same certificate in the other spellings of version 2. This shares no code with certkit's writer."""

import base64
import json
import struct
import zlib

from tests.checker.reference import integers

CODES = {"int8": "b", "int16": "h", "int32": "i", "int64": "q", "float32": "f", "float64": "d"}
LISTS = {"real", "imag", "denominators", "weights", "weight_denominator", "witness", "labels", "denominator", "vertex"}
LISTS |= {"signs", "x", "together", "strata", "fixed", "diagonal", "columns", "missing"}
"""The keys under which a string is a list of integers, and may be packed."""


def packed(values, shape=None, kind=None, deflated=None):
    """By default, in the narrowest type of integer, and deflated if there is an odd number of them."""
    kind = kind or next(f"int{bits}" for bits in (8, 16, 32, 64) if all(abs(v) < 2 ** (bits - 1) for v in values))
    raw, deflated = (
        struct.pack(f"<{len(values)}{CODES[kind]}", *values),
        len(values) % 2 if deflated is None else deflated,
    )
    data = base64.b64encode(zlib.compress(raw) if deflated else raw).decode()
    return {"type": kind, "shape": shape or [len(values)], "zlib": bool(deflated), "data": data}


def unpacked(array):
    raw = base64.b64decode(array["data"])
    raw = zlib.decompress(raw) if array["zlib"] else raw
    return [value for (value,) in struct.iter_unpack(f"<{CODES[array['type']]}", raw)]


def as_text(document):
    """With every packed array as text, and a sparse problem dense."""
    document = _unpack(document)
    problem = document["problem"]
    if columns := problem.pop("columns", None):
        places, d = iter(integers(columns)), len(integers(problem["denominators"]))
        rows = [{next(places): word for word in row.split()} for row in problem["real"]]
        problem["real"] = [" ".join(row.get(j, "0") for j in range(d)) for row in rows]
    return document


def respelled(document, kind=None):
    """In version 2 or later, with every list packed that can be. `kind` is the type of the problem's numerators."""
    document = _pack(document) | {"version": max(document["version"], 2)}
    problem = document["problem"]
    for key in ("real", "imag"):
        if isinstance(rows := problem[key], list):
            problem[key] = packed(integers(" ".join(rows)), [len(rows), len(integers(rows[0]))], kind)
    return document


def sparse(document):
    """Respelled, with each row listing its nonzero entries, and as many zeros as bring it to the longest's length."""
    rows = [integers(row) for row in document["problem"]["real"]]
    length = max(1, *(sum(map(bool, row)) for row in rows))
    columns = [sorted(sorted(range(len(row)), key=lambda j: not row[j])[:length]) for row in rows]
    entries = [row[j] for row, places in zip(rows, columns, strict=True) for j in places]
    stated = {"real": packed(entries, [len(rows), length]), "columns": packed([j for row in columns for j in row])}
    return respelled(document | {"problem": document["problem"] | stated})


def detached(document, digest):
    problem = document["problem"]
    shape = {"vectors": len(problem["real"]), "dimension": len(integers(problem["denominators"]))}
    stated = {"digest": digest, **shape, "complex": problem["imag"] is not None}
    return json.loads(json.dumps(document | {"version": max(document["version"], 2), "problem": stated}))


def _unpack(value):
    if isinstance(value, dict) and "zlib" in value:
        words, length = [str(int(entry)) for entry in unpacked(value)], value["shape"][-1]
        rows = [" ".join(words[start : start + length]) for start in range(0, len(words), length or 1)]
        return rows if len(value["shape"]) == 2 else "".join(rows)
    if isinstance(value, dict):
        return {key: _unpack(item) for key, item in value.items()}
    return list(map(_unpack, value)) if isinstance(value, list) else value


def _pack(value, key=None):
    if isinstance(value, dict):
        return {name: item if name == "source" else _pack(item, name) for name, item in value.items()}
    if isinstance(value, list):
        return [_pack(item) for item in value]
    is_list = isinstance(value, str) and (key in LISTS or (key == "polished" and value))
    return packed(integers(value)) if is_list and all(abs(v) < 2**63 for v in integers(value)) else value
