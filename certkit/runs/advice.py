"""Warnings about an input that will disappoint."""

import numpy as np

from certkit.certificate.document import SHARED, Answer
from certkit.columns import distribution_warning
from certkit.core.whitening import Frame
from certkit.readers import Dataset
from certkit.review.summary import down, listed
from certkit.runs.request import Request


def advice(dataset: Dataset, frame: Frame, request: Request, outline: Answer) -> list[str]:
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
    if (request.kept_of(n) or frame.m) < frame.m:
        messages.append(f"Fewer than m = {frame.m} {noun}s cannot span the input, so the error will be 1 or more.")
    if request.error is not None and request.error >= 1:
        messages.append(f"An error of {request.error:g} lets whole directions vanish. It is a fraction: 10% is 0.1.")
    if outline.count is not None:
        threshold = float(max(outline.constraints.shares_of(outline.count)))
        unshared = (
            masses <= (request.share_above or 2) * (1 + 1e-9) if outline.parts is None else outline.parts != SHARED
        )
        heavy = np.flatnonzero(unshared & (masses > threshold * (1 + 1e-9)))
        heavy = heavy[np.argsort(-masses[heavy].round(9), kind="stable")]
        if len(heavy):
            names = [f"{dataset.row_names[i]} at {masses[i]:.3g}" for i in heavy[:100]]
            floor = down(round(float((masses[heavy[0]] - threshold) / min(threshold, 1 - threshold)), 9), 3)
            caution = ", which does not suit an experiment's arms or a test set" * (dataset.kind == "table")
            remedy = f" --share-above {threshold:.3g} gives such {noun}s to every part at reduced weight{caution}."
            messages.append(
                f"No split can do better than {floor}, because of {len(heavy)} "
                f"{noun}{'s' * (len(heavy) > 1)} with leverage above {threshold:.3g}: {listed(names, len(heavy))}."
                + remedy
                * (not request.balance and request.given is None)
            )
    return messages


def distribution_advice(dataset: Dataset, answer: Answer) -> list[str]:
    """A warning, if a table's parts are alike in their spectrum but not in their columns."""
    if dataset.kind != "table" or answer.parts is None or answer.count is None:
        return []
    found = distribution_warning(dataset.variables, answer.parts, answer.count, together=answer.constraints.together)
    return [found] if found else []
