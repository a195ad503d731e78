"""The best thinning that is found for a count of edges, and the least count for an error."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from functools import partial

import numpy as np

from certkit.core.compiled import Progress
from certkit.core.linalg import Array
from certkit.graphs.annealing import anneal
from certkit.graphs.drawing import sample
from certkit.graphs.graph import Graph
from certkit.graphs.importance import chances_of, sketch, variance
from certkit.graphs.measuring import FINE, ROUGH, Range, measure
from certkit.graphs.solving import Solver

_STEPS = 550
_FEWEST_STEPS = {False: 40, True: 100}
"""Fewer gain nothing on a draw: in most graphs, and in a large expander whose edges all matter alike."""
_FULL_SIZE = 70_000
"""A larger graph gets fewer steps."""
_NEAR = 0.97
"""A count is low enough if its error is this share of what was asked."""


@dataclass(frozen=True, eq=False)
class Thinning:
    factors: Array
    range: Range

    @property
    def error(self) -> float:
        return self.range.centred_error

    @property
    def kept(self) -> int:
        return int(np.count_nonzero(self.factors))

    def rounded(self) -> Array:
        """The multiple with the least error, with only as many binary digits as matter."""
        digits = min(11 - math.floor(math.log2(max(min(self.error, 1 - self.error), 1e-12))), 52)
        mantissas, exponents = np.frexp(self.factors / self.range.centre)
        rounded: Array = np.ldexp(np.rint(np.ldexp(mantissas, digits)), exponents - digits)
        return rounded


def afforded(graph: Graph, effort: float) -> float:
    """The effort on each edge, which is less in a large graph."""
    return effort * math.pow(min(1, _FULL_SIZE / _size(graph)), 0.75)


def _size(graph: Graph) -> int:
    return len(graph) + 5 * graph.vertices


class Search:
    """Counts are from the graph's rank up to one less than its edges."""

    def __init__(self, solver: Solver, effort: float, seed: int, progress: Progress) -> None:
        self._solver, self._seed, self._progress = solver, seed, progress
        self._size = _size(solver.graph)
        self._steps = round(_STEPS * afforded(solver.graph, effort))
        progress("Finding resistances", 0, 0)
        self._leverages, self._probes = sketch(solver, np.random.default_rng(seed))

    def thinned(self, keep: int, share: float = 1.0) -> Thinning:
        """The better of a draw and an annealing, which gets `share` of the steps."""
        solver, rng, steps = self._solver, np.random.default_rng([self._seed, keep]), round(share * self._steps)
        self._progress(f"Drawing {keep:,} edges", 0, 0)
        factors = sample(solver.graph, chances_of(self._leverages, keep), keep, rng)
        found = [Thinning(factors, measure(solver, factors, ROUGH))]
        is_even = self._size > _FULL_SIZE and solver.mixes and bool(self._leverages.std() < self._leverages.mean() / 4)
        if steps >= _FEWEST_STEPS[is_even] and found[0].error > 1e-5:
            report = partial(self._progress, f"Annealing {keep:,} edges")
            factors = anneal(solver, self._leverages, self._probes, keep, found[0].error, steps, rng, report)
            found.append(Thinning(factors, measure(solver, factors, ROUGH)))
        self._progress("Measuring the error", 0, 0)
        best = min(found, key=lambda one: one.error)
        return Thinning(best.factors, measure(solver, best.factors, FINE, best.range))

    def within(self, error: float, most: int) -> Thinning | None:
        """As few edges as are found to meet `error`, and `most` at most; or else the thinning to `most` edges.

        None stands for the whole graph. Each attempt corrects a model of the error, which proposes the next count.
        """
        graph, aim = self._solver.graph, math.atanh(min(error, 0.999) * (1 + _NEAR) / 2)
        failed, met, best = graph.rank - 1, min(most + 1, len(graph)), None
        keep = self._count_for(graph.rank * (aim / 1.2) ** 2)
        keep = self._next_count(keep, self.thinned(keep, 0.15).error * (0.94 if self._steps > 250 else 1), aim)
        for tried in range(1, 40):
            keep = min(max(keep, failed + 1), met - 1)
            found = self.thinned(keep)
            if found.error <= error:
                met, best = keep, found
            elif keep == most:
                return found
            else:
                failed = keep
            is_tired = tried >= min(max(4 * _FULL_SIZE / self._size, 2), 8)
            if met - failed == 1 or (best and (best.error >= _NEAR * error or is_tired)):
                break
            aim *= 0.98 if is_tired else 1
            keep = self._next_count(keep, found.error, aim)
            if not failed < keep < met or (tried > 2 and not best and 8 * (keep - failed) < met - failed):
                keep = (failed + met) // 2 if best else failed + (met - failed) // 8
        return best

    def _next_count(self, keep: int, error: float, aim: float) -> int:
        return self._count_for(variance(self._leverages, keep) * (aim / math.atanh(min(max(error, 1e-30), 0.999))) ** 2)

    def _count_for(self, wanted: float) -> int:
        """The least count at which a draw's variance is that low."""
        counts = range(self._solver.graph.rank, len(self._solver.graph) - 1)
        return counts.start + bisect_left(counts, True, key=lambda keep: variance(self._leverages, keep) <= wanted)
