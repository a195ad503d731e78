"""From an input and a given answer to its certificate."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from certkit.audits.given import given_answer
from certkit.audits.graph import of_large_graph
from certkit.certificate.document import SHARED
from certkit.certificate.encoding import Document
from certkit.core.errors import InputError
from certkit.core.linalg import Array
from certkit.frames.heavy import rest_threshold
from certkit.grouping.outline import require_enough
from certkit.jobs import Watcher
from certkit.jobs.advice import heavy_warnings
from certkit.jobs.duration import announce, answer_seconds
from certkit.jobs.whole import proof_of, whitened
from certkit.readers import Dataset

if TYPE_CHECKING:
    from certkit.audits.request import Audit


def certify(dataset: Dataset, job: Audit, watcher: Watcher) -> Document:
    answer = given_answer(dataset, answer=job.answer, kept=job.kept, shares=job.shares, warn=watcher.warn)
    require_enough(dataset, answer.count or 2)
    if dataset.problem.columns is not None and (document := of_large_graph(dataset, job, watcher, answer)):
        return document
    announce(watcher, answer_seconds(dataset.problem))
    with whitened(dataset, watcher) as frame:
        if answer.parts is not None and answer.count is not None:
            masses, shared = frame.atoms.masses, answer.parts == SHARED
            shares = answer.constraints.shares_of(answer.count)
            for message in heavy_warnings(dataset, masses * ~shared, shares, can_share=False):
                watcher.warn(message)
            if shared.any():
                answer = replace(answer, share_above=_share_above(masses, shared))
            else:
                answer = replace(answer, rest_above=rest_threshold(masses, shares))
        return proof_of(dataset, job, watcher, frame, answer, None)


def _share_above(masses: Array, shared: Array) -> float:
    lightest, heaviest = float(masses[shared].min()), float(masses[~shared].max(initial=0))
    if not heaviest * (1 + 1e-9) < lightest:
        raise InputError("Only the vectors of the highest leverage can be shared, and this answer shares others.")
    return (lightest + heaviest) / 2
