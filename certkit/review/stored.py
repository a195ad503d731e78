"""A certificate's problem as the search holds one, for pictures and for messages. Nothing here decides a verdict."""

from fractions import Fraction

import numpy as np

from certkit.core.problem import Problem
from proofs_check import problem as form


def stored_problem(stated: form.Problem) -> Problem:
    real, *imag = (np.array(part, dtype=object if isinstance(part, list) else None) for part in stated.parts)
    real, *imag = (part.astype(np.float64) if part.dtype.kind == "f" else part for part in (real, *imag))
    known = {weight: Fraction(weight, stated.weight_denominator) for weight in set(stated.weights)}
    return Problem(
        real.reshape(stated.n, -1),
        imag[0].reshape(stated.n, -1) if imag else None,
        tuple(stated.denominators),
        tuple(map(known.__getitem__, stated.weights)),
        None if stated.columns is None else np.array(stated.columns).reshape(stated.n, -1),
    )
