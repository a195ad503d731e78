"""What the commands that make a certificate have in common: their files, and what they print."""

import filecmp
import os
import shutil
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Annotated, Literal

from typer import Option

from certkit.cli.console import print_verdict, progress_display, remark, warn
from certkit.cli.options import require_writable
from certkit.core.files import replacing
from certkit.readers import Dataset, ReadOptions, read
from certkit.review.summary import listed
from certkit.runs.request import Request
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
Together = Annotated[str | None, Option(metavar="COL", help="Rows with the same value here stay in one part.")]
Fixed = Annotated[
    str | None, Option(metavar="COL", help="A column that gives some rows their part, and is else empty.")
]

_LONG_FILE = 10**7
"""The bytes from which reading shows progress."""


@dataclass(frozen=True, kw_only=True)
class Job:
    source: Path
    reading: ReadOptions
    output: Path | None
    as_json: bool
    quiet: bool
    split: Path | None = None
    keeps_previous: bool = False
    """Whether another file by the name of `split` is to be kept."""
    is_table: bool = False
    others: tuple[Path, ...] = ()
    """More files that are read, and must not be overwritten."""

    def named(self, ending: str) -> Path:
        """A file in the current folder that is named after the input."""
        stem = "stdin" if str(self.source) == "-" else Path(self.source.name.removesuffix(".gz")).stem
        return Path(f"{stem}.{ending}")


@contextmanager
def _keeping_previous(path: Path) -> Iterator[None]:
    """Copy the file to a name that is not taken, and keep the copy if the block changes the file."""
    names = (path.with_suffix(f".previous{number if number > 1 else ''}{path.suffix}") for number in count(1))
    copy = next(name for name in names if not os.path.lexists(name))
    with replacing(copy) as scratch:
        shutil.copyfile(path, scratch)
    try:
        yield
    finally:
        if filecmp.cmp(path, copy, shallow=False):
            copy.unlink()
        else:
            warn(f"Replaced {path}, which held other rows or groups. The earlier file is kept as {copy}.")


def run_job(job: Job, asked: Request | Callable[[Dataset], Request]) -> int:
    """Read, carry out the request, write and print. Returns the exit code."""
    from certkit.runs.pipeline import carry_out
    from certkit.writers import check_split_target

    output = job.output or job.named("cert.json")
    require_writable(output, job.source, *job.others)
    is_long = os.path.isfile(job.source) and job.source.stat().st_size > _LONG_FILE
    with progress_display(job.quiet or not is_long) as progress:
        progress("Reading", 0, 0)
        dataset = read(job.source, job.reading, presume_table=job.is_table)
    if job.split:
        require_writable(job.split, job.source, output, *job.others)
        check_split_target(dataset, job.split)
    if not job.quiet:
        remark(f"Read {job.source} as {dataset.kind}: n = {dataset.problem.n} vectors of length {dataset.problem.d}.")
        for note in dataset.notes:
            remark(note)
    request = asked if isinstance(asked, Request) else asked(dataset)
    with progress_display(job.quiet) as progress:
        result = carry_out(dataset, request, output=output, progress=progress, warn=warn)
    verdict = result.verdict
    code, lines = EXIT_CODES.get(verdict.verdict, 0), [("Read with", dataset.options.describe())]
    if verdict.parts:
        sizes: Counter[int] = Counter(result.certificate["parts"])
        names = [f" ({name})" for name in result.names] or [""] * verdict.parts
        counts = listed([f"{sizes[part]}{name}" for part, name in enumerate(names)])
        lines.insert(0, ("Counts", f"vectors in each part: {counts}"))
    if job.split and verdict.task == "partial":
        warn(f"A partial walk has no split, so {job.split} was not written.")
    elif job.split and code == 0:
        with _keeping_previous(job.split) if job.keeps_previous and job.split.exists() else nullcontext():
            result.write_split(job.split)
        lines.append(("Split", f"written to {job.split}"))
    shortfall = request.shortfall(verdict.error, dataset.problem.n)
    met = {"request_met": code == 0 and not shortfall} if request.task == "thin" else {}
    print_verdict(output, verdict, job.as_json, job.quiet, lines, request.balance, kind=dataset.kind, **met)
    if verdict.columns and (request.balance or request.given) and not (job.as_json or job.quiet):
        from certkit.columns import table_lines

        print("", *table_lines(verdict.columns, result.names), sep="\n")
    if request.balance and code == 0 and not job.quiet:
        from certkit.columns import CAUTION

        remark(CAUTION) if job.as_json else print(CAUTION)
    return code or (3 if shortfall else 0)
