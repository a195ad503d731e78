"""Rounding the last live labels all at once, where each further step of the walk would cost m^3."""

import numpy as np

from certkit.core.linalg import Array, adjoint, gram
from certkit.potential import Position
from certkit.potential.dual import SIDES

_MARGINS = (0.2, 0.1, 0.05, 0.02)
"""In units of F: how far each pass puts the barrier above the norm."""


def rounded_vertex(position: Position) -> Array:
    """A vertex of the current face, for atoms of rank one. Each pass descends -Σ_s log det(edge - s H) greedily."""
    vectors, x, centre = position.atoms.vectors, position.x[position.live], position.centre
    values, axes = np.linalg.eigh(centre)
    best, least = x, np.inf
    for margin in _MARGINS:
        edge = np.abs(values).max() + margin * position.scales.unit
        turned = vectors.conj() @ axes
        signs = _descend((turned / (edge - SIDES * values)) @ adjoint(turned), x)
        if (signs == x).all():
            continue
        centre, x = centre + gram(vectors, signs - x), signs
        values, axes = np.linalg.eigh(centre)
        if (norm := np.abs(values).max()) < least:
            best, least = x, norm
    vertex = position.x.copy()
    vertex[position.live] = best
    return vertex


def _descend(couplings: Array, x: Array) -> Array:
    """Round x, the clearest choice first, then flip signs while that helps.

    couplings[s, i, j] is v_i* (edge - s H)^-1 v_j. A move changes it by one outer product, and those are kept apart.
    """
    x, k, sides = x.copy(), len(x), SIDES[:, 0]
    own = couplings.diagonal(axis1=1, axis2=2).real.copy()
    rows, factors = np.empty((2, 2 * k, k), dtype=couplings.dtype), np.empty((2, 2 * k))
    for move in range(2 * k):
        up, down = (np.maximum(1 - sides * (end - x) * own, 1e-300).prod(axis=0) for end in (1, -1))
        undecided = np.abs(x) < 1
        label = int(np.argmax(np.where(undecided, np.abs(up - down), -1) if undecided.any() else up * down))
        end = 1.0 if up[label] > down[label] else -1.0
        if max(up[label], down[label]) < (1e-9 if undecided.any() else 1 + 1e-9):
            break
        push = sides[:, 0] * (end - x[label])
        earlier = factors[:, None, :move] * rows[:, None, :move, label].conj()
        rows[:, move] = couplings[:, label] + (earlier @ rows[:, :move])[:, 0]
        factors[:, move] = push / (1 - push * own[:, label])
        own += factors[:, move, None] * np.abs(rows[:, move]) ** 2
        x[label] = end
    return np.where(x < 0, -1.0, 1.0)
