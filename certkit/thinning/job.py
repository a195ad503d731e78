"""From an input to the certificate of its weighted subset."""

from __future__ import annotations

from typing import TYPE_CHECKING

from certkit.certificate.encoding import Document
from certkit.jobs import Watcher
from certkit.jobs.advice import noun_of
from certkit.jobs.divided import by_blocks, goes_by_blocks
from certkit.jobs.whole import proof_of, whitened
from certkit.potential import Potential
from certkit.readers import Dataset
from certkit.rounds import Search
from certkit.thinning import blocks, halving

if TYPE_CHECKING:
    from certkit.thinning.request import Thin


def certify(dataset: Dataset, job: Thin, watcher: Watcher) -> Document:
    problem, keep = dataset.problem, job.kept_of(dataset.problem.n)
    search = Search(job.profile, job.polish, job.effort, job.seed, Potential, watcher.progress)
    if job.error is not None and job.error >= 1:
        watcher.warn(f"An error of {job.error:g} lets whole directions vanish. It is a fraction: 10% is 0.1.")
    if goes_by_blocks(dataset, job, watcher):
        return by_blocks(dataset, job, watcher, search, lambda shop: blocks.thin(problem, shop, keep, job.error))
    with whitened(dataset, watcher) as frame:
        if (keep or frame.m) < frame.m:
            noun = noun_of(dataset)
            watcher.warn(f"Fewer than m = {frame.m} {noun}s cannot span the input, so the error will be 1 or more.")
        answer, rounds = halving.thin(frame, search, keep, job.error)
        return proof_of(dataset, job, watcher, frame, answer, rounds if job.proof == "walk" else None)
