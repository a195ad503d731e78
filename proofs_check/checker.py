"""From a file to a verdict."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from proofs_check.arithmetic import BACKENDS, load_backend
from proofs_check.certificate import Certificate
from proofs_check.failures import Failure, Rejected, Undecided, require
from proofs_check.limits import Limits
from proofs_check.loading import decode, load
from proofs_check.parsing import parse
from proofs_check.plan import BlockVerifier, plan, plan_blocks
from proofs_check.rules import robustness
from proofs_check.verdict import Verdict, final_claims, has_walk, identity, outward, walk_claims
from proofs_check.verifier import FLOATS, Verifier
from proofs_check.workers import run_tasks

DEFAULT_PRECISION = 128
_CHEAP_WORK = 3 * 10**7
"""About a second in Arb."""


def _ignore(done: int, total: int) -> None:
    """Progress that nobody watches."""


@dataclass(frozen=True)
class Settings:
    backend: str = "auto"
    precision: int | None = None
    """The bits that Arb or mpmath starts with."""
    allow_partial: bool = False
    require_walk: bool = False
    final_only: bool = False
    limits: Limits = field(default_factory=Limits)
    executor: Executor | None = None
    progress: Callable[[int, int], None] = _ignore
    certain: bool = False
    """Whether to accept no random test."""

    def __post_init__(self) -> None:
        if self.backend not in BACKENDS:
            raise ValueError(f"The back end must be {' or '.join(BACKENDS)}, not {self.backend!r}.")
        if self.precision is not None and self.precision < 2:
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
        backend, note = choose_backend(certificate, settings)
        precisions, found = _prove(certificate, backend, settings)
    except (Failure, MemoryError) as failure:
        return refusal(failure, certificate)
    proved = identity(certificate) | final_claims(certificate) | found
    if backend == "float" and (raised := len(precisions) - precisions.count(FLOATS)):
        backend, note = "float+arb", f"floats left {raised} of {len(precisions)} tasks to Arb"
    proved.update(backend=backend, precision=max((bits or 53 for bits in precisions), default=0), backend_note=note)
    if settings.final_only:
        return Verdict("final-only", "the walk's steps were not checked", **proved)
    return Verdict("verified", **proved, **walk_claims(certificate))


def refusal(failure: Failure | MemoryError, certificate: Certificate | None) -> Verdict:
    if isinstance(failure, MemoryError):
        failure = Undecided("resources", "the checker ran out of memory")
    reason = f"{failure.where}: {failure.reason}" if failure.where else failure.reason
    verdict = "rejected" if isinstance(failure, Rejected) else "undecided"
    return Verdict(verdict, reason, failure.rule, failure.step, **(identity(certificate) if certificate else {}))


def choose_backend(certificate: Certificate, settings: Settings) -> tuple[str, str | None]:
    """The arithmetic to try first, and why it is not floats if those were wanted. Any choice is sound."""
    if settings.backend == "auto" and (settings.precision is not None or work(certificate) < _CHEAP_WORK):
        return "arb", None
    if settings.backend not in ("auto", "float"):
        return settings.backend, None
    try:
        load_backend("float", FLOATS)
    except ImportError as error:
        return "arb", f"floats were not used: {error}"
    return "float", None


def work(certificate: Certificate) -> int:
    """About how many multiplications of balls a check takes, less what a state costs in any arithmetic."""
    n = certificate.problem.n
    if certificate.claims.proof == "graph":
        return n * _CHEAP_WORK // 200
    total = (n**3 // 2 if certificate.floor else 0) + 30 * robustness.side(certificate) ** 3
    for piece in certificate.pieces:
        width = piece.whitening.rank * len(piece.problem.parts)
        for count, k in [(1, piece.problem.n), *((len(walk.states), len(walk.labels)) for walk in piece.walks)]:
            total += count * max((k + 30 * width) * (width + 16) ** 2 - 10**5, 0)
    return total


def _prove(certificate: Certificate, backend: str, settings: Settings) -> tuple[list[int], dict[str, Any]]:
    """Returning proves the certificate. It gives the precision that each task took, and the figures that it found."""
    allowed = certificate.claims.task != "partial" or settings.allow_partial
    require(allowed, "path", "this walk is partial and claims no signing; see --allow-partial")
    allowed = has_walk(certificate) or not settings.require_walk
    require(allowed, "path", "a walk is required, and the certificate proves its answer alone")
    if not certificate.problem.weights:
        raise Undecided(
            "input", "the certificate is detached from its vectors; `certkit check --input FILE` supplies them"
        )
    arithmetic, precisions = (backend, settings.precision or DEFAULT_PRECISION, settings.limits), []
    verifier: Verifier | BlockVerifier
    if certificate.claims.proof == "blocks":
        tasks: list[Any] = plan_blocks(certificate, verifier := BlockVerifier(*arithmetic, settings.final_only))
    else:
        verifier, tasks = plan(certificate, *arithmetic, settings.final_only)
    if certificate.claims.proof == "graph":
        from proofs_check.rules import graph

        precision, chance = graph.prove(certificate, *arithmetic, settings.certain, settings.progress)
        return [precision], {"chance": outward(chance, 1)}
    settings.progress(0, len(tasks))
    for precision in run_tasks(verifier, tasks, settings.executor):
        precisions.append(precision)
        settings.progress(len(precisions), len(tasks))
    if isinstance(verifier, BlockVerifier) or certificate.claims.rest_above is None:
        return precisions, {"chance": 0.0}
    if verifier.rest_count is None:  # A worker's receipt holds no figure.
        verifier.run(None)
    return precisions, {"chance": 0.0, "rest_count": verifier.rest_count}
