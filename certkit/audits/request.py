"""What `certkit audit` is asked to do."""

from dataclasses import dataclass
from typing import Any

from certkit.core.errors import InputError
from certkit.jobs import Job, Shares, Watcher
from certkit.readers import Dataset


@dataclass(frozen=True, kw_only=True)
class Audit(Job):
    answer: object = None
    """A split, as a path or as data in memory."""
    kept: object = None
    """Likewise, a weighted subset."""
    shares: Shares | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.answer is None) == (self.kept is None):
            raise InputError("Give either --answer, for a split, or --kept, for a weighted subset.")

    def certify(self, dataset: Dataset, watcher: Watcher) -> dict[str, Any]:
        from certkit.audits.job import certify

        return certify(dataset, self, watcher)
