"""A graph's blocks, pruned to one error: the one that was asked for, or the least that keeps few enough edges."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from certkit.blocks.cover import dense_pieces
from certkit.blocks.workshop import Walks, Workshop, documents_of
from certkit.certificate.document import Answer, block_document
from certkit.certificate.encoding import Document
from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.core.problem import Problem
from certkit.core.whitening import whiten
from certkit.rounds import Search
from certkit.thinning.levelling import HIGHEST, Level, moved, search_level
from certkit.thinning.pruning import Edges, first_forest, prune, with_margin

_VERTICES = {True: 128, False: 192}
"""In a block, with walks and without. Larger blocks keep fewer edges, but a walk's steps cost the cube of this."""
_PASSES = ((4, 2.0), (2, 1.5))
_SWEEPS, _HASTY_SWEEPS = 300, 12
_SAMPLE = 24
"""The number of blocks from which the error is first estimated."""
_NEGLIGIBLE = 1e-4
"""An edge of less leverage is left to the pruning."""


@dataclass(frozen=True, eq=False)
class _Opening:
    """What a block's walk left, and its proof."""

    weights: Array
    walks: Walks


class GraphThinning:
    """Raises `InputError` wherever the graph proves too sparse."""

    def __init__(self, problem: Problem, workshop: Workshop) -> None:
        assert problem.columns is not None
        workshop.progress("Finding blocks", 0, 0)
        self._problem, self._workshop = problem, workshop
        self.labels = dense_pieces(problem.columns, _VERTICES[workshop.walks or not workshop.search.polish], _PASSES)
        if not self.labels:
            raise InputError(
                f"The graph is too sparse to thin by blocks: no small set of its {problem.d:,} vertices holds 1.5 "
                f"edges a vertex, so all {problem.n:,} edges must stay."
            )
        whole = Edges.of(problem)
        self._edges = [whole.select(labels) for labels in self.labels]
        self._outside = problem.n - sum(map(len, self.labels))
        self._sweeps = round(min(max(_SWEEPS * workshop.search.effort, 2 * _HASTY_SWEEPS), 1e6))
        self._openings: list[_Opening] = []

    def solve(self, keep: int | None, error: float | None) -> Level:
        if error is not None:
            level = self._first(min(with_margin(error), HIGHEST))
            if keep is None or level.kept + self._outside <= keep:
                return level
        room = (keep or 0) - self._outside
        if error is None:
            level = self._first(self._estimate(room))
        return self._fitting(search_level(level, self._again, room, room // 250, 4), room)

    def survey(self, keep: int) -> Level:
        """A hasty answer, which tells how many edges each block needs."""
        room = keep - self._outside

        def attempt(error: float, _: Level | None = None) -> Level:
            return self._hasty(self._edges, error)

        return self._fitting(search_level(attempt(self._estimate(room)), attempt, room, room // 100, 4), room)

    def prove(self, level: Level) -> tuple[list[Array], list[Array], list[Document]]:
        """The labels, the weights and the documents of the blocks that changed, or else of the first."""
        changed = [index for index, weights in enumerate(level.weights) if (weights != 1).any()] or [0]
        calls = ((self._problem.select(self.labels[i]), level.weights[i], self._openings[i]) for i in changed)
        documents = self._workshop.run("Writing the blocks' proofs", _prove, calls, len(changed))
        return [self.labels[i] for i in changed], [level.weights[i] for i in changed], documents

    def warnings(self, kept: int) -> tuple[str, ...]:
        if 2 * self._outside <= kept:
            return ()
        return (
            f"Much of the graph is too sparse to thin by blocks: {self._outside:,} of the {kept:,} edges that are kept "
            "lie in no dense part, and had to stay.",
        )

    def _estimate(self, room: int) -> float:
        """A little less than the error at which the blocks keep `room` edges, since raising it later is cheap."""
        count = min(_SAMPLE, len(self._edges))
        sample = [self._edges[(2 * index + 1) * len(self._edges) // (2 * count)] for index in range(count)]
        vertices = [sum(int(edges.ends.max()) + 1 for edges in blocks) for blocks in (sample, self._edges)]
        sizes = [sum(map(len, blocks)) for blocks in (sample, self._edges)]
        # What a block keeps goes with its vertices if it is dense, and with its edges if it is thinned little.
        share = room / sizes[1]
        scale = (1 - share) * vertices[0] / vertices[1] + share * sizes[0] / sizes[1]
        goal = round(min(1.1 * room, room + 0.2 * (sizes[1] - room)) * scale)
        level = search_level(self._hasty(sample, 0.4), lambda error, _: self._hasty(sample, error), goal, goal // 50, 3)
        if level.kept > 1.2 * goal:
            self._fitting(self._hasty(self._edges, HIGHEST), round(1.1 * room), room)
        return moved(level.error, -0.01)

    def _hasty(self, blocks: Sequence[Edges], error: float) -> Level:
        calls = ((edges, None, error, _HASTY_SWEEPS, False, self._workshop.search.seed) for edges in blocks)
        return Level(error, self._workshop.run("Estimating the error", prune, calls, len(blocks)))

    def _first(self, error: float) -> Level:
        workshop = self._workshop
        calls = (
            (
                self._problem.select(labels) if workshop.walks else None,
                edges,
                workshop.quiet_search,
                error,
                self._sweeps,
            )
            for labels, edges in zip(self.labels, self._edges, strict=True)
        )
        results = workshop.run("Thinning blocks", _open, calls, len(self.labels))
        self._openings = [opening for opening, _ in results]
        return Level(error, [weights for _, weights in results])

    def _again(self, error: float, start: Level) -> Level:
        warm = start.error <= error < 1.1 * start.error
        sweeps, seed = self._sweeps // 4 if warm else self._sweeps, self._workshop.search.seed
        calls = ((edges, old, error, sweeps, warm, seed) for edges, old in zip(self._edges, start.weights, strict=True))
        return Level(error, self._workshop.run("Evening the blocks' errors", prune, calls, len(self.labels)))

    def _fitting(self, level: Level, most: int, room: int | None = None) -> Level:
        """The level, if it keeps `most` edges at most. It is the highest if it does not."""
        if level.kept <= most:
            return level
        keep, middle = (most if room is None else room) + self._outside, self._hasty(self._edges, 0.5)
        cause = f"The graph has too many vertices to thin to {keep:,} edges by blocks"
        if self._outside:
            cause = (
                f"The graph is too sparse to thin to {keep:,} edges by blocks; {self._outside:,} of its "
                f"{self._problem.n:,} lie in no dense part, and must stay"
            )
        raise InputError(
            f"{cause}. About {middle.kept + self._outside:,} edges give an error of 0.5, and "
            f"{level.kept + self._outside:,} one of {HIGHEST}. Raise --keep, or give --error."
        )


def _open(problem: Problem | None, edges: Edges, search: Search, error: float, sweeps: int) -> tuple[_Opening, Array]:
    """If the problem is given, a walk halves its lighter edges, and the pruning starts from what that leaves."""
    weights, rounds = np.ones(len(edges)), []
    if problem is not None:
        atoms = whiten(problem).atoms
        labels = np.flatnonzero(atoms.masses > _NEGLIGIBLE)
        order = labels[np.argsort(atoms.masses[labels], kind="stable")]
        # Unless the walk's edges span the block, floats often cannot decide its first state, and Arb is slow.
        labels = np.union1d(order[: len(order) // 2], first_forest(edges.ends, order, problem.d))
        if len(labels):
            rounds.append(replace(search, polish=False, hasty=True).round(labels, atoms.select(labels), Fraction(0)))
            weights[labels] += rounds[0].signs
    opening = _Opening(weights, documents_of(rounds, walks=problem is not None))
    return opening, prune(edges, weights, error, sweeps, False, search.seed)


def _prove(problem: Problem, weights: Array, opening: _Opening) -> Document:
    answer = Answer(weights=weights, polished=np.flatnonzero(weights != opening.weights).tolist())
    return block_document(whiten(problem), answer, opening.walks)
