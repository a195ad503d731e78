"""Vectors so heavy that they settle the error, whatever is done with the rest."""

from fractions import Fraction

import numpy as np

from certkit.core.atoms import Atoms
from certkit.core.linalg import Array, adjoint, gram, leverages, probes, spectral_norm

TOLERANCE = 1.04
"""The factor by which the error may grow for the sake of the rest."""
_SWEEPS = 4
_MOST_HEAVY = 4096


def rest_threshold(masses: Array, shares: tuple[Fraction, ...]) -> float | None:
    """The leverage above which a vector overfills the smallest part, if some do and most do not."""
    return next(iter(_thresholds(masses, shares)), None)


def aside_threshold(atoms: Atoms, shares: tuple[Fraction, ...]) -> tuple[float, float] | None:
    """A leverage above which vectors can be left out of the search at next to no cost, and the error that they force.

    A vector that the others could make up for does better inside the search.
    """
    fractions = np.array(shares, float)
    for threshold in _thresholds(atoms.masses, shares):
        heavy, top = atoms.select(atoms.masses > threshold).vectors, float(atoms.masses.max())
        forced = max(top / fractions.max() - 1, 1 - (1 - top) / fractions.min())
        if TOLERANCE * forced >= 1 / fractions.min() - 1:
            return threshold, forced
        parts, worst = _dealt(heavy, fractions, np.zeros((len(shares), len(heavy)))), 0.0
        for part, share in enumerate(fractions):
            values, directions = np.linalg.eigh(gram(heavy, (parts == part) / share - 1))
            light = 1 - leverages(directions.T.conj() @ heavy.T)
            forced = max(forced, values[-1] - light[-1], -values[0] - light[0] * (1 / share - 1))
            worst = max(worst, values[-1], -values[0])
        if 0.1 < worst <= TOLERANCE * forced:
            return threshold, float(forced)
    return None


def placed(atoms: Atoms, parts: Array, movable: Array, shares: tuple[Fraction, ...], keep_sizes: bool) -> Array:
    """`parts`, with the vectors `movable` dealt again to make the error small; evenly, if it is all one."""
    fractions, vectors, found = np.array(shares, float), atoms.select(movable).vectors, parts.copy()
    staying = np.ones(len(parts), bool)
    staying[movable] = False
    sums = (atoms.combine((staying & (parts == part)) / share - 1) for part, share in enumerate(fractions))
    fields = np.array([probes(vectors, each) for each in sums]) + _overlaps(vectors).sum(axis=0)
    room = np.bincount(parts[movable], minlength=len(shares)) if keep_sizes else None
    found[movable] = _dealt(vectors, fractions, fields, room)
    if len(np.unique(found)) < len(np.unique(parts)):
        return parts
    return found if split_error(atoms, found, shares) <= split_error(atoms, parts, shares) + 1e-9 else parts


def split_error(atoms: Atoms, parts: Array, shares: tuple[Fraction, ...]) -> float:
    return max(spectral_norm(atoms.combine((parts == k) / float(share) - 1)) for k, share in enumerate(shares))


def clear_of(masses: Array, threshold: float) -> float:
    """The threshold, raised past any leverage so near it that floats could not tell which is greater."""
    while (np.abs(masses - threshold) <= 1e-6 * threshold).any():
        threshold *= 1 + 3e-6
    return threshold


def _thresholds(masses: Array, shares: tuple[Fraction, ...]) -> list[float]:
    """From the lowest, those that set different vectors aside."""
    least, found = float(min(shares)), {}
    for level in (0.97, (1 + least) / 2, least):
        threshold = clear_of(masses, level)
        if 0 < (count := int((masses > threshold).sum())) <= min(len(masses) / 2, _MOST_HEAVY):
            found[count] = threshold
    return sorted(found.values())


def _overlaps(vectors: Array) -> Array:
    """Tr(A_i A_j)."""
    result: Array = np.abs(vectors @ adjoint(vectors)) ** 2
    return result


def _dealt(vectors: Array, shares: Array, fields: Array, room: Array | None = None) -> Array:
    """Put each vector, the heaviest first, where it adds least to the squared errors, and go round a few times.

    fields[k, i] is the inner product of atom i with what the other vectors leave in part k. Part k takes room[k].
    """
    overlaps, parts, held = _overlaps(vectors), np.full(len(vectors), -1), np.zeros(len(shares))
    fields, own = fields - overlaps.sum(axis=0), overlaps.diagonal()
    for i in np.tile(np.argsort(-own, kind="stable"), _SWEEPS if room is None else 1).tolist():
        if (part := parts[i]) >= 0:
            fields[part] -= overlaps[i] / shares[part]
            held[part] -= 1
        costs = (2 * fields[:, i] + own[i] / shares) / shares + 1e-9 * held
        parts[i] = part = np.where(held < (np.inf if room is None else room), costs, np.inf).argmin()
        fields[part] += overlaps[i] / shares[part]
        held[part] += 1
    return parts
