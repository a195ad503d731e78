"""Splitting by blocks. What lies in no block is shared by all the parts, and so is what is heavy in its block."""

from dataclasses import dataclass, replace

import numpy as np

from certkit.blocks.cover import dense_pieces, row_ranges
from certkit.blocks.workshop import Division, Workshop, documents_of
from certkit.certificate.document import SHARED, Answer, block_document
from certkit.certificate.encoding import Document
from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.core.problem import Problem
from certkit.core.whitening import whiten
from certkit.frames import halving
from certkit.rounds import Search

_VERTICES = 128
_HEAVY = 0.7
"""Unless told otherwise, K parts share an edge whose leverage in its block is above this over K."""
_GRAPH_EFFORT = 0.1
"""A graph has many blocks, and its error is that of the sparsest, which more effort helps little."""
_ROOM = 2.0**-20
"""Many leverages are simple fractions. This keeps the threshold clear of them, so that it is not moved again."""


@dataclass(frozen=True)
class _Order:
    search: Search
    count: int
    equal_sizes: bool
    share_above: float | None
    walks: bool


@dataclass(frozen=True, eq=False)
class _Split:
    members: Array
    """The positions, among those that the block was given, of the vectors that it holds."""
    parts: Array
    document: Document


def split(problem: Problem, workshop: Workshop, count: int, equal_sizes: bool, share_above: float | None) -> Division:
    """`share_above` bounds a vector's leverage in its block. Raises `InputError` if every vector would be shared."""
    search = workshop.quiet_search
    if problem.columns is None:
        labels = row_ranges(problem.n, workshop.range_count(problem, count, problem.n // count), count)
    else:
        workshop.progress("Finding blocks", 0, 0)
        share_above = share_above or _HEAVY / count
        least = max(int(1 / share_above), 2)  # An edge at a vertex of degree k has a leverage of 1/k or more.
        labels = dense_pieces(problem.columns, _VERTICES, ((2 * least, 2.0 * least), (least + 1, 1.0 * least)))
        search = replace(search, effort=search.effort * _GRAPH_EFFORT, hasty=True)
    order = _Order(search, count, equal_sizes, share_above, workshop.walks)
    calls = ((problem.select(rows), order, equal_sizes and rows is not labels[-1]) for rows in labels)
    results = workshop.run("Splitting blocks", _split_block, calls, len(labels))
    parts, blocks = np.full(problem.n, SHARED), []
    for rows, block in zip(labels, results, strict=True):
        if block is not None:
            parts[rows[block.members]] = block.parts
            blocks.append((rows[block.members], block.document))
    noun = "vectors" if problem.columns is None else "edges"
    if not blocks:
        cause = "There are too few rows" if problem.columns is None else "The graph is too sparse"
        raise InputError(
            f"{cause} to split into {count} parts by blocks: all {problem.n:,} {noun} would be shared. Ask for fewer "
            "parts, or raise --share-above."
        )
    shared, warnings = int((parts == SHARED).sum()), list[str]()
    if shared and problem.columns is not None:
        warnings.append(
            f"{shared:,} of the {problem.n:,} edges are shared by all parts, at 1/{count} of their weight: they lie in "
            f"no dense block, or have a leverage above {share_above:.3g} in theirs. --share-above sets that bound."
        )
    return Division(Answer(parts, count, equal_sizes=equal_sizes), blocks, tuple(warnings))


def _split_block(problem: Problem, order: _Order, exactly: bool) -> _Split | None:
    """For parts of `exactly` one size, a few vectors may leave the block. None if too few are left to split."""
    members = np.arange(problem.n)
    while len(members) >= order.count:
        frame = whiten(problem.select(members) if len(members) < problem.n else problem)
        threshold = order.share_above and order.share_above * (1 + _ROOM)
        signed = np.flatnonzero(frame.atoms.masses <= (threshold or np.inf))
        if len(signed) < order.count:
            break
        if not exactly or not len(signed) % order.count:
            answer, rounds = halving.split(frame, order.search, order.count, order.equal_sizes, threshold)
            assert answer.parts is not None
            return _Split(members, answer.parts, block_document(frame, answer, documents_of(rounds, order.walks)))
        lightest = signed[np.argsort(frame.atoms.masses[signed], kind="stable")]
        members = np.delete(members, lightest[: len(signed) % order.count])
    return None
