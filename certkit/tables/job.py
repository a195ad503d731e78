"""From a table to the certificate of its groups."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from certkit.certificate.encoding import Document
from certkit.frames.halving import split
from certkit.frames.heavy import rest_threshold
from certkit.grouping import assign_rows
from certkit.grouping.outline import outline_of
from certkit.jobs import Watcher
from certkit.jobs.advice import heavy_warnings
from certkit.jobs.whole import proof_of, whitened
from certkit.potential import Potential
from certkit.readers import Dataset
from certkit.rounds import Search

if TYPE_CHECKING:
    from certkit.tables.request import Assign


def certify(dataset: Dataset, job: Assign, watcher: Watcher) -> Document:
    outline = outline_of(dataset, job, watcher.warn)
    count, constraints, names = outline.count or 2, outline.constraints, dataset.row_names
    shares = constraints.shares_of(count)
    with whitened(dataset, watcher, count if job.proof == "walk" else 2) as frame:
        for message in heavy_warnings(dataset, frame.atoms.masses, shares, can_share=False):
            watcher.warn(message)
        effort, seed, progress = job.effort, job.seed, watcher.progress
        parts = assign_rows(
            dataset.variables, count, constraints, effort=effort, seed=seed, progress=progress, row_names=names
        )
        sizes = np.bincount(parts, minlength=count).tolist()
        misfit = max(abs(size - share * len(parts)) for size, share in zip(sizes, shares, strict=True))
        if misfit >= 1:
            watcher.warn(f"The constraints leave a group's size {float(misfit):.3g} rows off its share.")
        if job.proof == "answer":
            rest_above = rest_threshold(frame.atoms.masses, shares)
            answer = replace(outline, parts=parts, equal_sizes=misfit < 1, rest_above=rest_above)
            return proof_of(dataset, job, watcher, frame, answer, None)
        search = Search("tight", True, effort, seed, Potential, progress)
        answer, rounds = split(
            frame, search, count, misfit < 1, None, constraints=constraints, given=parts, row_names=names
        )
        return proof_of(dataset, job, watcher, frame, replace(answer, names=outline.names), rounds)
