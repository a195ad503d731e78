"""From a file to a verdict."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field
from pathlib import Path

from proofs_check.arithmetic import BACKENDS
from proofs_check.certificate import Certificate
from proofs_check.failures import Failure, Rejected, Undecided, require
from proofs_check.limits import Limits
from proofs_check.loading import decode, load
from proofs_check.parsing import parse
from proofs_check.verdict import Verdict, final_claims, identity, walk_claims
from proofs_check.verifier import plan
from proofs_check.workers import run_tasks

DEFAULT_PRECISION = 128


@dataclass(frozen=True)
class Settings:
    backend: str = "arb"
    precision: int = DEFAULT_PRECISION
    """The bits to start with."""
    allow_partial: bool = False
    final_only: bool = False
    limits: Limits = field(default_factory=Limits)
    executor: Executor | None = None
    progress: Callable[[int, int], None] = lambda done, total: None

    def __post_init__(self) -> None:
        if self.backend not in BACKENDS:
            raise ValueError(f"The back end must be {' or '.join(BACKENDS)}, not {self.backend!r}.")
        if self.precision < 2:
            raise ValueError(f"The precision must be 2 bits or more, not {self.precision}.")


def read_certificate(source: Path | bytes, limits: Limits) -> Certificate | Verdict:
    """The certificate, or the verdict on a file that holds none. Raises `OSError` if the file cannot be read."""
    try:
        return parse(load(source, limits) if isinstance(source, Path) else decode(source, limits), limits)
    except (Failure, MemoryError) as failure:
        return refusal(failure, None)


def check_file(path: Path, settings: Settings) -> Verdict:
    certificate = read_certificate(path, settings.limits)
    return certificate if isinstance(certificate, Verdict) else check_certificate(certificate, settings)


def check_certificate(certificate: Certificate, settings: Settings) -> Verdict:
    try:
        precision = _prove(certificate, settings)
    except (Failure, MemoryError) as failure:
        return refusal(failure, certificate)
    proved = identity(certificate) | final_claims(certificate)
    proved.update(backend=settings.backend, precision=precision)
    if settings.final_only:
        return Verdict("final-only", "the walk's steps were not checked", **proved)
    return Verdict("verified", **proved, **walk_claims(certificate))


def refusal(failure: Failure | MemoryError, certificate: Certificate | None) -> Verdict:
    if isinstance(failure, MemoryError):
        failure = Undecided("resources", "the checker ran out of memory")
    reason = f"{failure.where}: {failure.reason}" if failure.where else failure.reason
    verdict = "rejected" if isinstance(failure, Rejected) else "undecided"
    return Verdict(verdict, reason, failure.rule, failure.step, **(identity(certificate) if certificate else {}))


def _prove(certificate: Certificate, settings: Settings) -> int:
    """Returning proves the certificate, and gives the highest precision that it took."""
    allowed = certificate.claims.task != "partial" or settings.allow_partial
    require(allowed, "path", "this walk is partial and claims no signing; see --allow-partial")
    verifier, tasks = plan(certificate, settings.backend, settings.precision, settings.limits)
    tasks = [None] if settings.final_only else tasks
    highest = 0
    settings.progress(0, len(tasks))
    for done, precision in enumerate(run_tasks(verifier, tasks, settings.executor), 1):
        highest = max(highest, precision)
        settings.progress(done, len(tasks))
    return highest
