"""One round: walk to a vertex, then polish it."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from certkit.core.atoms import Atoms
from certkit.core.linalg import Array
from certkit.polish import polish_signs
from certkit.potential import Potential
from certkit.walk import Walk, find_walk

Progress = Callable[[str, int, int], None]
"""Told the stage, how much of it is done, and its size."""


@dataclass(frozen=True, eq=False)
class Round:
    labels: Array
    walk: Walk
    signs: Array


@dataclass(frozen=True)
class Search:
    profile: str
    polish: bool
    effort: float
    seed: int
    solver: type[Potential]
    progress: Progress

    def round(
        self, labels: Array, atoms: Atoms, bias: Fraction, plus_counts: range | None, share: float, drift: Array | None
    ) -> Round:
        """Make `drift` plus the sum of (sign - bias) A_i small, spending `share` of the effort."""
        rng = np.random.default_rng([self.seed, len(labels), int(labels.sum())])
        walk = find_walk(
            atoms, bias, self.profile, rng, self.solver, lambda frozen: self.progress("Walking", frozen, len(labels))
        )
        signs = walk.vertex
        misfit = plus_counts is not None and int((signs > 0).sum()) not in plus_counts
        if walk.potential is None:
            signs = np.where(np.arange(len(labels)) < (plus_counts[-1] if plus_counts else len(labels)), 1, -1)
        elif self.polish or misfit:
            self.progress("Polishing", 0, 0)
            offset = drift
            if bias:
                offset = atoms.combine(np.full(len(labels), -float(bias))) + (0 if drift is None else drift)
            effort = self.effort * share * self.polish
            signs = polish_signs(
                atoms.vectors, signs, offset=offset, plus_counts=plus_counts, effort=effort, seed=self.seed
            )
        return Round(labels, walk, signs)
