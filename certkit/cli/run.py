"""`certkit run` and `certkit thin`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

from typer import Option

from certkit.cli.job import (
    Depth,
    Detach,
    Effort,
    Error,
    Fixed,
    Invocation,
    Keep,
    Output,
    Parts,
    Proof,
    Scheduler,
    Shares,
    Split,
    amount,
    run_job,
)
from certkit.cli.options import Input, Jobs, Json, Quiet, Seed, with_reading
from certkit.cli.table_options import Together
from certkit.core.errors import InputError
from certkit.frames import request
from certkit.paper.request import LiteralWalk
from certkit.readers import ReadOptions
from certkit.thinning.request import Thin

ProfileName = Annotated[Literal["tight", "paper"], Option(help="The source profile of the walk.")]
NoPolish = Annotated[bool, Option("--no-polish", help="Keep the walk's own signs.")]
Blocks = Annotated[
    bool | None, Option("--blocks/--no-blocks", help="Treat and prove small blocks, each alone. [default: by size]")
]


@with_reading
def run(
    source: Input,
    *,
    reading: ReadOptions,
    output: Output = None,
    split: Split = None,
    parts: Parts = None,
    shares: Shares = None,
    together: Together = None,
    fixed: Fixed = None,
    equal_sizes: Annotated[bool, Option("--equal-sizes", help="Each part's size is within one of its share.")] = False,
    share_above: Annotated[
        float | None, Option(metavar="T", help="Give each vector of leverage above T to every part, at 1/K weight.")
    ] = None,
    profile: ProfileName = "tight",
    no_polish: NoPolish = False,
    effort: Effort = 1.0,
    check: Depth = "full",
    seed: Seed = 0,
    proof: Proof = "walk",
    detach: Detach = False,
    blocks: Blocks = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
    quiet: Quiet = False,
    prove_floor: Annotated[
        bool, Option("--prove-floor", help="Also prove a bound that no two halves can beat.")
    ] = False,
    solver: Annotated[
        Literal["structured", "cvxpy"], Option(help="What evaluates the potential. cvxpy suits only small inputs.")
    ] = "structured",
    literal: Annotated[bool, Option("--literal", help="Run the paper's Algorithm 1 as written.")] = False,
    max_steps: Annotated[int | None, Option(metavar="N", min=0, help="With --literal: stop after N movements.")] = None,
    start: Annotated[
        Path | None, Option(metavar="FILE", help="With --literal: start from these n numbers, not from 0.")
    ] = None,
) -> int:
    """Split the input into spectrally alike parts, write the certificate, and check it.

    Example: certkit run patients.csv --equal-sizes --split arms.csv -o cert.json
    """
    job = request.Split(
        parts=parts,
        shares=shares,
        prove_floor=prove_floor,
        equal_sizes=equal_sizes,
        share_above=share_above,
        profile=profile,
        polish=not no_polish,
        effort=effort,
        seed=seed,
        check=check,
        solver=solver,
        proof=proof,
        detach=detach,
        blocks=blocks,
        jobs=jobs,
        scheduler=scheduler,
    )
    reading = replace(reading, together=tuple(together or ()), fixed=fixed)
    call = Invocation(source=source, reading=reading, output=output, split=split, as_json=as_json, quiet=quiet)
    if not literal:
        if max_steps is not None or start is not None:
            raise InputError("--max-steps and --start go with --literal.")
        return run_job(job, call)
    more = equal_sizes or share_above or shares or together or fixed or prove_floor or detach or blocks
    if more or parts not in (None, 2) or (solver, proof) != ("structured", "walk"):
        raise InputError(
            "--literal runs the paper's algorithm alone: no --parts, --shares, --together, --fixed, --equal-sizes, "
            "--share-above, --solver, --proof, --prove-floor, --detach or --blocks."
        )
    walk = LiteralWalk(max_steps=max_steps, start=start, check=check, jobs=jobs, scheduler=scheduler)
    return run_job(walk, replace(call, others=(start,) if start else ()))


@with_reading
def thin(
    source: Input,
    *,
    reading: ReadOptions,
    keep: Keep = None,
    error: Error = None,
    output: Output = None,
    split: Split = None,
    profile: ProfileName = "tight",
    no_polish: NoPolish = False,
    effort: Effort = 1.0,
    check: Depth = "full",
    seed: Seed = 0,
    proof: Proof = "walk",
    detach: Detach = False,
    blocks: Blocks = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
    quiet: Quiet = False,
) -> int:
    """Find a small weighted subset that is spectrally like the whole, write the certificate, and check it.

    Exits 3 if --keep and --error cannot both be met; the certificate is then for the best subset found.

    Example: certkit thin network.edgelist --keep 500 --split sparse.csv
    """
    job = Thin(
        keep=amount(keep),
        error=error,
        profile=profile,
        polish=not no_polish,
        effort=effort,
        seed=seed,
        check=check,
        proof=proof,
        detach=detach,
        blocks=blocks,
        jobs=jobs,
        scheduler=scheduler,
    )
    call = Invocation(source=source, reading=reading, output=output, split=split, as_json=as_json, quiet=quiet)
    return run_job(job, call)
