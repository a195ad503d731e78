"""The one path from a request to a checked certificate. The command line and the API both take it."""

from functools import partial
from pathlib import Path

from certkit.certificate.document import stamped
from certkit.certificate.storage import save
from certkit.core.compiled import announce_compiling
from certkit.core.files import Transaction
from certkit.jobs import Job, Watcher
from certkit.readers import Dataset
from certkit.review.checking import check_own
from certkit.runs.result import Result

_UNWATCHED = Watcher()


def carry_out(
    dataset: Dataset,
    job: Job,
    output: Path | None = None,
    watcher: Watcher = _UNWATCHED,
    files: Transaction | None = None,
) -> Result:
    """Search, write the proof, and check it. The result may hold any verdict.

    With `output`, the certificate is saved there first, or staged in `files`, and it is that file which is checked.
    `watcher` hears each warning as it arises, and the result holds them all.
    """
    warnings: list[str] = []

    def note(message: str) -> None:
        warnings.append(message)
        watcher.warn(message)

    for message in dataset.warnings:
        note(message)
    with announce_compiling(watcher.progress) as announcing:
        document = stamped(job.certify(dataset, Watcher(announcing, note)), job.seed, job.effort)
    if output is not None:
        save(document, output, files)
        output = files.staged(output) if files else output
    checking = partial(watcher.progress, "Checking")
    checking(0, 0)
    account = check_own(output or document, dataset, job.check, job.jobs, job.scheduler, checking)
    for message in filter(None, [*account.alerts, job.shortfall(account.verdict)]):
        note(message)
    return Result(account.verdict, document, tuple(warnings), dataset, account)
