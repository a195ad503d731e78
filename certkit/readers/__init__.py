"""Turn a file, or data in memory, into an exact problem. Importing this package loads no numerical library."""

from collections.abc import Iterable
from pathlib import Path

from certkit.readers.dataset import Dataset
from certkit.readers.options import ReadOptions

__all__ = ["Dataset", "ReadOptions", "adapt", "read"]

_INFER = ReadOptions()


def read(path: Path, options: ReadOptions = _INFER) -> Dataset:
    """Read a file, or standard input if `path` is "-". Raises `InputError` if it is unusable or ambiguous."""
    from certkit.readers.formats.registry import content_of_file
    from certkit.readers.kinds import dataset_of

    return dataset_of(content_of_file(Path(path), options))


def adapt(data: object, options: ReadOptions = _INFER, weights: Iterable[object] | None = None) -> Dataset:
    """Take an array, nested lists, a sparse matrix, a NetworkX graph, a data frame or a path.

    `weights` holds one non-negative number a vector, and multiplies any weights that the data has already.
    """
    from certkit.readers.formats.objects import content_of_object
    from certkit.readers.kinds import dataset_of
    from certkit.readers.kinds.weights import reweighted

    dataset = (
        read(Path(data), options) if isinstance(data, str | Path) else dataset_of(content_of_object(data, options))
    )
    return dataset if weights is None else reweighted(dataset, weights)
