"""From a table to the certificate of its groups."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from certkit.certificate.encoding import Document
from certkit.core.constraints import Constraints
from certkit.core.linalg import Array
from certkit.frames.halving import split
from certkit.frames.heavy import rest_threshold
from certkit.frames.request import Split
from certkit.grouping.annealing import WORKING_PARTS
from certkit.grouping.engine import BLOCK, MOST_BLOCKS, assign_rows
from certkit.grouping.outline import outline_of
from certkit.grouping.tolerances import concessions, reached, relaxing
from certkit.jobs import Watcher
from certkit.jobs.advice import heavy_warnings
from certkit.jobs.duration import Workload, announce, answer_seconds
from certkit.jobs.whole import proof_of, whitened
from certkit.potential import Potential
from certkit.readers import Dataset
from certkit.rounds import Search
from certkit.tables.slack import slack_advice

if TYPE_CHECKING:
    from certkit.tables.request import Assign


def certify(dataset: Dataset, job: Assign, watcher: Watcher) -> Document:
    outline = outline_of(dataset, job, watcher.warn)
    count, wanted, names = outline.count or 2, outline.constraints, dataset.row_names
    shares = wanted.shares_of(count)
    ways = {
        "--proof answer": replace(job, proof="answer"),
        f"--effort {job.effort / 4:g}": replace(job, effort=job.effort / 4),
    }
    times = [(way, _seconds(dataset, other, count)) for way, other in ways.items()]
    announce(watcher, _seconds(dataset, job, count), times)
    with whitened(dataset, watcher, count if job.proof == "walk" else 2) as frame:
        for message in heavy_warnings(dataset, frame.atoms.masses, shares, can_share=False):
            watcher.warn(message)
        parts, stated = _groups(dataset, job, watcher, wanted, count)
        is_even = stated.slack is None
        if job.proof == "answer":
            rest_above = rest_threshold(frame.atoms.masses, shares)
            answer = replace(outline, parts=parts, equal_sizes=is_even, rest_above=rest_above, constraints=stated)
            return proof_of(dataset, job, watcher, frame, answer, None)
        search = Search("tight", True, job.effort, job.seed, Potential, watcher.progress)
        answer, rounds = split(frame, search, count, is_even, None, constraints=stated, given=parts, row_names=names)
        return proof_of(dataset, job, watcher, frame, replace(answer, names=outline.names), rounds)


def _seconds(dataset: Dataset, job: Assign, count: int) -> float:
    """The search's part is fitted to tables of 20 columns."""
    problem, passes = dataset.problem, 1 + 3 * (count > WORKING_PARTS)
    search = 4e-5 * problem.n + job.effort * (2.5 + 0.03 * min(passes * problem.n / BLOCK, MOST_BLOCKS))
    if job.proof == "answer":
        return search + answer_seconds(problem)
    return search + Workload(problem, count).seconds(Split(polish=False, check=job.check))


def _groups(
    dataset: Dataset, job: Assign, watcher: Watcher, wanted: Constraints, count: int
) -> tuple[Array, Constraints]:
    """A part for each row, and the constraints that these meet."""

    def search(constraints: Constraints) -> Array:
        return assign_rows(
            dataset.variables,
            count,
            constraints,
            outcomes=dataset.outcomes,
            effort=job.effort,
            seed=job.seed,
            progress=watcher.progress,
            row_names=dataset.row_names,
        )

    parts, used = relaxing(search, wanted, dataset.problem.n, job.divide)
    stated = reached(used, parts, count)
    for message in concessions(wanted, stated, parts, count):
        watcher.warn(message)
    columns = (*dataset.variables, *dataset.outcomes)
    if job.slack is None and job.effort and (advice := slack_advice(search, columns, used, parts, count)):
        watcher.warn(advice)
    return parts, stated
