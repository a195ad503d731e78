"""`certkit check`."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from certkit.checking import input_reader, judge, make_settings, open_certificate
from certkit.cli.console import complain, print_verdict, progress_display
from certkit.cli.options import AllowPartial, Backend, CheckedInput, Jobs, Json, Limit, Precision, Quiet
from certkit.errors import CertkitError
from certkit.readers import Dataset, ReadOptions
from proofs_check.certificate import Certificate
from proofs_check.checker import DEFAULT_PRECISION, Settings
from proofs_check.verdict import EXIT_CODES, Verdict, worst


def check(
    certificates: Annotated[list[Path], Argument(metavar="CERT...", help="Certificates, .json or .json.gz.")],
    source: CheckedInput = None,
    precision: Precision = DEFAULT_PRECISION,
    backend: Backend = "arb",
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
        note = input_note(source, certificate, verdict)
        print_verdict(path, verdict, as_json, quiet, [("Input", note)] if note else [], input=note)
        codes.append(EXIT_CODES[verdict.verdict])
    raise Exit(worst(codes))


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


def input_note(source: object, certificate: Certificate | None, verdict: Verdict) -> str | None:
    """The options come from the certificate and decide which problem a file is, so a reviewer must see them."""
    if not (source and certificate and verdict):
        return None
    return f"{source} is this problem, when read with {ReadOptions.from_record(certificate.options).describe()}"
