"""Turn a file, or data in memory, into an exact problem. Importing this package loads no numerical library."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from certkit.core.errors import InputError
from certkit.readers.dataset import Column, Dataset
from certkit.readers.options import ReadOptions

__all__ = ["Column", "Dataset", "ReadOptions", "adapt", "read"]

_INFER = ReadOptions()


def read(path: Path, options: ReadOptions = _INFER, *, presume_table: bool = False) -> Dataset:
    """Read a file, or standard input if `path` is "-". Raises `InputError` if it is unusable or ambiguous."""
    return adapt(Path(path), options, presume_table=presume_table)


def adapt(
    data: object, options: ReadOptions = _INFER, weights: Iterable[object] | None = None, *, presume_table: bool = False
) -> Dataset:
    """Take an array, nested lists, a sparse matrix, a NetworkX graph, a data frame or a path.

    `weights` holds one non-negative number a vector, and multiplies any weights that the data has already.
    `presume_table` reads the data as a table, in which missing cells get indicators unless `options` says otherwise.
    """
    from certkit.readers.formats.objects import content_of_object
    from certkit.readers.formats.registry import content_of_file
    from certkit.readers.kinds import dataset_of
    from certkit.readers.kinds.weights import reweighted

    used = options
    if presume_table:
        if options.kind not in (None, "table"):
            raise InputError(f"The input must be a table here, so it cannot be read with --as {options.kind}.")
        used = replace(options, kind="table", missing=options.missing or "indicator")
    dataset = dataset_of(
        content_of_file(Path(data), used) if isinstance(data, str | Path) else content_of_object(data, used)
    )
    if presume_table and not dataset.has_gaps:
        dataset = replace(dataset, options=replace(dataset.options, missing=options.missing))
    return dataset if weights is None else reweighted(dataset, weights)
