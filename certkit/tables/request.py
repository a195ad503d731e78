"""What `certkit assign` is asked to do."""

from dataclasses import dataclass
from typing import Any

from certkit.jobs import GroupingJob, Watcher
from certkit.readers import Dataset


@dataclass(frozen=True, kw_only=True)
class Assign(GroupingJob):
    proof: str = "answer"

    reads_table = True
    caution = "These groups are balanced, not randomised, so ordinary p-values do not apply to them unchanged."

    def __post_init__(self) -> None:
        super().__post_init__()
        self._choose("proof", "walk", "answer")

    def certify(self, dataset: Dataset, watcher: Watcher) -> dict[str, Any]:
        from certkit.tables.job import certify

        return certify(dataset, self, watcher)
