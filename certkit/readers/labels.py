"""Match what pandas has labelled, such as a Series, with the rows of a data frame."""

import sys
from collections.abc import Callable, Hashable, Sequence
from typing import Any

from certkit.core.errors import InputError
from certkit.readers.dataset import Dataset
from certkit.readers.wording import quoted


def rows_labelled(labels: Sequence[Hashable], own: Sequence[Hashable]) -> list[int] | None:
    """The row of `own` that bears each label. None if a label is unknown, or if any repeats."""
    position = {label: row for row, label in enumerate(own)}
    if len(position) < len(own) or len(set(labels)) < len(labels) or not all(label in position for label in labels):
        return None
    return [position[label] for label in labels]


def aligned(role: str, given: Any, data: Any, dataset: Dataset, warn: Callable[[str], None]) -> Any:
    """The entries of `given` in the order of the rows of `data`. The rows that `fixed` leaves out are free."""
    if (indices := _unlike_indices(given, data, dataset)) is None:
        return given
    labels, own = indices
    rows, is_plain = rows_labelled(labels, own), _is_default(labels) or _is_default(own)
    if rows is not None and (len(rows) == len(own) or role == "fixed"):
        if is_plain and len(rows) == len(own):
            warn(
                f"`{role}` has the frame's index in another order, and was matched by label. "
                "To match by position, pass its .to_numpy()."
            )
        cells = dict(zip(rows, given.to_numpy(object).tolist(), strict=True))
        return [cells.get(row) for row in range(len(own))]
    if is_plain and len(labels) == len(own):
        if not _is_default(labels):
            warn(f"`{role}` has an index that the frame lacks, and was matched by position.")
        return given
    raise InputError(
        f"`{role}` cannot be matched with the frame by its index: {_difference(labels, own)}. "
        "Give it the frame's index, or pass its .to_numpy() to match by position."
    )


def doubt_weights(weights: Any, data: Any, dataset: Dataset, warn: Callable[[str], None]) -> None:
    """Weights go by position, whatever their labels say."""
    if (indices := _unlike_indices(weights, data, dataset)) and set(indices[0]) == set(indices[1]):
        warn(
            "`weights` has the frame's index in another order, but weights go by position. "
            "To match by label, pass weights.loc[frame.index]."
        )


def _unlike_indices(given: Any, data: Any, dataset: Dataset) -> tuple[list[Hashable], list[Hashable]] | None:
    """The labels of `given` and of the input's rows, if both have labels and these differ."""
    pandas = sys.modules.get("pandas")
    if pandas is None or not all(isinstance(each, pandas.Series | pandas.DataFrame) for each in (given, data)):
        return None
    own = data.axes[-1] if dataset.options.transpose else data.index
    is_adjacency = dataset.kind == "graph" and bool(dataset.records.matrix_labels)
    if is_adjacency or len(own) != len(dataset.slots) or given.index.equals(own):
        return None
    return given.index.tolist(), own.tolist()


def _is_default(labels: list[Hashable]) -> bool:
    return labels == list(range(len(labels)))


def _difference(labels: list[Hashable], own: list[Hashable]) -> str:
    for some, others, lacking in ((labels, set(own), "the frame has"), (own, set(labels), "it has")):
        for label in some:
            if label not in others:
                return f"{lacking} no row labelled {quoted(label) if isinstance(label, str) else label}"
    return "some labels repeat"
