"""What the commands that make a certificate have in common: their files, and what they print."""

import os
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Literal

from typer import Option

from certkit.cli.console import print_verdict, progress_display, remark, warn
from certkit.core.errors import InputError
from certkit.core.files import Transaction, file_name, require_writable
from certkit.jobs import Job, Watcher
from certkit.readers import ReadOptions, read
from certkit.review.summary import listed
from proofs_check.verdict import EXIT_CODES

Output = Annotated[
    Path | None,
    Option("--output", "-o", metavar="CERT", help="The certificate, .json or .json.gz. [default: NAME.cert.json]"),
]
Split = Annotated[
    Path | None, Option(metavar="OUT", help="Write the input's rows or edges with their groups or weights.")
]
Effort = Annotated[float, Option(metavar="X", help="Multiplies the search's work, which is counted and not timed.")]
Depth = Annotated[Literal["full", "final", "none"], Option(help="How much of the certificate to verify at once.")]
Proof = Annotated[Literal["walk", "answer"], Option(help="Prove every step, or only the answer, in a small file.")]
Detach = Annotated[bool, Option("--detach", help="Leave the rows out. The certificate then checks only with --input.")]
Parts = Annotated[int | None, Option(metavar="K", help="How many parts, from 2 to n. [default: 2]")]
Shares = Annotated[str | None, Option(metavar="80,20", help="Unequal parts, with names if you like: train=80,test=20.")]
Fixed = Annotated[
    str | None, Option(metavar="COL", help="A column that gives some rows their part, and is else empty.")
]
Keep = Annotated[str | None, Option(metavar="N", help="Keep at most N vectors or edges, or a fraction such as 0.25.")]
Error = Annotated[float | None, Option(metavar="ETA", help="Keep as few as meet this error.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Search, and check, on this Dask cluster.")]

_LONG_FILE = 10**7
"""The bytes from which reading shows progress."""


@dataclass(frozen=True, kw_only=True)
class Invocation:
    """Where a job's input comes from, and where its outcome goes."""

    source: Path
    reading: ReadOptions
    output: Path | None
    as_json: bool
    quiet: bool
    split: Path | None = None
    others: tuple[Path, ...] = ()
    """More files that are read, and must not be overwritten."""

    def named(self, ending: str) -> Path:
        """A file in the current folder that is named after the input."""
        stem = "stdin" if str(self.source) == "-" else Path(self.source.name.removesuffix(".gz")).stem
        return Path(file_name(stem, f".{ending}"))


def amount(text: str | None) -> float | None:
    """What --keep says: a count as an integer; a fraction or a percentage as a float."""
    if text is None:
        return None
    try:
        return float(Decimal(text[:-1]) / 100) if text.endswith("%") else float(text) if "." in text else int(text)
    except (ValueError, ArithmeticError):
        raise InputError(f"--keep takes a count such as 500, or a fraction such as 0.25, not {text!r}.") from None


def run_job(job: Job, call: Invocation) -> int:
    """Read, carry out the job, write and print. Returns the exit code."""
    from certkit.runs.outputs import keep_previous, set_aside
    from certkit.runs.pipeline import carry_out

    output = call.output or call.named("cert.json")
    require_writable(output, call.source, *call.others)
    is_long = os.path.isfile(call.source) and call.source.stat().st_size > _LONG_FILE
    with progress_display(call.quiet or not is_long) as progress:
        progress("Reading", 0, 0)
        dataset = read(call.source, call.reading, presume_table=job.reads_table)
    if call.split:
        from certkit.writers import check_split_target, write_answer

        require_writable(call.split, call.source, output, *call.others)
        check_split_target(dataset, call.split)
    if not call.quiet:
        remark(f"Read {call.source} as {dataset.kind}: n = {dataset.problem.n} vectors of length {dataset.problem.d}.")
        for note in dataset.notes:
            remark(note)
    said: list[str] = []
    with Transaction() as files:
        with progress_display(call.quiet) as progress:
            result = carry_out(dataset, job, output, Watcher(progress, warn), files)
        verdict, document = result.verdict, result.certificate
        code, lines = EXIT_CODES.get(verdict.verdict, 0), [("Read with", dataset.options.describe())]
        if code:
            output = set_aside(files, [output, *filter(None, [call.split])], said.append)
        elif call.split and verdict.task == "partial":
            said.append(f"A partial walk has no split, so {call.split} was not written.")
        elif call.split:
            answer = document["parts"], result._factors
            write_answer(dataset, call.split, *answer, names=result.names, warn=said.append, files=files)
            lines.append(("Split", f"written to {call.split}"))
            tell = said.append if call.split == call.named("groups.csv") else lambda message: None
            if dataset.kind == "table" and (copies := keep_previous(files, call.split, output, tell)):
                lines.append(("Earlier", f"kept as {listed(list(map(str, copies)))}"))
    for message in said:
        warn(message)
    lines += [("Caution", job.caution)] if job.caution and code == 0 else []
    fields = job.extra_fields(verdict)
    print_verdict(output, result._account, call.as_json, call.quiet, lines, kind=dataset.kind, **fields)
    if job.caution and code == 0 and call.as_json and not call.quiet:
        remark(job.caution)
    return code or (3 if job.shortfall(verdict) else 0)
