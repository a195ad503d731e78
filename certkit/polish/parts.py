"""Improve a partition."""

import numpy as np

from certkit.linalg import Array, gram, spectral_norm
from certkit.polish.signs import polish_signs


def polish_parts(
    vectors: Array, parts: Array, count: int, *, equal_sizes: bool, effort: float = 1.0, seed: int = 0
) -> Array:
    """Labels that make the largest |count G_k - G| small, and never larger than `parts` does."""
    parts, rng, total = parts.copy(), np.random.default_rng(seed), gram(vectors, np.ones(len(vectors)))

    def error(members: Array) -> float:
        return spectral_norm(count * gram(vectors[members], np.ones(len(members))) - total)

    errors = np.array([error(np.flatnonzero(parts == k)) for k in range(count)])
    for _ in range(int(effort * min(4 * (count - 1), 60))):
        worst = int(errors.argmax())
        other = (worst + rng.integers(1, count)) % count
        members = np.flatnonzero((parts == worst) | (parts == other))
        size = len(members)
        counts = range(size // 2, (size + 1) // 2 + 1) if equal_sizes else range(1, size)
        start = np.where(parts[members] == worst, 1, -1)
        plus = polish_signs(vectors[members], start, plus_counts=counts, effort=0.2, seed=seed) > 0
        found = error(members[plus]), error(members[~plus])
        if max(found) < errors[worst]:
            parts[members], errors[[worst, other]] = np.where(plus, worst, other), found
    return parts
