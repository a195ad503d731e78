"""`certkit check`."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from certkit.cli.console import complain, print_verdict, progress_display, remark
from certkit.cli.options import (
    AllowPartial,
    Backend,
    CheckedInput,
    Jobs,
    Json,
    Limit,
    Precision,
    Quiet,
    require_writable,
)
from certkit.core.errors import CertkitError, InputError
from certkit.readers import Dataset, ReadOptions
from certkit.review.checking import input_reader, judge, make_settings, open_certificate
from proofs_check.certificate import Certificate
from proofs_check.checker import Settings
from proofs_check.verdict import EXIT_CODES, Verdict, worst


def check(
    certificates: Annotated[list[Path], Argument(metavar="CERT...", help="Certificates, .json or .json.gz.")],
    source: CheckedInput = None,
    write_split: Annotated[
        Path | None, Option(metavar="OUT", help="With --input: write its rows or edges with the verified answer.")
    ] = None,
    precision: Precision = None,
    backend: Backend = "auto",
    jobs: Jobs = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Check the steps on this Dask cluster.")] = None,
    allow_partial: AllowPartial = False,
    limit: Limit = None,
    as_json: Json = False,
    quiet: Quiet = False,
) -> None:
    """Verify certificates. Exits 0 only if every one is verified.

    Example: certkit check cert.json --input patients.csv
    """
    settings = make_settings(backend, precision, allow_partial, limit or [])
    if write_split:
        if source is None or len(certificates) > 1:
            raise InputError("--write-split needs one certificate, and its --input.")
        require_writable(write_split, source, *certificates)
    reader, codes = input_reader(source) if source else None, []
    for path in certificates:
        try:
            certificate, verdict = check_with_progress(path, settings, reader, jobs, scheduler, quiet)
        except CertkitError as error:
            complain(str(error))
            codes.append(error.exit_code)
            if as_json:
                print_verdict(path, Verdict("undecided", str(error), "resources"), as_json, quiet)
            continue
        note = input_note(source, verdict)
        lines = [("Input", note)] if note else []
        if write_split and verdict.task == "partial":
            remark(f"Warning: A partial walk has no split, so {write_split} was not written.")
        elif reader and certificate and verdict:
            lines += _tie_answer(certificate, reader(ReadOptions.from_record(certificate.options)), write_split)
        print_verdict(path, verdict, as_json, quiet, lines, input=note)
        codes.append(EXIT_CODES[verdict.verdict])
    raise Exit(worst(codes))


def _tie_answer(certificate: Certificate, dataset: Dataset, target: Path | None) -> list[tuple[str, str]]:
    """Write the verified answer if asked to. A split file can pass as the input, so its groups need a caveat."""
    if target:
        from certkit.writers import write_answer

        write_answer(dataset, target, certificate.parts, certificate.weights)
        return [("Split", f"written to {target}")]
    if any(name.endswith("group") for name in dataset.records.names):
        return [("Groups", "the input's own groups were NOT compared with the answer, which --write-split gives")]
    return []


def check_with_progress(
    path: Path,
    settings: Settings,
    reader: Callable[[ReadOptions], Dataset] | None,
    jobs: int | None,
    scheduler: str | None,
    quiet: bool,
) -> tuple[Certificate | None, Verdict]:
    opened = open_certificate(path, settings.limits)
    with progress_display(quiet) as progress:
        watched = replace(settings, progress=lambda done, total: progress("Checking", done, total))
        return opened if isinstance(opened, Certificate) else None, judge(opened, watched, reader, jobs, scheduler)


def input_note(source: object, verdict: Verdict) -> str | None:
    """The options come from the certificate and decide which problem a file is, so a reviewer must see them."""
    if not verdict or verdict.read_with is None:
        return None
    return f"{source} is this problem, when read with {verdict.read_with or 'no options'}"
