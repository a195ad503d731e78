"""A whole certificate: the problem, the answer, the claims and the rounds."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from certkit.certificate.encoding import Document, above, below, matrix_document
from certkit.core.linalg import Array
from certkit.core.problem import integer_list
from certkit.core.whitening import Frame
from certkit.readers import Dataset
from proofs_check.parsing import FORMAT, VERSION

SHARED = -1


@dataclass(frozen=True, eq=False)
class Answer:
    """Parts with their count, or weights, or neither for a partial walk."""

    parts: Array | None = None
    count: int | None = None
    weights: Array | None = None
    polished: Sequence[int] = ()
    equal_sizes: bool = False
    share_above: float | None = None


def certificate_document(
    dataset: Dataset, frame: Frame, answer: Answer, rounds: Sequence[tuple[Document, list[Document]]]
) -> Document:
    """`rounds` holds each walk's header and steps."""
    parts, weights, headers = answer.parts, answer.weights, [header for header, _ in rounds]
    task = "split" if parts is not None else "thin" if weights is not None else "partial"
    steps = [step for _, more in rounds for step in more]
    error = above(frame.error, 2)
    largest = float((frame.atoms.masses if parts is None else frame.atoms.masses[parts != SHARED]).max(initial=0))
    doubt = 2 * frame.error + 1e-13
    starts = [header["start"]["ledger"] for header in headers if header["start"]]
    ledgers = [sum(Fraction(upper) for _, upper in start.values()) for start in starts]
    ceilings = [Fraction(step["segment"]["ceiling"]) for step in steps] + [Fraction(s["potential"][1]) for s in starts]
    claims: Document = {
        "task": task,
        "parts": answer.count,
        "equal_sizes": answer.equal_sizes,
        "share_above": None if answer.share_above is None else repr(answer.share_above),
        "kept": None if weights is None else int(np.count_nonzero(weights)),
        "epsilon": [below(largest * (1 - doubt), 15), above(largest * (1 + doubt), 15)],
        "discrepancy": None,
        "walk_discrepancy": None,
        "error": None,
        "ledger_start": above(float(max(ledgers, default=0)) * (1 + doubt), 8),
        "ceiling": above(float(max(ceilings, default=0)) * (1 + doubt), 8),
    }
    signs = None
    if task != "partial":
        signs, coefficients = _first_round(headers, "signs", frame.problem.n)
        claims["discrepancy"] = _norm(frame, [coefficients])
        claims["walk_discrepancy"] = _norm(frame, [_first_round(headers, "vertex", frame.problem.n)[1]])
        claims["error"] = _norm(frame, _error_coefficients(answer), (answer.count or 1) - 1)
    return {
        "format": FORMAT,
        "version": VERSION,
        "claims": claims,
        "signs": None if signs is None else signs.tolist(),
        "parts": None if parts is None else parts.tolist(),
        "weights": None if weights is None else weights.tolist(),
        "polished": integer_list(answer.polished),
        "source": {"options": dataset.options.to_record(), "coordinates": list(dataset.coordinates)},
        "problem": frame.problem.document,
        "whitening": {
            "rank": frame.m,
            "error": error,
            "matrix": matrix_document(frame.exponent, frame.real, frame.imag),
        },
        "walks": headers,
        "steps": steps,
    }


def _error_coefficients(answer: Answer) -> Iterable[Array]:
    """The coefficients whose largest relative norm is the answer's error."""
    if answer.weights is not None:
        yield answer.weights - 1
    elif answer.parts is not None and answer.count is not None:
        for part in range(answer.count):
            yield answer.count * (answer.parts == part) - (answer.parts != SHARED) * 1.0


def _first_round(headers: Sequence[Document], key: str, n: int) -> tuple[Array, Array]:
    """The first round's signs on all n labels, and those less its bias."""
    signs, coefficients = np.zeros(n, dtype=int), np.zeros(n)
    for header in headers[:1]:
        labels = np.array(header["labels"].split(), dtype=int)
        signs[labels] = np.array(header[key].split(), dtype=int)
        coefficients[labels] = signs[labels] - float(Fraction(header["bias"]))
    return signs, coefficients


def _norm(frame: Frame, sums: Iterable[Array], trivial: float = 0.0) -> Document:
    """The largest coefficient, or `trivial` if that is more, is an upper bound that needs no room for rounding."""
    value, direction, trivial = 0.0, np.zeros(0), float(trivial) * bool(frame.m)
    for coefficients in sums if frame.m else ():
        values, vectors = np.linalg.eigh(frame.dense.combine(coefficients))
        extreme = int(np.abs(values).argmax())
        trivial = max(trivial, float(np.abs(coefficients).max()))
        if abs(values[extreme]) > value:
            value, direction = float(abs(values[extreme])), vectors[:, extreme]
    radius = value * 2 * frame.error + 1e-13 * (1 + value) * math.sqrt(frame.m)
    upper = str(int(trivial)) if trivial.is_integer() and trivial <= value + radius else above(value + radius, 15)
    if value <= radius:
        return {"bounds": ["0", upper], "witness": None}
    entries = np.concatenate([direction.real, direction.imag]) if np.iscomplexobj(direction) else direction
    witness = integer_list(np.rint(entries * 2.0**40).astype(np.int64).tolist())
    return {"bounds": [below(value - radius, 15), upper], "witness": witness}
