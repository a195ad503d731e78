"""`certkit trial design`, `draw` and `effect`."""

import json
import math
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Exit, Option

from certkit.cli.console import print_verdict, progress_display, remark, warn
from certkit.cli.job import Depth, Detach, Effort, Fixed, Invocation, Output, Scheduler, run_job
from certkit.cli.options import Json, Quiet, Seed, with_reading
from certkit.cli.table_options import Outcome, Strata, Together, with_roles
from certkit.readers import Dataset, ReadOptions
from certkit.readers.wording import listed, quoted
from certkit.review.summary import printable
from certkit.trials.request import Analysis, Draw, Plan
from proofs_check.certificate import Certificate
from proofs_check.verdict import EXIT_CODES

HELP = "Randomise a trial in three steps: design, draw and effect. The arms are balanced, and the p-values exact."
Table = Annotated[Path, Option("--input", metavar="TABLE", help="The table that the design was made from.")]


@with_reading
def design(
    source: Annotated[Path, Argument(metavar="TABLE", help="What is known before the trial, one row a participant.")],
    *,
    reading: ReadOptions,
    parts: Annotated[int | None, Option(metavar="K", help="How many arms. [default: 2]")] = None,
    shares: Annotated[
        str | None, Option(metavar="2,1", help="The arms' shares, with names if you like: control=1,treated=1.")
    ] = None,
    together: Together = None,
    strata: Strata = None,
    divide: Annotated[
        Literal["rows", "clusters"] | None,
        Option(help="What each arm gets its share of. [default: clusters, unless many rows are in none]"),
    ] = None,
    slack: Annotated[
        str | None, Option(metavar="N|P%", help="Hold each arm's number of rows within this much of its share.")
    ] = None,
    fixed: Fixed = None,
    outcome: Outcome = None,
    draws: Annotated[
        int | None, Option(metavar="N", help="Allocations to list, before the arms are rotated. [default: up to 5000]")
    ] = None,
    trade: Annotated[float, Option(metavar="T", help="From 0, for balance alone, to 1, for robustness alone.")] = 0.5,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="DESIGN", help="The certificate. [default: NAME.design.json]")
    ] = None,
    seed: Seed = 0,
    effort: Effort = 1.0,
    detach: Detach = False,
    check: Depth = "full",
    jobs: Annotated[int, Option(metavar="N", help="Processes that search. The design does not depend on it.")] = 1,
    scheduler: Scheduler = None,
    as_json: Json = False,
    quiet: Quiet = False,
) -> int:
    """List balanced allocations of a table's rows to arms, and prove what holds of them all.

    Example: certkit trial design pupils.xlsx --together school --strata region -o design.json
    """
    job = Plan(
        parts=parts,
        shares=shares,
        slack=slack,
        divide=divide,
        draws=draws,
        trade=trade,
        seed=seed,
        effort=effort,
        detach=detach,
        check=check,
        jobs=jobs,
        scheduler=scheduler,
    )
    reading = with_roles(reading, together, strata, fixed, outcome)
    call = Invocation(source=source, reading=reading, output=output, as_json=as_json, quiet=quiet)
    return run_job(job, replace(call, output=output or call.named("design.json")))


def draw(
    path: Annotated[Path, Argument(metavar="DESIGN", help="What `certkit trial design` wrote.")],
    source: Table,
    lot: Annotated[
        str | None,
        Option(metavar="TEXT", help="Any text that nobody knew when the digest was lodged. [default: a random one]"),
    ] = None,
    split: Annotated[
        Path | None, Option(metavar="OUT", help="The rows with their arms. [default: NAME.groups.csv]")
    ] = None,
    output: Output = None,
    detach: Detach = False,
    as_json: Json = False,
    quiet: Quiet = False,
) -> int:
    """Pick one allocation of a design by a lot, write the arms, and prove the pick.

    Example: certkit trial draw design.json --input pupils.xlsx --lot "04 11 23 38 41" -o trial.json
    """
    from certkit.review.reopening import is_detached, lot_at

    certificate, dataset = _verified(path, source, as_json, quiet)
    job = Draw(design=certificate, lot=lot, detach=detach or is_detached(path))
    call = Invocation(
        source=source, reading=dataset.options, output=output, as_json=as_json, quiet=quiet, others=(path,)
    )
    if (earlier := lot_at(target := output or call.named("cert.json"), certificate)) not in (None, lot):
        warn(
            f"{target} holds a draw from this design already, by the lot {earlier!r:.200}, which gives it again. A "
            "trial is drawn once: to choose among draws is not random, and makes the p-values wrong."
        )
    return run_job(job, replace(call, split=split or call.named("groups.csv")))


