"""Where an input differs from a certificate's problem. This words a rejection, and decides nothing."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction

from certkit.core.problem import Problem
from certkit.readers import Dataset

Row = tuple[Fraction, ...]
"""A vector's weight, its real parts, and its imaginary parts."""
_MOST_ENTRIES = 2_000_000


def describe_mismatch(stored: Problem, dataset: Dataset) -> str:
    problem = dataset.problem
    if (problem.n, problem.d) != (stored.n, stored.d):
        return f"it has {problem.n} vectors of length {problem.d}, not {stored.n} of length {stored.d}"
    if problem.n * problem.d > _MOST_ENTRIES:
        return "it has the same shape, but other entries or another order"
    given, held = _rows(problem), _rows(stored)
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


def _rows(problem: Problem) -> Iterator[Row]:
    exact = problem.exact()
    imag = exact.real * 0 if exact.imag is None else exact.imag
    for real, more, weight in zip(exact.real.tolist(), imag.tolist(), problem.weights, strict=True):
        yield (weight, *map(Fraction, real + more, problem.denominators * 2))
