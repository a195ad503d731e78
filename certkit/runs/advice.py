"""Warnings about an input that will disappoint."""

import numpy as np

from certkit.core.whitening import Frame
from certkit.readers import Dataset
from certkit.review.summary import down, listed
from certkit.runs.request import Request


def advice(dataset: Dataset, frame: Frame, request: Request) -> list[str]:
    """What about this input will disappoint, and what to do about it."""
    n, d, masses, messages = frame.problem.n, frame.problem.d, frame.atoms.masses, []
    noun = {"graph": "edge", "table": "row"}.get(dataset.kind, "vector")
    if dataset.kind == "vectors" and n < d:
        remedy = "leave out --transpose" if dataset.options.transpose else "pass --transpose"
        messages.append(
            f"There are fewer vectors ({n}) than coordinates ({d}). If they lie the other way round, {remedy}."
        )
    if frame.near_dependent and dataset.kind != "graph":
        names = [dataset.coordinates[j] if dataset.coordinates else str(j + 1) for j in frame.near_dependent]
        messages.append(
            f"Columns {listed(names)} are collinear up to rounding, but not exactly. Their rounding error is balanced "
            "as one more direction; leave one of them out if it means nothing."
        )
    if request.keep is not None and request.keep < frame.m:
        messages.append(f"Fewer than m = {frame.m} {noun}s cannot span the input, so the error will be 1 or more.")
    if request.error is not None and request.error >= 1:
        messages.append(f"An error of {request.error:g} lets whole directions vanish. It is a fraction: 10% is 0.1.")
    if request.parts is not None:
        unshared = masses <= (request.share_above or 2) * (1 + 1e-9)
        heavy = np.flatnonzero(unshared & (request.parts * masses > 1 + 1e-9))
        heavy = heavy[np.argsort(-masses[heavy].round(9), kind="stable")]
        if len(heavy):
            names = [f"{dataset.row_names[i]} ({masses[i]:.3g})" for i in heavy[:100]]
            threshold, floor = 1 / request.parts, down(round(float(request.parts * masses[heavy[0]] - 1), 9), 3)
            caution = ", which does not suit an experiment's arms or a test set" * (dataset.kind == "table")
            messages.append(
                f"No split can do better than {floor}, because of {len(heavy)} "
                f"{noun}{'s' * (len(heavy) > 1)} with leverage above {threshold:.3g}: {listed(names, len(heavy))}. "
                f"--share-above {threshold:.3g} gives such {noun}s to every part at reduced weight{caution}."
            )
    return messages
