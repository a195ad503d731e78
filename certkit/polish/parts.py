"""Improve a partition, two parts at a time."""

import numpy as np

from certkit.core.linalg import Array, gram, leverages, probes, spectral_norm
from certkit.polish.barrier import barrier_search, sign_landscape
from certkit.polish.task import ROUNDING, Task
from certkit.polish.work import budget, spectrum_work

# The gap and the heat of the first search. Both fall to two fifths of this.
GAP, HEAT = 0.7, 0.15
# There are this many searches for each part, or fewer if each could not pay for so many spectra.
VISITS, SPECTRA = 12, 60


def polish_parts(
    vectors: Array, parts: Array, count: int, *, equal_sizes: bool, effort: float = 1.0, seed: int = 0
) -> Array:
    """Labels that make the largest |count G_k - G| small, and never larger than `parts` does.

    The worst part is split afresh with another. No part becomes empty, and `equal_sizes` stay equal.
    """
    rng, parts, work = np.random.default_rng(seed), parts.copy(), 2 * budget(vectors, effort)
    share, sizes = gram(vectors, np.ones(len(parts))) / count, leverages(vectors)
    forced = (sizes - probes(vectors, share) / np.where(sizes > 0, sizes, 1)).max() + ROUNDING * sizes.sum()

    def error(part: int) -> float:
        return spectral_norm(gram(vectors[parts == part], np.ones(1)) - share)

    errors = np.array([error(part) for part in range(count)])
    affordable = int(work / SPECTRA / spectrum_work(vectors[: 2 * len(parts) // count]))
    rounds = min(VISITS * count, max(affordable, count)) if work else 0
    for cooling in np.linspace(1, 0.4, rounds):
        if errors[worst := int(errors.argmax())] <= forced:
            break
        other = (worst + int(rng.integers(1, count))) % count
        rows = np.flatnonzero((parts == worst) | (parts == other))
        if not sizes[rows].any():
            continue
        fewest = len(rows) // 2 if equal_sizes else 1
        task = Task(vectors[rows], np.zeros_like(share), fewest, len(rows) - fewest)
        # Twice the residual of either part is what both hold beyond their shares, plus or minus their difference.
        surplus = task.total - 2 * share
        landscape, signs = sign_landscape(task, np.array([surplus, -surplus])), np.where(parts[rows] == worst, 1.0, -1)
        signs = barrier_search(landscape, signs, work / rounds, GAP * cooling, HEAT * cooling, rng)
        parts[rows] = np.where(signs > 0, worst, other)
        errors[[worst, other]] = error(worst), error(other)
    return parts
