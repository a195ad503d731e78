"""Numbers and matrices as a certificate holds them. A list of integers stays an array until `packing` spells it."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any

import numpy as np

from certkit.core.linalg import Array, adjoint
from certkit.core.problem import compact

Document = dict[str, Any]


def above(value: float, digits: int = 12) -> str:
    return str(Context(digits, ROUND_CEILING).plus(Decimal(value)))


def below(value: float, digits: int = 12) -> str:
    return str(Context(digits, ROUND_FLOOR).plus(Decimal(value)))


def around(value: float, radius: float) -> list[str]:
    return [below(value - radius), above(value + radius)]


def matrix_document(exponent: int, real: Array, imag: Array | None) -> Document:
    return {"exponent": exponent, "real": _narrow(real), "imag": None if imag is None else _narrow(imag)}


def _narrow(whole: Array) -> Array:
    values = compact(whole, "bhiq")
    return np.array(values, dtype=object if isinstance(values, list) else None)


def round_hermitian(matrices: Array, resolution: float) -> tuple[Array, list[Document]]:
    """A stack rounded to multiples of a power of two below `resolution`: its exact values, and its documents."""
    exponent = math.floor(math.log2(max(resolution, float(np.abs(matrices).max()) * 2.0**-53, 1e-300)))
    integers = np.rint((matrices + adjoint(matrices)) * 2.0 ** (-exponent - 1))
    lower, strictly_lower = (np.tri(matrices.shape[1], k=k, dtype=bool) for k in (0, -1))
    documents = [
        matrix_document(exponent, one.real[lower], one.imag[strictly_lower] if np.iscomplexobj(one) else None)
        for one in integers
    ]
    return integers * 2.0**exponent, documents
