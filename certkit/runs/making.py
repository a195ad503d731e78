"""From an input as read to its certificate, which is not yet checked."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from pathlib import Path

from threadpoolctl import threadpool_limits

from certkit import search
from certkit.certificate.document import certificate_document
from certkit.certificate.encoding import Document
from certkit.certificate.steps import walk_documents
from certkit.core.errors import InputError
from certkit.core.whitening import whiten
from certkit.potential import Potential
from certkit.readers import Dataset, ReadOptions, read
from certkit.runs.advice import advice
from certkit.runs.request import Request

_THREADED_WORK = 10**8
"""Below this n m^2, BLAS threads cost more than they give."""


def certify(dataset: Dataset, request: Request, progress: search.Progress, warn: Callable[[str], None]) -> Document:
    """Search, and write down the proof. Nothing is verified yet."""
    if request.literal:
        from certkit.paper.literal import literal_certificate

        start = None if request.start is None else _read_start(request.start)
        walking = partial(progress, "Walking")
        return literal_certificate(dataset, max_steps=request.max_steps, start=start, progress=walking)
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


def _read_start(path: Path) -> list[Fraction]:
    """One row or one column of real numbers, in any format that vectors may have."""
    try:
        problem = read(path, ReadOptions(kind="vectors")).problem.exact()
    except InputError as error:
        raise InputError(f"--start {path}: {error}") from None
    if problem.imag is not None or 1 not in (problem.n, problem.d):
        raise InputError(f"{path} must hold one row or one column of real numbers.")
    return [Fraction(*pair) for row in problem.real.tolist() for pair in zip(row, problem.denominators, strict=True)]
