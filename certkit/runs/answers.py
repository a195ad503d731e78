"""The groups that a request asks for, and the answers that come from no walk."""

from collections.abc import Callable, Sized
from dataclasses import replace
from typing import Any

import numpy as np

from certkit.certificate.document import SHARED, Answer
from certkit.core.errors import InputError
from certkit.core.whitening import Frame
from certkit.frames.heavy import rest_threshold
from certkit.grouping import assign_rows, constraints_from
from certkit.readers import Dataset
from certkit.rounds import Progress
from certkit.runs.request import Request


def groups_of(dataset: Dataset, request: Request) -> Answer:
    """An answer with no parts yet: only their number, their names and the constraints on them."""
    roles = {**dataset.roles, **{role: _of_vectors(dataset, role, cells) for role, cells in request.roles.items()}}
    count, names, constraints = constraints_from(roles, request.shares, request.parts, dataset.row_names)
    if len(set(constraints.shares or ())) == 1:
        constraints = replace(constraints, shares=None)
    return Answer(count=count, names=names or (), constraints=constraints)


def assigned(
    dataset: Dataset, request: Request, outline: Answer, progress: Progress, warn: Callable[[str], None]
) -> Answer:
    count, constraints = outline.count or 2, outline.constraints
    parts = assign_rows(
        dataset.variables,
        count,
        constraints,
        effort=request.effort,
        seed=request.seed,
        progress=progress,
        row_names=dataset.row_names,
    )
    sizes = np.bincount(parts, minlength=count).tolist()
    misfit = max(
        abs(size - share * len(parts)) for size, share in zip(sizes, constraints.shares_of(count), strict=True)
    )
    if misfit >= 1:
        warn(f"The constraints leave a group's size {float(misfit):.3g} rows off its share.")
    return replace(outline, parts=parts, equal_sizes=misfit < 1)


def with_rest(frame: Frame, answer: Answer) -> Answer:
    """The answer, with the threshold for `rest_error` if heavy vectors force its error."""
    if answer.parts is None or answer.count is None:
        return answer
    masses, shared = frame.atoms.masses, answer.parts == SHARED
    if not shared.any():
        return replace(answer, rest_above=rest_threshold(masses, answer.constraints.shares_of(answer.count)))
    lightest, heaviest = float(masses[shared].min()), float(masses[~shared].max(initial=0))
    if not heaviest * (1 + 1e-9) < lightest:
        raise InputError("Only the vectors of the highest leverage can be shared, and this answer shares others.")
    return replace(answer, share_above=(lightest + heaviest) / 2)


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
