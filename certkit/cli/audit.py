"""`certkit audit`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from certkit.audits.request import Audit
from certkit.cli.job import Detach, Invocation, Output, Shares, run_job
from certkit.cli.options import Input, Json, Quiet, with_reading
from certkit.readers import ReadOptions


@with_reading
def audit(
    source: Input,
    *,
    reading: ReadOptions,
    answer: Annotated[
        Path | None, Option(metavar="FILE", help="One group a vector: lines of text, .npy, or what --split wrote.")
    ] = None,
    kept: Annotated[
        Path | None, Option(metavar="FILE", help="One weight a vector in the same forms, or the thinned graph.")
    ] = None,
    shares: Shares = None,
    output: Output = None,
    detach: Detach = False,
    as_json: Json = False,
    quiet: Quiet = False,
) -> int:
    """Prove the error of a split or a sparsifier that any tool has made.

    Example: certkit audit patients.csv --answer arms.txt
    """
    others = tuple(filter(None, (answer, kept)))
    call = Invocation(source=source, reading=reading, output=output, as_json=as_json, quiet=quiet, others=others)
    return run_job(Audit(answer=answer, kept=kept, shares=shares, detach=detach), call)
