"""From an input as read to its certificate, which is not yet checked."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from certkit.certificate.document import SHARED, Answer, Rounds, blocks_document, certificate_document
from certkit.certificate.encoding import Document
from certkit.certificate.steps import walk_documents
from certkit.core.errors import InputError
from certkit.core.executors import open_executor
from certkit.core.whitening import Frame, whiten
from certkit.frames import halving
from certkit.potential import Potential
from certkit.readers import Dataset, ReadOptions, read
from certkit.readers.limits import allowance
from certkit.review.checking import usable_cores
from certkit.rounds import Progress, Round, Search
from certkit.runs.advice import advice, distribution_advice
from certkit.runs.answers import assigned, groups_of, with_rest
from certkit.runs.doubts import doubts
from certkit.runs.request import Request
from certkit.runs.room import goes_by_blocks, require_room
from certkit.thinning.halving import thin

Warn = Callable[[str], None]

_THREADED_WORK = 10**8
"""Below this n m^2, BLAS threads cost more than they give."""


def certify(dataset: Dataset, request: Request, progress: Progress, warn: Warn) -> Document:
    """Search, and write down the proof. Nothing is verified yet."""
    problem = dataset.problem
    outline = request.given or (groups_of(dataset, request) if request.task == "split" else Answer())
    if (outline.count or 0) > max(problem.n, 2):
        raise InputError(f"--parts {outline.count} is more than the {problem.n} vectors.")
    for message in doubts(dataset, request, outline):
        warn(message)
    options = Search(request.profile, request.polish, request.effort, request.seed, _solver(request), progress)
    if goes_by_blocks(dataset, request, outline, warn):
        return _by_blocks(dataset, request, outline, options, warn)
    require_room(dataset, request, outline)
    if request.literal:
        if dataset.roles:
            raise InputError("--literal runs the paper's algorithm alone: no --together or --fixed.")
        from certkit.paper.literal import literal_certificate

        start = None if request.start is None else _read_start(request.start)
        walking = partial(progress, "Walking")
        return literal_certificate(dataset, max_steps=request.max_steps, start=start, progress=walking)
    with threadpool_limits(1 if problem.n * problem.d**2 < _THREADED_WORK else None):
        progress("Whitening", 0, 0)
        frame = whiten(problem, partial(progress, "Whitening"))
        for message in advice(dataset, frame, request, outline):
            warn(message)
        answer, rounds = _answer(dataset, frame, request, outline, options, warn)
        if request.prove_floor:
            progress("Finding a floor", 0, 0)
            answer = _with_floor(frame, answer, request.seed, warn)
        documents: Rounds | None = None
        progress("Writing the proof", 0, 0)
        if request.proof == "walk":
            writing = partial(progress, "Writing the proof")
            documents = [walk_documents(one.walk, one.labels, one.signs, writing) for one in rounds]
        return certificate_document(dataset, frame, replace(answer, names=outline.names), documents, request.detach)


def _answer(
    dataset: Dataset, frame: Frame, request: Request, outline: Answer, options: Search, warn: Warn
) -> tuple[Answer, list[Round]]:
    if request.given is not None:
        return with_rest(frame, request.given), []
    if outline.count is None:
        return thin(frame, options, request.kept_of(frame.problem.n), request.error)
    split = partial(
        halving.split, frame, options, outline.count, constraints=outline.constraints, row_names=dataset.row_names
    )
    if request.balance:
        answer = assigned(dataset, request, outline, options.progress, warn)
        if request.proof == "answer":
            return with_rest(frame, answer), []
        return split(answer.equal_sizes, None, given=answer.parts)
    sized = request.equal_sizes or request.shares is not None
    answer, rounds = split(sized, request.share_above)
    if sized and not answer.equal_sizes:
        warn("The constraints leave a part's size a vector or more off its share.")
    for message in distribution_advice(dataset, answer):
        warn(message)
    return answer, rounds


def _by_blocks(dataset: Dataset, request: Request, outline: Answer, options: Search, warn: Warn) -> Document:
    from certkit import blocks
    from certkit.frames.blocks import split
    from certkit.thinning.blocks import thin

    problem = dataset.problem
    jobs = request.jobs or (usable_cores() if problem.n > 5000 else 1)
    with open_executor(jobs, request.scheduler, retries=2) as executor:
        shop = blocks.Workshop(options, executor, walks=request.proof == "walk", allowance=allowance(dataset.options))
        if outline.count is None:
            found = thin(problem, shop, request.kept_of(problem.n), request.error)
        else:
            found = split(problem, shop, outline.count, request.equal_sizes, request.share_above)
    for message in found.warnings:
        warn(message)
    return blocks_document(dataset, replace(found.answer, names=outline.names), found.blocks, request.detach)


def _with_floor(frame: Frame, answer: Answer, seed: int, warn: Warn) -> Answer:
    from certkit.frames.floor import MOST_LABELS, find_floor

    signed = np.flatnonzero(answer.parts != SHARED)
    if answer.count != 2 or answer.constraints.shares:
        reason = "it is known only for two halves of equal share"
    elif len(signed) > MOST_LABELS:
        reason = (
            f"its proof is an n x n matrix, so it is tried for {MOST_LABELS:,} vectors at most, not {len(signed):,}"
        )
    elif not frame.atoms.masses[signed].any():
        reason = "every vector that is split is zero"
    else:
        leaders = answer.constraints.together
        owner = None if leaders is None else np.unique(leaders[signed], return_inverse=True)[1]
        factor, diagonal, value = find_floor(frame.atoms.vectors[signed], owner, seed=seed)
        if value > 0:
            return replace(answer, floor=(factor, diagonal))
        reason = "its bound is 0 here, as is usual where there are more than about m^2/2 vectors"
    warn(f"No floor was proved: {reason}.")
    return answer


def _solver(request: Request) -> type[Potential]:
    if request.solver != "cvxpy":
        return Potential
    from certkit.paper.oracle import CvxpyPotential

    return CvxpyPotential


def _read_start(path: Path) -> list[Fraction]:
    """One row or one column of real numbers, in any format that vectors may have."""
    try:
        problem = read(path, ReadOptions(kind="vectors")).problem.exact()
    except InputError as error:
        raise InputError(f"--start {path}: {error}") from None
    if problem.imag is not None or 1 not in (problem.n, problem.d):
        raise InputError(f"{path} must hold one row or one column of real numbers.")
    return [Fraction(*pair) for row in problem.real.tolist() for pair in zip(row, problem.denominators, strict=True)]
