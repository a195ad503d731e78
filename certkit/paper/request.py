"""What `certkit run --literal` is asked to do."""

from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from certkit.core.errors import InputError
from certkit.jobs import Job, Watcher
from certkit.readers import Dataset, ReadOptions, read

_STEP_SECONDS = 0.01
"""To make one outward step on a few vectors, and to check it."""


@dataclass(frozen=True, kw_only=True)
class LiteralWalk(Job):
    max_steps: int | None = None
    start: Path | None = None

    def certify(self, dataset: Dataset, watcher: Watcher) -> dict[str, Any]:
        from certkit.jobs.duration import announce
        from certkit.jobs.memory import require_room
        from certkit.paper.literal import literal_certificate

        require_room(dataset)
        start = None if self.start is None else _read_start(self.start)

        def walking(done: int, expected: int) -> None:
            if done == 1:
                announce(watcher, _STEP_SECONDS * expected, [("--max-steps 1000", _STEP_SECONDS * 1000)])
            watcher.progress("Walking", done, expected)

        return literal_certificate(dataset, max_steps=self.max_steps, start=start, progress=walking)


def _read_start(path: Path) -> list[Fraction]:
    """One row or one column of real numbers, in any format that vectors may have."""
    try:
        problem = read(path, ReadOptions(kind="vectors")).problem.exact()
    except InputError as error:
        raise InputError(f"--start {path}: {error}") from None
    if problem.imag is not None or 1 not in (problem.n, problem.d):
        raise InputError(f"{path} must hold one row or one column of real numbers.")
    return [Fraction(*pair) for row in problem.real.tolist() for pair in zip(row, problem.denominators, strict=True)]
