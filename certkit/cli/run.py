"""`certkit run` and `certkit thin`."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

from typer import Exit, Option

from certkit.cli.console import print_verdict, progress_display, remark
from certkit.cli.options import Input, Jobs, Json, Quiet, Seed, require_writable, with_reading
from certkit.readers import ReadOptions, read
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
ProfileName = Annotated[Literal["tight", "paper"], Option(help="The source profile of the walk.")]
NoPolish = Annotated[bool, Option("--no-polish", help="Keep the walk's own signs.")]
Effort = Annotated[float, Option(metavar="X", help="Multiplies the polish's work, which is counted and not timed.")]
Depth = Annotated[Literal["full", "final", "none"], Option(help="How much of the certificate to verify at once.")]


@dataclass(frozen=True, kw_only=True)
class _Job:
    source: Path
    reading: ReadOptions
    output: Path | None
    split: Path | None
    as_json: bool
    quiet: bool


@with_reading
def run(
    source: Input,
    *,
    reading: ReadOptions,
    output: Output = None,
    split: Split = None,
    parts: Annotated[int, Option(metavar="K", help="How many parts, from 2 to n.")] = 2,
    equal_sizes: Annotated[bool, Option("--equal-sizes", help="Part sizes differ by one at most.")] = False,
    share_above: Annotated[
        float | None, Option(metavar="T", help="Give each vector of leverage above T to every part, at 1/K weight.")
    ] = None,
    profile: ProfileName = "tight",
    no_polish: NoPolish = False,
    effort: Effort = 1.0,
    check: Depth = "full",
    seed: Seed = 0,
    jobs: Jobs = None,
    as_json: Json = False,
    quiet: Quiet = False,
    solver: Annotated[
        Literal["structured", "cvxpy"], Option(help="What evaluates the potential. cvxpy suits only small inputs.")
    ] = "structured",
    literal: Annotated[bool, Option("--literal", help="Run the paper's Algorithm 1 as written.")] = False,
    max_steps: Annotated[int | None, Option(metavar="N", min=0, help="With --literal: stop after N movements.")] = None,
    start: Annotated[
        Path | None, Option(metavar="FILE", help="With --literal: start from these n numbers, not from 0.")
    ] = None,
) -> None:
    """Split the input into spectrally alike parts, write the certificate, and check it.

    Example: certkit run patients.csv --equal-sizes --split arms.csv -o cert.json
    """
    request = Request(
        parts=parts,
        equal_sizes=equal_sizes,
        share_above=share_above,
        profile=profile,
        polish=not no_polish,
        effort=effort,
        seed=seed,
        check=check,
        solver=solver,
        literal=literal,
        max_steps=max_steps,
        start=start,
        jobs=jobs,
    )
    _run(_Job(source=source, reading=reading, output=output, split=split, as_json=as_json, quiet=quiet), request)


@with_reading
def thin(
    source: Input,
    *,
    reading: ReadOptions,
    keep: Annotated[int | None, Option(metavar="N", help="Keep at most N vectors.")] = None,
    error: Annotated[float | None, Option(metavar="ETA", help="Keep as few vectors as meet this error.")] = None,
    output: Output = None,
    split: Split = None,
    profile: ProfileName = "tight",
    no_polish: NoPolish = False,
    effort: Effort = 1.0,
    check: Depth = "full",
    seed: Seed = 0,
    jobs: Jobs = None,
    as_json: Json = False,
    quiet: Quiet = False,
) -> None:
    """Find a small weighted subset that is spectrally like the whole, write the certificate, and check it.

    Exits 3 if --keep and --error cannot both be met; the certificate is then for the best subset found.

    Example: certkit thin network.edgelist --keep 500 --split sparse.csv
    """
    request = Request(
        parts=None,
        keep=keep,
        error=error,
        profile=profile,
        polish=not no_polish,
        effort=effort,
        seed=seed,
        check=check,
        jobs=jobs,
    )
    _run(_Job(source=source, reading=reading, output=output, split=split, as_json=as_json, quiet=quiet), request)


def _warn(message: str) -> None:
    remark(f"Warning: {message}")


def _run(job: _Job, request: Request) -> None:
    """Always raises `Exit`."""
    from certkit.runs.pipeline import carry_out
    from certkit.writers import check_split_target

    stem = "stdin" if str(job.source) == "-" else Path(job.source.name.removesuffix(".gz")).stem
    output = job.output or Path(f"{stem}.cert.json")
    require_writable(output, job.source)
    dataset = read(job.source, job.reading)
    if job.split:
        require_writable(job.split, job.source, output)
        check_split_target(dataset, job.split)
    if not job.quiet:
        remark(f"Read {job.source} as {dataset.kind}: n = {dataset.problem.n} vectors of length {dataset.problem.d}.")
        for note in dataset.notes:
            remark(note)
    with progress_display(job.quiet) as progress:
        result = carry_out(dataset, request, output=output, progress=progress, warn=_warn)
    verdict = result.verdict
    code, lines = EXIT_CODES.get(verdict.verdict, 0), [("Read with", dataset.options.describe())]
    if verdict.parts:
        sizes: Counter[int] = Counter(result.certificate["parts"])
        counts = listed([str(sizes[part]) for part in range(verdict.parts)])
        lines.insert(0, ("Counts", f"vectors in each part: {counts}"))
    if job.split and verdict.task == "partial":
        _warn(f"A partial walk has no split, so {job.split} was not written.")
    elif job.split and code == 0:
        result.write_split(job.split)
        lines.append(("Split", f"written to {job.split}"))
    shortfall = request.shortfall(verdict.error)
    met = {} if request.parts else {"request_met": code == 0 and not shortfall}
    print_verdict(output, verdict, job.as_json, job.quiet, lines, kind=dataset.kind, **met)
    raise Exit(code or (3 if shortfall else 0))
