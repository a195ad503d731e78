"""`certkit audit`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from certkit.cli.console import warn
from certkit.cli.job import Detach, Job, Output, Shares, run_job
from certkit.cli.options import Input, Json, Quiet, with_reading
from certkit.core.errors import InputError
from certkit.readers import Dataset, ReadOptions
from certkit.runs.request import Request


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
    if (answer is None) == (kept is None):
        raise InputError("Give either --answer FILE, for a split, or --kept FILE, for a weighted subset.")

    def request(dataset: Dataset) -> Request:
        from certkit.runs.auditing import given_answer

        given = given_answer(dataset, answer=answer, kept=kept, shares=shares, warn=warn)
        return Request(given=given, proof="answer", detach=detach)

    others = tuple(filter(None, (answer, kept)))
    return run_job(
        Job(source=source, reading=reading, output=output, as_json=as_json, quiet=quiet, others=others), request
    )
