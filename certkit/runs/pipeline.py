"""The one path from a request to a checked certificate. The command line and the API both take it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from certkit.certificate.storage import save
from certkit.core.compiled import announce_compiling
from certkit.readers import Dataset
from certkit.review.checking import check_own
from certkit.rounds import Progress
from certkit.runs.making import certify
from certkit.runs.request import Request
from certkit.runs.result import Result


def carry_out(
    dataset: Dataset,
    request: Request,
    *,
    output: Path | None = None,
    progress: Progress = lambda stage, done, total: None,
    warn: Callable[[str], None] = lambda message: None,
) -> Result:
    """Search, write the proof, and check it. The result may hold any verdict.

    With `output`, the certificate is saved there first, and it is that file which is checked. `warn` hears each
    warning as it arises, and the result holds them all.
    """
    warnings: list[str] = []

    def note(message: str) -> None:
        warnings.append(message)
        warn(message)

    for message in dataset.warnings:
        note(message)
    with announce_compiling(progress) as announcing:
        document = certify(dataset, request, announcing, note)
    if output is not None:
        save(document, output)
    checking = partial(progress, "Checking")
    checking(0, 0)
    verdict = check_own(output or document, dataset, request.check, request.jobs, request.scheduler, checking)
    if shortfall := request.shortfall(verdict.error, dataset.problem.n):
        note(shortfall)
    return Result(verdict, document, tuple(warnings), dataset, _balanced=request.balance)
