"""Warnings about an input that will disappoint."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from certkit.core.digits import down
from certkit.core.linalg import Array
from certkit.core.whitening import Frame
from certkit.readers import Dataset
from certkit.readers.wording import counted, listed, noun_of

_WORTH_TELLING = 0.25
"""Groups are judged by their columns, so a lower floor on their error is of no concern."""


def shape_warnings(dataset: Dataset, frame: Frame) -> Iterator[str]:
    n, d = frame.problem.n, frame.problem.d
    if dataset.kind == "vectors" and n < d:
        remedy = "leave out --transpose" if dataset.options.transpose else "pass --transpose"
        yield f"There are fewer vectors ({n}) than coordinates ({d}). If they lie the other way round, {remedy}."
    if frame.near_dependent and dataset.kind != "graph":
        names = [dataset.coordinates[j] if dataset.coordinates else str(j + 1) for j in frame.near_dependent]
        yield (
            f"Columns {listed(names)} are collinear up to rounding, but not exactly. Their rounding error is balanced "
            "as one more direction; leave one of them out if it means nothing."
        )


def heavy_warnings(dataset: Dataset, masses: Array, shares: Sequence[Fraction], can_share: bool) -> Iterator[str]:
    """Names the vectors that force a split's error. Those that are shared should be given the mass 0."""
    threshold, noun = float(max(shares)), noun_of(dataset.kind)
    heavy = np.flatnonzero(masses > threshold * (1 + 1e-9))
    heavy = heavy[np.argsort(-masses[heavy].round(9), kind="stable")]
    forced = float((masses.max() - threshold) / min(threshold, 1 - threshold))
    if len(heavy) and (can_share or dataset.kind != "table" or forced > _WORTH_TELLING):
        names = listed(f"{dataset.row_names[i]} at {masses[i]:.3g}" for i in heavy.tolist())
        floor = down(round(forced, 9), 3)
        caution = ", which does not suit an experiment's arms or a test set" * (dataset.kind == "table")
        remedy = f" --share-above {threshold:.3g} gives such {noun}s to every part at reduced weight{caution}."
        cause = f"{counted(len(heavy), noun)} with leverage above {threshold:.3g}"
        yield f"No split can do better than {floor}, because of {cause}: {names}.{remedy * can_share}"
