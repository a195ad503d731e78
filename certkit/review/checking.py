"""Calling the checker: on a file or a document, against an input, here or on workers."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from certkit.core.errors import InputError
from certkit.core.executors import open_executor
from certkit.readers import Dataset, ReadOptions, adapt
from proofs_check.certificate import Certificate
from proofs_check.checker import Settings, check_certificate, choose_backend, read_certificate, refusal, work
from proofs_check.failures import Rejected
from proofs_check.limits import Limits
from proofs_check.problem import digest_of
from proofs_check.verdict import Verdict, final_claims, identity, walk_claims

Source = str | os.PathLike[str] | Mapping[str, Any]

_PARALLEL_WORK = 3e8


def make_settings(backend: str, precision: int | None, allow_partial: bool, limits: list[str]) -> Settings:
    try:
        return Settings(backend, precision, allow_partial, limits=Limits.from_settings(limits))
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


def input_reader(data: object) -> Callable[[ReadOptions], Dataset]:
    """Reads `data` with given options, once for each, since standard input can be read only once."""
    known: dict[ReadOptions, Dataset] = {}

    def reader(options: ReadOptions) -> Dataset:
        if options not in known:
            known[options] = adapt(data, options)
        return known[options]

    return reader


def judge(
    certificate: Certificate | Verdict,
    settings: Settings,
    reader: Callable[[ReadOptions], Dataset] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Verdict:
    """`jobs` None uses every core if the work is large enough to repay starting them."""
    if isinstance(certificate, Verdict):
        return certificate
    read_with = None
    if reader is not None:
        try:
            options = ReadOptions.from_record(certificate.options)
        except InputError as error:
            return refusal(Rejected("input", str(error)), certificate)
        dataset = reader(options)
        if digest_of(dataset.problem.stated(), certificate.version) != certificate.problem.digest:
            from certkit.review.mismatch import describe_mismatch
            from certkit.review.stored import stored_problem

            reason = f"the input is another problem: {describe_mismatch(stored_problem(certificate.problem), dataset)}"
            return refusal(Rejected("input", reason), certificate)
        read_with = options.describe()
    if jobs is None:
        jobs = 1 if settings.final_only else _worthwhile_jobs(certificate, settings)
    with open_executor(jobs, scheduler) as executor:
        return replace(check_certificate(certificate, replace(settings, executor=executor)), read_with=read_with)


def check_own(source: Source, depth: str, jobs: int | None, progress: Callable[[int, int], None]) -> Verdict:
    """The verdict on a certificate that a run has just made. `depth` is full, final or none."""
    unlimited = Limits(bytes=2**40, values=2**40, steps=2**40, memory=2**40)
    settings = Settings(allow_partial=True, final_only=depth == "final", limits=unlimited, progress=progress)
    certificate = open_certificate(source, unlimited)
    if depth == "none" and isinstance(certificate, Certificate):
        return unchecked(certificate)
    return judge(certificate, settings, jobs=jobs)


def unchecked(certificate: Certificate) -> Verdict:
    """What a certificate states, labelled as not proved."""
    stated = identity(certificate) | final_claims(certificate) | walk_claims(certificate)
    return Verdict("unchecked", "the figures are the certificate's own, and nothing was verified", **stated)


def _worthwhile_jobs(certificate: Certificate, settings: Settings) -> int:
    """Floats gain more from BLAS's own threads than from processes, each of which holds its own copy of the vectors."""
    if work(certificate) < _PARALLEL_WORK or choose_backend(certificate, settings)[0] == "float":
        return 1
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, 2 if certificate.problem.n * certificate.whitening.rank > 10**6 else 8)
