"""What `certkit sparsify` is asked to do."""

from dataclasses import dataclass
from typing import Any

from certkit.jobs import KeepingJob, Watcher
from certkit.readers import Dataset


@dataclass(frozen=True, kw_only=True)
class Sparsify(KeepingJob):
    def certify(self, dataset: Dataset, watcher: Watcher) -> dict[str, Any]:
        from certkit.graphs.job import certify

        return certify(dataset, self, watcher)
