"""`certkit assign`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from certkit.cli.job import Depth, Detach, Effort, Fixed, Invocation, Output, Parts, Proof, Shares, run_job
from certkit.cli.options import Json, Quiet, Seed, with_reading
from certkit.cli.table_options import Divide, Outcome, Slack, Strata, Together, with_roles
from certkit.readers import ReadOptions
from certkit.tables.request import Assign


@with_reading
def assign(
    source: Annotated[Path, Argument(metavar="TABLE", help="A table, one row a unit; - for standard input.")],
    *,
    reading: ReadOptions,
    parts: Parts = None,
    shares: Shares = None,
    together: Together = None,
    strata: Strata = None,
    divide: Divide = None,
    slack: Slack = None,
    fixed: Fixed = None,
    outcome: Outcome = None,
    split: Annotated[
        Path | None, Option(metavar="OUT", help="The rows with their groups. [default: NAME.groups.csv]")
    ] = None,
    output: Output = None,
    seed: Seed = 0,
    effort: Effort = 1.0,
    proof: Proof = "answer",
    detach: Detach = False,
    check: Depth = "full",
    as_json: Json = False,
    quiet: Quiet = False,
) -> int:
    """Deal a table's rows into groups that look alike in every column, write them, and prove it.

    Example: certkit assign patients.xlsx --parts 3 --strata site --together household
    """
    job = Assign(
        parts=parts,
        shares=shares,
        slack=slack,
        divide=divide,
        seed=seed,
        effort=effort,
        proof=proof,
        detach=detach,
        check=check,
    )
    reading = with_roles(reading, together, strata, fixed, outcome)
    call = Invocation(source=source, reading=reading, output=output, as_json=as_json, quiet=quiet)
    return run_job(job, replace(call, split=split or call.named("groups.csv")))
