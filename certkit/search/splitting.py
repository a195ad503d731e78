"""K parts by repeated halving. A group that is owed an odd number of parts is split by a biased walk."""

from fractions import Fraction

import numpy as np

from certkit.certificate.document import SHARED, Answer
from certkit.core.linalg import Array
from certkit.core.whitening import Frame
from certkit.polish import polish_parts
from certkit.search.rounds import Round, Search


def split(
    frame: Frame, search: Search, count: int, equal_sizes: bool, share_above: float | None
) -> tuple[Answer, list[Round]]:
    n, masses = frame.problem.n, frame.atoms.masses
    threshold = None if share_above is None else _clear_of(masses, share_above)
    signed = np.arange(n) if threshold is None else np.flatnonzero(masses <= threshold)
    parts, rounds, pending = np.full(n, SHARED), [], [(signed, 0, count)]
    while pending:
        labels, first, owed = pending.pop()
        if owed == 1:
            parts[labels] = first
            continue
        upper = (owed + 1) // 2
        plus_counts = _plus_counts(len(labels), upper, owed, equal_sizes) if equal_sizes or count > 2 else None
        share = 1 if count == 2 else 0.25 / (count - 1)
        bias = Fraction(2 * upper - owed, owed)
        rounds.append(search.round(labels, frame.atoms.select(labels), bias, plus_counts, share, None))
        pending.append((labels[rounds[-1].signs < 0], first + upper, owed - upper))
        pending.append((labels[rounds[-1].signs > 0], first, upper))
    final = parts.copy()
    if search.polish and 2 < count < len(signed) and frame.m:
        search.progress("Polishing", 0, 0)
        vectors = frame.atoms.vectors[signed]
        final[signed] = polish_parts(
            vectors, parts[signed], count, equal_sizes=equal_sizes, effort=search.effort, seed=search.seed
        )
    polished = np.flatnonzero(final != parts).tolist()
    return Answer(final, count, None, polished, equal_sizes, threshold), rounds


def _plus_counts(size: int, upper: int, owed: int, equal_sizes: bool) -> range:
    """How many labels may go to `upper` of `owed` parts: their fair share, or at least one for each part."""
    if equal_sizes or size < owed:
        return range(size * upper // owed, -(-size * upper // owed) + 1)
    return range(upper, size - (owed - upper) + 1)


def _clear_of(masses: Array, threshold: float) -> float:
    """The threshold, raised past any leverage that equals it up to the whitening's error."""
    while (np.abs(masses - threshold) <= 1e-10 * threshold).any():
        threshold *= 1 + 3e-10
    return threshold
