"""What `certkit run` is asked to do."""

from dataclasses import dataclass
from typing import Any

from certkit.jobs import GroupingJob, WalkingJob, Watcher
from certkit.readers import Dataset


@dataclass(frozen=True, kw_only=True)
class Split(GroupingJob, WalkingJob):
    equal_sizes: bool = False
    share_above: float | None = None
    prove_floor: bool = False
    solver: str = "structured"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._positive("share_above", 1)
        self._choose("solver", "structured", "cvxpy")

    def certify(self, dataset: Dataset, watcher: Watcher) -> dict[str, Any]:
        from certkit.frames.job import certify

        return certify(dataset, self, watcher)
