"""Trying profiles from the most ambitious to the paper's own, until one reaches a vertex."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from certkit.core.atoms import Atoms
from certkit.core.errors import SearchError
from certkit.core.linalg import Array, spectral_norm
from certkit.potential import PAPER, Potential, Profile, tight
from certkit.potential.response import conjugate_gradients
from certkit.walk.stepping import Walker
from certkit.walk.stops import Stop

WEIGHTS = (Fraction(1, 8), Fraction(1, 4), Fraction(1, 2), Fraction(1, 2), Fraction(1), Fraction(4))
"""The rungs of u. The rung 1/2 is the last that beats the existence bound, so it gets two random starts."""
_LONG = 2**48
"""Floats cannot keep to a grid with a denominator this large. A position is then rounded to it when it is written."""


@dataclass(frozen=True, eq=False)
class Walk:
    """A walk to a vertex. If every atom is zero it has no potential and no stops."""

    bias: Fraction
    denominator: int
    potential: Potential | None
    stops: list[Stop]
    vertex: Array

    def numerators(self, x: Array) -> Array:
        """A position times `denominator`, in whole numbers."""
        if self.denominator < _LONG:
            whole: Array = np.rint(x * self.denominator).astype(np.min_scalar_type(-self.denominator - 1))
            return whole
        values, places = np.unique(x, return_inverse=True)
        exact = [self.bias if value == float(self.bias) else Fraction(value) for value in values.tolist()]
        return np.array([round(value * self.denominator) for value in exact], dtype=object)[places]


def find_walk(
    atoms: Atoms,
    bias: Fraction,
    profile: str,
    rng: np.random.Generator,
    solver: type[Potential] = Potential,
    progress: Callable[[int], None] = lambda frozen: None,
    start: Array | None = None,
    hasty: bool = False,
) -> Walk:
    """`start` is 1 or -1 for a label that starts frozen, and 0 for one that starts at the bias.

    A `hasty` walk goes to the first vertex that its ledger allows. Raises `SearchError` if every rung is stuck.
    """
    start = np.zeros(len(atoms), dtype=int) if start is None else start
    denominator = _denominator(bias, len(atoms))
    grid = denominator if denominator < _LONG else 2**20
    if not atoms.masses.any() and not atoms.vectors.any():
        return Walk(bias, denominator, None, [], np.where(start, start, 1).astype(int))
    if atoms.masses.max() < 1e-120:
        raise SearchError(
            "A round is left with only vectors of leverage below 1e-120; remove them or ask for fewer parts."
        )
    lowest = 0.5 if hasty else 0.0 if bias or start.any() else _least_weight(atoms)
    for rung in [PAPER] if profile == "paper" else _rungs(atoms, bias, lowest):
        potential = solver(atoms, rung, float(bias))
        stops = Walker(potential, grid, start, rng, hasty).run(progress)
        if stops is not None:
            return Walk(bias, denominator, potential, stops, stops[-1].x.astype(int))
    raise SearchError(
        "The walk found no move that lowers the ledger, even under the paper's profile; try another --seed."
    )


def _denominator(bias: Fraction, n: int) -> int:
    """A multiple of the bias's own. Many labels share a coarse grid, since their rounding errors cancel."""
    steps = max(2**10 if n >= 2**12 else 2**14, int(2**9 / (1 - abs(bias))))
    return bias.denominator << max((steps // bias.denominator).bit_length() - 1, 0)


def _least_weight(atoms: Atoms) -> float:
    """A u below which no first step exists, where that is much cheaper to foresee than to try.

    For atoms of like size, F curves down along d only if |sum d_i A_i|_F^2 is below about 2.2 u sum (d_i Tr A_i)^2.
    """
    if atoms.m < 128 or not atoms.rank_one or not 0 < atoms.masses.max() < 16 * atoms.masses.min():
        return 0.0
    coarse, masses, direction = atoms.coarse, atoms.masses, np.random.default_rng(0).standard_normal(len(atoms))

    def overlaps(d: Array) -> Array:
        result: Array = coarse.probe(coarse.combine(d / masses)) / masses
        return result

    for _ in range(2):
        direction = conjugate_gradients(lambda d: overlaps(d) + d / 20, direction, np.ones(1), 0.05, 10)
    return min(float(direction @ overlaps(direction) / (direction @ direction)) / 2.4, 0.5)


def _rungs(atoms: Atoms, bias: Fraction, lowest: float) -> list[Profile]:
    size = Fraction(2) ** round(math.log2(spectral_norm(atoms.combine(np.ones(len(atoms))))) / 2)
    size /= 2 ** (int(1 / (1 - bias**2)).bit_length() // 2)  # Near a face all is small, and so must the smoothing be.
    return [*(tight(weight, size) for weight in WEIGHTS if weight >= lowest), PAPER]
