"""From an input to the certificate of its parts."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from certkit.certificate.document import SHARED, Answer
from certkit.certificate.encoding import Document
from certkit.core.errors import InputError
from certkit.core.whitening import Frame
from certkit.frames import blocks, halving
from certkit.grouping.outline import outline_of
from certkit.jobs import Watcher
from certkit.jobs.advice import heavy_warnings
from certkit.jobs.divided import block_count, by_blocks, goes_by_blocks
from certkit.jobs.duration import Workload
from certkit.jobs.memory import require_room
from certkit.jobs.whole import proof_of, whitened
from certkit.potential import Potential
from certkit.readers import Dataset
from certkit.rounds import Search

if TYPE_CHECKING:
    from certkit.frames.request import Split


def certify(dataset: Dataset, job: Split, watcher: Watcher) -> Document:
    outline = outline_of(dataset, job, watcher.warn)
    count, constraints, walks = outline.count or 2, outline.constraints, job.proof == "walk"
    search = Search(job.profile, job.polish, job.effort, job.seed, _solver(job.solver), watcher.progress)
    needing_whole = [f"--{name}" for name in halving.named(constraints)]
    needing_whole += ["--prove-floor"] * job.prove_floor
    if needing_whole and job.blocks:
        raise InputError(f"--blocks does not go with {needing_whole[0]}.")
    if not needing_whole and goes_by_blocks(dataset, job, watcher, count):
        Workload(dataset.problem, count, blocks=block_count(dataset, count)).announce(job, watcher)
        asked = count, job.equal_sizes, job.share_above
        return by_blocks(
            dataset, job, watcher, search, lambda shop: blocks.split(dataset.problem, shop, *asked), outline.names
        )
    require_room(dataset, count if walks else 2)
    Workload(dataset.problem, count, floor=job.prove_floor).announce(job, watcher)
    with whitened(dataset, watcher, count if walks else 2) as frame:
        masses = frame.atoms.masses * (frame.atoms.masses <= (job.share_above or 2) * (1 + 1e-9))
        for message in heavy_warnings(dataset, masses, constraints.shares_of(count), can_share=True):
            watcher.warn(message)
        sized = job.equal_sizes or job.shares is not None
        answer, rounds = halving.split(
            frame, search, count, sized, job.share_above, constraints=constraints, row_names=dataset.row_names
        )
        if sized and not answer.equal_sizes:
            watcher.warn("The constraints leave a part's size a vector or more off its share.")
        if job.prove_floor:
            answer = _with_floor(frame, answer, job.seed, watcher)
        return proof_of(dataset, job, watcher, frame, replace(answer, names=outline.names), rounds if walks else None)


def _with_floor(frame: Frame, answer: Answer, seed: int, watcher: Watcher) -> Answer:
    from certkit.frames.floor import MOST_LABELS, find_floor

    watcher.progress("Finding a floor", 0, 0)
    signed = np.flatnonzero(answer.parts != SHARED)
    if answer.count != 2 or answer.constraints.shares:
        reason = "it is known only for two halves of equal share"
    elif len(signed) > MOST_LABELS:
        reason = (
            f"its proof is an n x n matrix, so it is tried for {MOST_LABELS:,} vectors at most, not {len(signed):,}"
        )
    elif not frame.atoms.masses[signed].any():
        reason = "every vector that is split is zero"
    else:
        leaders = answer.constraints.together
        owner = None if leaders is None else np.unique(leaders[signed], return_inverse=True)[1]
        factor, diagonal, value = find_floor(frame.atoms.vectors[signed], owner, seed=seed)
        if value > 0:
            return replace(answer, floor=(factor, diagonal))
        reason = "its bound is 0 here, as is usual where there are more than about m^2/2 vectors"
    watcher.warn(f"No floor was proved: {reason}.")
    return answer


def _solver(name: str) -> type[Potential]:
    if name != "cvxpy":
        return Potential
    from certkit.paper.oracle import CvxpyPotential

    return CvxpyPotential
