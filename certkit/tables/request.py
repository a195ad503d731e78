"""What `certkit assign` is asked to do."""

from dataclasses import dataclass
from typing import Any

from certkit.jobs import Watcher
from certkit.jobs.table import TableJob
from certkit.readers import Dataset


@dataclass(frozen=True, kw_only=True)
class Assign(TableJob):
    proof: str = "answer"

    caution = (
        "These groups were chosen, not randomised, so ordinary p-values do not apply to them unchanged. "
        "For an experiment, use `certkit trial`."
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        self._choose("proof", "walk", "answer")

    def certify(self, dataset: Dataset, watcher: Watcher) -> dict[str, Any]:
        from certkit.tables.job import certify

        return certify(dataset, self, watcher)
