"""From an input as read to its certificate."""

from collections.abc import Callable

import numpy as np
from threadpoolctl import threadpool_limits

from certkit import search
from certkit.certificate.document import certificate_document
from certkit.certificate.encoding import Document
from certkit.certificate.steps import walk_documents
from certkit.core.errors import InputError
from certkit.core.whitening import Frame, whiten
from certkit.potential import Potential
from certkit.readers import Dataset
from certkit.review.summary import down, listed
from certkit.runs.request import Request

_THREADED_WORK = 10**8
"""Below this n m^2, BLAS threads cost more than they give."""


def certify(dataset: Dataset, request: Request, progress: search.Progress, warn: Callable[[str], None]) -> Document:
    """Search, and write down the proof. Nothing is verified yet."""
    problem = dataset.problem
    if request.parts is not None and request.parts > max(problem.n, 2):
        raise InputError(f"--parts {request.parts} is more than the {problem.n} vectors.")
    solver = Potential
    if request.solver == "cvxpy":
        from certkit.paper.oracle import CvxpyPotential

        solver = CvxpyPotential
    options = search.Search(request.profile, request.polish, request.effort, request.seed, solver, progress)
    with threadpool_limits(1 if problem.n * problem.d**2 < _THREADED_WORK else None):
        progress("Whitening", 0, 0)
        frame = whiten(problem)
        for message in advice(dataset, frame, request):
            warn(message)
        if request.parts is None:
            answer, rounds = search.thin(frame, options, request.keep, request.error)
        else:
            answer, rounds = search.split(frame, options, request.parts, request.equal_sizes, request.share_above)
        progress("Writing the proof", 0, 0)
        documents = [walk_documents(one.walk, one.labels, one.signs) for one in rounds]
        return certificate_document(dataset, frame, answer, documents)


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
