"""The groups that a request asks for."""

from collections.abc import Callable, Sized
from dataclasses import replace
from typing import Any

import numpy as np

from certkit.certificate.document import Answer
from certkit.core.constraints import Constraints
from certkit.core.errors import InputError
from certkit.grouping import constraints_from
from certkit.grouping.doubts import doubts
from certkit.jobs import GroupingJob
from certkit.jobs.table import TableJob
from certkit.readers import Dataset


def outline_of(dataset: Dataset, job: GroupingJob, warn: Callable[[str], None]) -> Answer:
    """An answer with no parts yet: only their number, their names and the constraints on them."""
    roles = {**dataset.roles, **{role: _of_vectors(dataset, role, cells) for role, cells in job.roles.items()}}
    count, names, constraints = constraints_from(roles, job.shares, job.parts, dataset.row_names)
    if len(set(constraints.shares or ())) == 1:
        constraints = replace(constraints, shares=None)
    require_enough(dataset, count)
    if isinstance(job, TableJob):
        constraints = _with_tolerances(constraints, job, count, dataset.problem.n)
    outline = Answer(count=count, names=names or (), constraints=constraints)
    for message in doubts(dataset, job, outline):
        warn(message)
    return outline


def require_enough(dataset: Dataset, count: int) -> None:
    if count > max(dataset.problem.n, 2):
        raise InputError(f"--parts {count} is more than the {dataset.problem.n} vectors.")


def _with_tolerances(constraints: Constraints, job: TableJob, count: int, n: int) -> Constraints:
    constraints = replace(constraints, slack=min(job.slack_of(min(constraints.shares_of(count)) * n), n) or None)
    if job.divide != "clusters":
        return constraints
    if constraints.together is None:
        raise InputError("--divide clusters needs --together, to say what the clusters are.")
    strata = np.zeros(n, int) if constraints.strata is None else constraints.strata
    return replace(constraints, strata=strata, by_clusters=True)


def _of_vectors(dataset: Dataset, role: str, cells: Any) -> Any:
    """A sequence has an entry for each row, also for one that was dropped and so has no vector."""
    slots, columns = dataset.slots, dataset.records.names
    is_short = isinstance(cells, list | tuple) and 0 < len(cells) != len(slots)
    if is_short and all(isinstance(cell, str) and cell in columns for cell in cells):
        raise InputError(f"`{role}` takes the name of one column, not of {len(cells)}.")
    if len(slots) == dataset.problem.n or not isinstance(cells, Sized):
        return cells
    if len(cells) != len(slots):
        raise InputError(f"`{role}` has {len(cells):,} entries, but there are {len(slots):,} rows.")
    entries = cells if isinstance(cells, list) else np.array(cells, dtype=object).tolist()
    return [cell for cell, vector in zip(entries, slots, strict=True) if vector is not None]
