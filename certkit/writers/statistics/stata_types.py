"""pyreadstat writes each number of a Stata file as a long or a double. This gives them their narrow types back."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from certkit.core.linalg import Array

_CODES = {"double": 65526, "float": 65527, "int32": 65528, "int16": 65529, "int8": 65530}
_NUMBERS = {
    65526: ("f8", 2.0**1023, 2.0**1011),
    65527: ("f4", 2.0**127, 2.0**115),
    65528: ("i4", 2_147_483_621, 1),
    65529: ("i2", 32_741, 1),
    65530: ("i1", 101, 1),
}
"""For a type's code: NumPy's type, the value that stands for `.`, and the step from that to `.a`, `.b` and so on."""
_LONG_TEXT = 32768
_MAP = b"</timestamp></header><map>"
_SECTIONS, _TYPES, _DATA = 14, 2, 9


def restore_types(path: Path, types: Sequence[str | None]) -> None:
    """For a file of format 118 or 119, with pyreadstat's name for the type that each column should have."""
    data = bytearray(path.read_bytes())
    offsets = np.frombuffer(data, "u8", _SECTIONS, data.index(_MAP) + len(_MAP))
    codes = np.frombuffer(data, "u2", len(types), int(offsets[_TYPES]) + len("<variable_types>"))
    start, end = int(offsets[_DATA]) + len("<data>"), int(offsets[_DATA + 1]) - len("</data>")
    rows = np.frombuffer(data[start:end], _row_type(codes))
    columns = [rows[name] for name in rows.dtype.names or ()]
    for at, (own, kind) in enumerate(zip(codes.tolist(), types, strict=True)):
        if own in _NUMBERS and kind in _CODES and (narrow := _recoded(columns[at], own, _CODES[kind])) is not None:
            columns[at], codes[at] = narrow, _CODES[kind]
    body = np.rec.fromarrays(columns, _row_type(codes)).tobytes()
    offsets[_DATA + 1 :] = [offset + len(body) - (end - start) for offset in offsets[_DATA + 1 :].tolist()]
    path.write_bytes(data[:start] + body + data[end:])


def _row_type(codes: Array) -> np.dtype[np.void]:
    """The code of any other text is its width."""
    kinds = {code: kind for code, (kind, _, _) in _NUMBERS.items()} | {_LONG_TEXT: "V8"}
    return np.dtype([("", kinds.get(code, f"V{code}")) for code in codes.tolist()])


def _recoded(column: Array, own: int, wanted: int) -> Array | None:
    """None if the type cannot hold every value, as where new weights have taken a column's place."""
    (_, old_dot, old_step), (kind, dot, step) = _NUMBERS[own], _NUMBERS[wanted]
    values = column.astype(float)
    missing = values >= old_dot
    if not ((values[~missing] < dot) & (values[~missing] > -float(np.iinfo(kind).max + 1 if step == 1 else dot))).all():
        return None
    values[missing] = dot + (values[missing] - old_dot) // old_step * step
    narrow = values.astype(kind)
    return narrow if (narrow == values).all() else None
