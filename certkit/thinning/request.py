"""What `certkit thin` is asked to do."""

from dataclasses import dataclass
from typing import Any

from certkit.jobs import KeepingJob, WalkingJob, Watcher
from certkit.readers import Dataset


@dataclass(frozen=True, kw_only=True)
class Thin(KeepingJob, WalkingJob):
    def certify(self, dataset: Dataset, watcher: Watcher) -> dict[str, Any]:
        from certkit.thinning.job import certify

        return certify(dataset, self, watcher)
