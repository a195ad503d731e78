"""Treating a problem block by block."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from certkit.blocks import Division, Workshop, needs_blocks
from certkit.certificate.document import blocks_document
from certkit.certificate.encoding import Document
from certkit.core.executors import open_executor, usable_cores
from certkit.jobs.request import WalkingJob, Watcher
from certkit.readers import Dataset
from certkit.readers.limits import allowance
from certkit.rounds import Search


def goes_by_blocks(dataset: Dataset, job: WalkingJob, watcher: Watcher, parts: int = 2) -> bool:
    problem = dataset.problem
    if job.blocks is not None or (problem.columns is None and problem.n < 100 * problem.d):
        return bool(job.blocks)
    if needed := needs_blocks(problem, allowance(dataset.options), parts):
        watcher.warn(
            "The input is too large to treat whole, so it is treated block by block; --no-blocks forbids that."
        )
    return needed


def block_count(dataset: Dataset, parts: int = 2) -> int:
    """Roughly, for an estimate of the time."""
    return max(2, math.ceil(4 * dataset.problem.run_bytes(dataset.problem.n, parts) / allowance(dataset.options)))


def by_blocks(
    dataset: Dataset,
    job: WalkingJob,
    watcher: Watcher,
    search: Search,
    divide: Callable[[Workshop], Division],
    names: Sequence[str] = (),
) -> Document:
    jobs = job.jobs or (usable_cores() if dataset.problem.n > 5000 else 1)
    with open_executor(jobs, job.scheduler, retries=2) as executor:
        found = divide(Workshop(search, executor, job.proof == "walk", allowance(dataset.options)))
    for message in found.warnings:
        watcher.warn(message)
    return blocks_document(dataset, replace(found.answer, names=names), found.blocks, job.detach)
