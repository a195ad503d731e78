"""`certkit run` and `certkit thin`."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Exit, Option

from certkit.cli.console import print_verdict, progress_display, remark
from certkit.cli.options import Input, Jobs, Json, Quiet, Seed, require_writable, with_reading
from certkit.core.errors import InputError
from certkit.readers import Dataset, ReadOptions, read
from certkit.review.checking import check_own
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

Maker = Callable[[Dataset, Callable[[str, int, int], None]], dict[str, Any]]


@dataclass(frozen=True)
class _Job:
    source: Path
    reading: ReadOptions
    output: Path | None
    split: Path | None
    jobs: int | None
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
    request = Request(parts, None, None, equal_sizes, share_above, profile, not no_polish, effort, seed, check, solver)
    job = _Job(source, reading, output, split, jobs, as_json, quiet)
    if not literal:
        if max_steps is not None or start is not None:
            raise InputError("--max-steps and --start go with --literal.")
        _carry_out(job, request, _searching(request))
    if parts != 2 or equal_sizes or share_above is not None or solver != "structured":
        raise InputError(
            "--literal runs the paper's algorithm alone: no --parts, --equal-sizes, --share-above or --solver."
        )
    _carry_out(job, request, _following_the_paper(max_steps, start))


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
    request = Request(None, keep, error, False, None, profile, not no_polish, effort, seed, check)
    _carry_out(_Job(source, reading, output, split, jobs, as_json, quiet), request, _searching(request))


def _warn(message: str) -> None:
    remark(f"Warning: {message}")


def _searching(request: Request) -> Maker:
    def make(dataset: Dataset, progress: Callable[[str, int, int], None]) -> dict[str, Any]:
        from certkit.runs.pipeline import certify

        return certify(dataset, request, progress, _warn)

    return make


def _following_the_paper(max_steps: int | None, start: Path | None) -> Maker:
    def make(dataset: Dataset, progress: Callable[[str, int, int], None]) -> dict[str, Any]:
        from certkit.paper.literal import literal_certificate

        position = None if start is None else _read_start(start)
        return literal_certificate(dataset, max_steps=max_steps, start=position, progress=partial(progress, "Walking"))

    return make


def _read_start(path: Path) -> list[Fraction]:
    """One row or one column of real numbers, in any format that vectors may have."""
    try:
        problem = read(path, ReadOptions(kind="vectors")).problem
    except InputError as error:
        raise InputError(f"--start {path}: {error}") from None
    if problem.imag is not None or 1 not in (problem.n, problem.d):
        raise InputError(f"{path} must hold one row or one column of real numbers.")
    return [Fraction(*pair) for row in problem.real.tolist() for pair in zip(row, problem.denominators, strict=True)]


def _carry_out(job: _Job, request: Request, make: Maker) -> None:
    """Always raises `Exit`."""
    from certkit.certificate.storage import save
    from certkit.writers import check_split_target, write_answer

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
    for message in dataset.warnings:
        _warn(message)
    with progress_display(job.quiet) as progress:
        document = make(dataset, progress)
        save(document, output)
        parts, weights = document["parts"], document["weights"]
        del document
        verdict = check_own(output, request.check, job.jobs, lambda done, total: progress("Checking", done, total))
    code, lines = EXIT_CODES.get(verdict.verdict, 0), [("Read with", dataset.options.describe())]
    if verdict.parts:
        sizes: Counter[int] = Counter(parts)
        counts = listed([str(sizes[part]) for part in range(verdict.parts)])
        lines.insert(0, ("Counts", f"vectors in each part: {counts}"))
    if job.split and verdict.task == "partial":
        _warn(f"A partial walk has no split, so {job.split} was not written.")
    elif job.split and code == 0:
        write_answer(dataset, job.split, parts, weights)
        lines.append(("Split", f"written to {job.split}"))
    shortfall = request.shortfall(verdict.error)
    met = {} if request.parts else {"request_met": code == 0 and not shortfall}
    print_verdict(output, verdict, job.as_json, job.quiet, lines, kind=dataset.kind, **met)
    if shortfall:
        _warn(shortfall)
    raise Exit(code or (3 if shortfall else 0))
