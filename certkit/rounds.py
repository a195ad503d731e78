"""One round: walk to a vertex, then polish it."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np

from certkit.core.atoms import Atoms
from certkit.core.compiled import Progress
from certkit.core.linalg import Array
from certkit.polish import polish_signs
from certkit.potential import Potential
from certkit.walk import Walk, find_walk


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
    hasty: bool = False
    """Whether few steps matter more than a good vertex."""

    def round(
        self,
        labels: Array,
        atoms: Atoms,
        bias: Fraction,
        plus_counts: range | None = None,
        share: float = 1.0,
        drift: Array | None = None,
        *,
        start: Array | None = None,
        polish: Callable[[Array], Array] | None = None,
    ) -> Round:
        """Make `drift` plus the sum of (sign - bias) A_i small, spending `share` of the effort.

        `start` is 1 or -1 for a label that is frozen throughout, and 0 for the others. `plus_counts` counts labels,
        frozen ones included. `polish`, if given, turns the walk's vertex into the round's signs, and then `drift`,
        `plus_counts` and the effort are its own affair. Clusters have no other polish.
        """
        rng = np.random.default_rng([self.seed, len(labels), int(labels.sum())])
        walking = partial(self._report_walk, len(labels))
        walk = find_walk(atoms, bias, self.profile, rng, self.solver, walking, start, self.hasty)
        signs = walk.vertex
        if polish is not None:
            return Round(labels, walk, polish(signs.copy()))
        free = np.arange(len(labels)) if start is None else np.flatnonzero(start == 0)
        if start is not None and plus_counts is not None:
            plus_counts = _remaining(plus_counts, int((start > 0).sum()), len(free))
        misfit = plus_counts is not None and int((signs[free] > 0).sum()) not in plus_counts
        if misfit and not atoms.rank_one:
            raise ValueError("A round on clusters needs its own polish to meet `plus_counts`.")
        signs = signs.copy()
        if walk.potential is None:
            signs[free] = np.where(np.arange(len(free)) < (plus_counts[-1] if plus_counts else len(free)), 1, -1)
        elif (self.polish or misfit) and atoms.rank_one and len(free):
            self.progress("Polishing", 0, 0)
            offset = drift
            if bias or len(free) < len(labels):
                settled = np.zeros(len(labels)) if start is None else start
                offset = atoms.combine(settled - float(bias)) + (0 if drift is None else drift)
            effort, vectors = self.effort * share * self.polish, atoms.select(free).vectors
            signs[free] = polish_signs(
                vectors, signs[free], offset=offset, plus_counts=plus_counts, effort=effort, seed=self.seed
            )
        return Round(labels, walk, signs)

    def _report_walk(self, size: int, frozen: int) -> None:
        self.progress("Walking", frozen, size)


def _remaining(counts: range, taken: int, free: int) -> range:
    """What the free labels may add to `taken` so as to land in `counts`, or as near to it as they can."""
    fewest, most = (min(max(count - taken, 0), free) for count in (counts[0], counts[-1]))
    return range(fewest, most + 1)
