"""What `certkit sparsify` is asked to do."""

from dataclasses import dataclass, replace
from typing import Any

from certkit.jobs import KeepingJob, Watcher
from certkit.readers import Dataset, ReadOptions
from certkit.readers.options import implied_kind


@dataclass(frozen=True, kw_only=True)
class Sparsify(KeepingJob):
    def certify(self, dataset: Dataset, watcher: Watcher) -> dict[str, Any]:
        from certkit.graphs.job import certify

        return certify(dataset, self, watcher)


def as_graph(reading: ReadOptions | None) -> ReadOptions:
    """The options, under which a list of pairs or a square matrix is a graph, unless they say otherwise."""
    options = reading or ReadOptions()
    return options if implied_kind(options) else replace(options, kind="graph")
