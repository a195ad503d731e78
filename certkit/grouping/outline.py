"""The groups that a request asks for."""

from collections.abc import Callable, Sized
from dataclasses import replace
from typing import Any

import numpy as np

from certkit.certificate.document import Answer
from certkit.core.errors import InputError
from certkit.grouping import constraints_from
from certkit.grouping.doubts import doubts
from certkit.jobs import GroupingJob
from certkit.readers import Dataset


def outline_of(dataset: Dataset, job: GroupingJob, warn: Callable[[str], None]) -> Answer:
    """An answer with no parts yet: only their number, their names and the constraints on them."""
    roles = {**dataset.roles, **{role: _of_vectors(dataset, role, cells) for role, cells in job.roles.items()}}
    count, names, constraints = constraints_from(roles, job.shares, job.parts, dataset.row_names)
    if len(set(constraints.shares or ())) == 1:
        constraints = replace(constraints, shares=None)
    require_enough(dataset, count)
    outline = Answer(count=count, names=names or (), constraints=constraints)
    for message in doubts(dataset, job, outline):
        warn(message)
    return outline


def require_enough(dataset: Dataset, count: int) -> None:
    if count > max(dataset.problem.n, 2):
        raise InputError(f"--parts {count} is more than the {dataset.problem.n} vectors.")


def _of_vectors(dataset: Dataset, role: str, cells: Any) -> Any:
    """A sequence has an entry for each row, also for one that was dropped and so has no vector."""
    slots, columns = dataset.slots, dataset.records.names
    is_short = isinstance(cells, list | tuple) and 0 < len(cells) != len(slots)
    if is_short and all(isinstance(cell, str) and cell in columns for cell in cells):
        remedy = f" For rows that agree in all of them, pass frame[{list(cells)!r}]." * (role == "together")
        raise InputError(f"`{role}` takes the name of one column, not of {len(cells)}.{remedy}")
    if len(slots) == dataset.problem.n or not isinstance(cells, Sized):
        return cells
    if len(cells) != len(slots):
        raise InputError(f"`{role}` has {len(cells):,} entries, but there are {len(slots):,} rows.")
    entries = cells if isinstance(cells, list) else np.array(cells, dtype=object).tolist()
    return [cell for cell, vector in zip(entries, slots, strict=True) if vector is not None]