def effect(
    path: Annotated[Path, Argument(metavar="CERT", help="What `certkit trial draw` wrote.")],
    source: Table,
    outcomes: Annotated[Path, Option(metavar="FILE", help="A table of the outcomes, with a row for each of TABLE's.")],
    outcome: Annotated[str, Option(metavar="COL", help="Its column of numbers, or of yes and no.")],
    id_column: Annotated[
        str | None,
        Option(
            "--id", metavar="COL", help="Names each row, or cluster, in both. [default: a shared id, or else position]"
        ),
    ] = None,
    event: Annotated[str | None, Option(metavar="TEXT", help="Which of two outcomes counts as yes.")] = None,
    control: Annotated[str | None, Option(metavar="ARM", help="The arm to subtract. [default: the first]")] = None,
    adjust: Annotated[bool, Option("--adjust", help="Adjust for the columns that the design balanced.")] = False,
    level: Annotated[float, Option(metavar="L", help="The interval's confidence.")] = 0.95,
    alternative: Annotated[
        Literal["two-sided", "greater", "less"], Option(help="Which effects the test is to find.")
    ] = "two-sided",
    drop_missing: Annotated[bool, Option("--drop-missing", help="Leave out the rows that have no outcome.")] = False,
    member: Annotated[str | None, Option(metavar="NAME", help="The sheet or member of FILE.")] = None,
    skip_rows: Annotated[int | None, Option(metavar="N", help="Rows of FILE to pass over.")] = None,
    skip_last: Annotated[int | None, Option(metavar="N", help="Rows at the end of FILE to pass over.")] = None,
    header_rows: Annotated[int | None, Option(metavar="N", help="How many rows the header of FILE has.")] = None,
    delimiter: Annotated[str | None, Option(metavar="CHAR", help="What separates the cells of FILE.")] = None,
    decimal: Annotated[str | None, Option(metavar=".|,", help="The decimal mark of FILE.")] = None,
    encoding: Annotated[str | None, Option(metavar="NAME", help="The text encoding of FILE.")] = None,
    as_json: Json = False,
    quiet: Quiet = False,
) -> None:
    """Verify a draw, and give each pair of arms' estimate, exact p-value and interval.

    Example: certkit trial effect trial.json --input pupils.xlsx --outcomes results.csv --outcome reading --id pupil
    """
    from certkit.trials.effect import analyse
    from certkit.trials.outcomes import Source

    asked = Analysis(control=control, adjust=adjust, level=level, alternative=alternative, drop_missing=drop_missing)
    reading = ReadOptions(member=member, delimiter=delimiter, decimal=decimal, encoding=encoding)
    reading = replace(reading, skip_rows=skip_rows, skip_last=skip_last, header_rows=header_rows)
    certificate, dataset = _verified(path, source, as_json, quiet, may_have_grown=True)
    given = Source(given=outcomes, outcome=outcome, id=id_column, event=event, reading=reading)
    found = analyse(dataset, certificate, given, asked)
    for message in found.warnings:
        warn(message)
    if as_json:
        record = asdict(found)
        for each in record["comparisons"]:  # JSON has no infinity.
            each["interval"] = [end if math.isfinite(end) else None for end in each["interval"]]
        first = {key: record["comparisons"][0][key] for key in ("estimate", "p_value", "interval")}
        print(json.dumps({"verdict": "verified", "certificate": str(path), **first, **record}))
        return
    recorded = ReadOptions.from_record(certificate.options).ignore
    gained = listed([quoted(name) for name in dataset.options.ignore if name not in recorded])
    about = f"{source}" + f", less {gained}, which the design did not have" * bool(gained)
    lines = [f"{path}: verified, and about {about}", *(f"  {label:<12} {text}" for label, text in found.lines())]
    print(*map(printable, lines), sep="\n")


def _verified(
    path: Path, source: Path, as_json: bool, quiet: bool, may_have_grown: bool = False
) -> tuple[Certificate, Dataset]:
    """Exits as `check` does, unless the certificate is verified and is about `source`."""
    from certkit.review.reopening import reviewed

    with progress_display(quiet) as progress:
        progress(f"Verifying {path}", 0, 0)
        found = reviewed(path, source, may_have_grown)
    if not found.verdict or found.certificate is None or found.dataset is None:
        print_verdict(path, found.account, as_json, True)
        if found.verdict.rule == "input":
            remark("--input takes the table that the design was made from, with the same rows in the same order.")
            if found.certificate and found.certificate.constraints.fixed is not None:
                remark("The groups file will not do, as its --fixed column is filled in.")
        raise Exit(EXIT_CODES[found.verdict.verdict])
    return found.certificate, found.dataset
