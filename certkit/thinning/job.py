"""From an input to the certificate of its weighted subset."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from certkit.certificate.encoding import Document
from certkit.core.errors import InputError
from certkit.jobs import Watcher
from certkit.jobs.divided import block_count, by_blocks, goes_by_blocks
from certkit.jobs.duration import Workload, announce, answer_seconds
from certkit.jobs.memory import require_room
from certkit.jobs.whole import proof_of, whitened
from certkit.potential import Potential
from certkit.readers import Dataset
from certkit.rounds import Search
from certkit.thinning import blocks, halving, shortage

if TYPE_CHECKING:
    from certkit.thinning.request import Thin


def certify(dataset: Dataset, job: Thin, watcher: Watcher) -> Document:
    problem, keep = dataset.problem, job.kept_of(dataset.problem.n)
    search = Search(job.profile, job.polish, job.effort, job.seed, Potential, watcher.progress)
    if job.error is not None and job.error >= 1:
        watcher.warn(f"An error of {job.error:g} lets whole directions vanish. It is a fraction: 10% is 0.1.")
    workload, rank = Workload(problem, None, keep, job.error), shortage.most_rank(problem)
    short = keep if keep is not None and keep < rank else 0
    if goes_by_blocks(dataset, job, watcher):
        if short and dataset.kind == "graph":
            raise InputError(shortage.explained(dataset, short, rank))
        replace(workload, blocks=block_count(dataset)).announce(job, watcher)
        return by_blocks(dataset, job, watcher, search, lambda shop: blocks.thin(problem, shop, keep, job.error))
    require_room(dataset)
    if short and dataset.kind == "graph" and rank > shortage.WHITENED_VERTICES:
        watcher.warn(shortage.explained(dataset, short, rank))
        return shortage.disconnected(dataset, short, job.detach)
    if short:
        announce(watcher, answer_seconds(problem))
    else:
        workload.announce(job, watcher)
    with whitened(dataset, watcher) as frame:
        if 0 < short < frame.m:
            watcher.warn(shortage.explained(dataset, short, frame.m))
        elif short:  # The rank is lower than the shape let it seem.
            replace(workload, rank=frame.m).announce(job, watcher)
        answer, rounds = halving.thin(frame, search, keep, job.error)
        is_walked = job.proof == "walk" and bool(rounds or not answer.polished)
        return proof_of(dataset, job, watcher, frame, answer, rounds if is_walked else None)
