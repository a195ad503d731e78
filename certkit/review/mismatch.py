"""Where an input differs from a certificate's problem. This words a rejection, and decides nothing."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction

from certkit.readers import Dataset
from proofs_check.certificate import Problem

Row = tuple[Fraction, ...]
"""A vector's weight, its real parts, and its imaginary parts."""


def describe_mismatch(stored: Problem, dataset: Dataset) -> str:
    problem = dataset.problem.exact()
    if (problem.n, problem.d) != (len(stored.rows), stored.dimension):
        return f"it has {problem.n} vectors of length {problem.d}, not {len(stored.rows)} of length {stored.dimension}"
    imag = [[]] * problem.n if problem.imag is None else problem.imag.tolist()
    numerators = [real + more for real, more in zip(problem.real.tolist(), imag, strict=True)]
    weights = [Fraction(weight, stored.weight_denominator) for weight in stored.weights]
    given = _rows(numerators, problem.denominators, problem.weights)
    held = _rows(stored.rows, stored.denominators, weights)
    differing = [
        (index, one, other) for index, (one, other) in enumerate(zip(given, held, strict=True)) if one != other
    ]
    if not differing:
        return "the certificate does not hold it in lowest terms"
    indices, ours, theirs = zip(*differing, strict=True)
    if Counter(ours) == Counter(theirs):
        return "it has the same vectors in another order"
    pairs = (pair for _, one, other in differing for pair in zip(one, other, strict=True))
    if all(abs(one - other) * 10**14 <= abs(one) for one, other in pairs):
        return "its numbers differ by rounding alone, as typed decimals do from the floats that a program reads"
    entry = next(j for j, (one, other) in enumerate(zip(ours[0], theirs[0], strict=True)) if one != other)
    what = repr(dataset.coordinates[(entry - 1) % problem.d]) if entry else "its weight"
    return f"{len(differing)} of its vectors differ, first {dataset.row_names[indices[0]]}, in {what}"


def _rows(numerators: list[list[int]], denominators: Sequence[int], weights: Sequence[Fraction]) -> Iterator[Row]:
    twice = [*denominators, *denominators]
    for row, weight in zip(numerators, weights, strict=True):
        yield (weight, *map(Fraction, row, twice), *[Fraction(0)] * (len(twice) - len(row)))
