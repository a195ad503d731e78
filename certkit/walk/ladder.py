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
from certkit.walk.stepping import Stop, Walker

WEIGHTS = (Fraction(1, 8), Fraction(1, 4), Fraction(1, 2), Fraction(1, 2), Fraction(1), Fraction(4))
"""The rungs of u. The rung 1/2 is the last that beats the existence bound, so it gets two random starts."""


@dataclass(frozen=True, eq=False)
class Walk:
    """A walk to a vertex. If every atom is zero it has no potential and no stops."""

    bias: Fraction
    denominator: int
    potential: Potential | None
    stops: list[Stop]
    vertex: Array


def find_walk(
    atoms: Atoms,
    bias: Fraction,
    profile: str,
    rng: np.random.Generator,
    solver: type[Potential] = Potential,
    progress: Callable[[int], None] = lambda frozen: None,
) -> Walk:
    """Raises `SearchError` if every rung is stuck."""
    denominator = bias.denominator << 16
    if not atoms.vectors.any():
        return Walk(bias, denominator, None, [], np.ones(len(atoms), dtype=int))
    if atoms.masses.max() < 1e-120:
        raise SearchError(
            "A round is left with only vectors of leverage below 1e-120; remove them or ask for fewer parts."
        )
    for rung in [PAPER] if profile == "paper" else _rungs(atoms):
        potential = solver(atoms, rung, float(bias))
        stops = Walker(potential, denominator, rng, patient=rung.weight >= Fraction(1, 2)).run(progress)
        if stops is not None:
            return Walk(bias, denominator, potential, stops, stops[-1].x.astype(int))
    raise SearchError(
        "The walk found no move that lowers the ledger, even under the paper's profile; try another --seed."
    )


def _rungs(atoms: Atoms) -> list[Profile]:
    size = Fraction(2) ** round(math.log2(spectral_norm(atoms.combine(np.ones(len(atoms))))) / 2)
    return [*(tight(weight, size) for weight in WEIGHTS), PAPER]
