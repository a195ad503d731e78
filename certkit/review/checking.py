"""Calling the checker: on a file or a document, against an input, here or on workers."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from certkit.core.errors import InputError
from certkit.core.executors import open_executor, usable_cores
from certkit.readers import Dataset, ReadOptions, adapt
from certkit.review.account import Account
from certkit.review.requirements import Requirement, held_to
from proofs_check.certificate import Certificate
from proofs_check.checker import Settings, check_certificate, choose_backend, read_certificate, refusal, work
from proofs_check.failures import Failure, Rejected
from proofs_check.limits import Limits
from proofs_check.processes import timer
from proofs_check.verdict import Verdict, final_claims, identity, walk_claims

Source = str | os.PathLike[str] | Mapping[str, Any]
Reader = Callable[[ReadOptions], Dataset]

_PARALLEL_WORK = 3e8
_PARALLEL_BLOCKS = 16


@dataclass(frozen=True)
class Review:
    account: Account
    certificate: Certificate | None = None
    """With its vectors, if it was detached from them and they were given."""
    dataset: Dataset | None = None
    """The input, if one was given and is the certificate's problem."""

    @property
    def verdict(self) -> Verdict:
        return self.account.verdict


def make_settings(
    backend: str,
    precision: int | None,
    allow_partial: bool,
    limits: list[str],
    require_walk: bool = False,
    certain: bool = False,
) -> Settings:
    try:
        return Settings(
            backend, precision, allow_partial, require_walk, limits=Limits.from_settings(limits), certain=certain
        )
    except ValueError as error:
        raise InputError(str(error)) from None


def open_certificate(source: Source, limits: Limits) -> Certificate | Verdict:
    """The certificate, or the verdict on a file that holds none."""
    if not isinstance(source, str | os.PathLike | Mapping):
        raise InputError(f"A certificate is a path, a dictionary or a Result, not a {type(source).__name__}.")
    if isinstance(source, Mapping):
        from certkit.certificate.storage import serialise

        return read_certificate(serialise(dict(source)), limits)
    try:
        return read_certificate(Path(source), limits)
    except OSError as error:
        raise InputError(f"Cannot read {source}: {error.strerror or error}.") from None


def input_reader(data: object) -> Reader:
    """Reads `data` with given options, once for each, since standard input can be read only once."""
    known: dict[ReadOptions, Dataset] = {}

    def reader(options: ReadOptions) -> Dataset:
        if options not in known:
            known[options] = adapt(data, options)
        return known[options]

    return reader


def review(
    source: Source,
    settings: Settings,
    reader: Reader | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    requirements: Sequence[Requirement] = (),
) -> Review:
    """Open and check a certificate. `jobs` None uses every core if the work is large enough to repay starting them."""
    timed, certificate, dataset = timer(settings.limits.seconds), None, None
    try:
        if isinstance(opened := timed(open_certificate, source, settings.limits), Verdict):
            return Review(Account(opened))
        certificate = opened
        if reader is not None:
            from certkit.review.matching import matched

            certificate = matched(certificate, dataset := reader(_recorded_options(certificate)))
        if settings.limits.seconds:
            settings = replace(settings, progress=Settings.progress)
        verdict = timed(_on_workers, certificate, settings, jobs, scheduler)
    except Failure as failure:
        return Review(Account(refusal(failure, certificate)), certificate)
    if dataset is not None:
        verdict = replace(verdict, read_with=dataset.options.describe())
    stated = [role for role in ("together", "strata", "fixed") if getattr(certificate.constraints, role)]
    account = _account(
        verdict, certificate, dataset, [role for role in stated if dataset and role not in dataset.roles]
    )
    if (held := held_to(account.verdict, requirements)) is not account.verdict:
        account = replace(account, verdict=held)
    return Review(account, certificate, dataset)


def check_own(
    source: Source,
    dataset: Dataset,
    depth: str,
    jobs: int | None,
    scheduler: str | None,
    progress: Callable[[int, int], None],
) -> Account:
    """The account of a certificate that a run has just made of `dataset`. `depth` is full, final or none."""
    from certkit.review.matching import attached

    unlimited = Limits(bytes=2**40, values=2**40, vectors=2**40, dimension=2**40, steps=2**40, memory=2**40)
    settings = Settings(allow_partial=True, final_only=depth == "final", limits=unlimited, progress=progress)
    certificate = open_certificate(source, unlimited)
    if isinstance(certificate, Verdict):
        return Account(certificate)
    if depth == "none":
        return unchecked(certificate)
    if not certificate.problem.weights:
        certificate = attached(certificate, dataset)
    return _account(_on_workers(certificate, settings, jobs, scheduler), certificate, dataset)


def unchecked(certificate: Certificate) -> Account:
    """What a certificate states, labelled as not proved."""
    stated = identity(certificate) | final_claims(certificate) | walk_claims(certificate)
    verdict = Verdict("unchecked", "the figures are the certificate's own, and nothing was verified", **stated)
    opening = [("Design", verdict.design_digest)] if verdict.design_digest else []
    if verdict.lot is not None:
        opening.append(("Drawn", f"The lot {verdict.lot!r:.200} picks allocation {verdict.pick}."))
    return Account(verdict, opening=opening, names=certificate.part_names, made=certificate.made)


def _recorded_options(certificate: Certificate) -> ReadOptions:
    try:
        return ReadOptions.from_record(certificate.options)
    except InputError as error:
        raise Rejected("input", str(error)) from None


def _on_workers(certificate: Certificate, settings: Settings, jobs: int | None, scheduler: str | None) -> Verdict:
    if jobs is None:
        jobs = _worthwhile_jobs(certificate, settings)
    with open_executor(jobs, scheduler, retries=2 if certificate.blocks else 0) as executor:
        return check_certificate(certificate, replace(settings, executor=executor))


def _worthwhile_jobs(certificate: Certificate, settings: Settings) -> int:
    """On one problem, floats gain more from BLAS's threads than from processes that each hold the vectors."""
    if work(certificate) < _PARALLEL_WORK or not certificate.problem.weights:
        return 1
    if certificate.blocks:
        return usable_cores() if len(certificate.blocks) >= _PARALLEL_BLOCKS else 1
    if settings.final_only or choose_backend(certificate, settings)[0] == "float":
        return 1
    return min(usable_cores(), 2 if certificate.problem.n * certificate.whitening.rank > 10**6 else 8)


def _account(
    verdict: Verdict, certificate: Certificate, dataset: Dataset | None, untied: Sequence[str] = ()
) -> Account:
    if verdict.task is None:
        return Account(verdict)
    from certkit.review.assessment import assess

    return assess(verdict, certificate, dataset, untied)
