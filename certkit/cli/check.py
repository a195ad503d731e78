"""`certkit check`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from certkit.cli.console import complain, print_verdict, progress_display, warn
from certkit.cli.options import (
    AllowPartial,
    Backend,
    CheckedInput,
    Jobs,
    Json,
    Limit,
    Precision,
    Quiet,
)
from certkit.core.errors import CertkitError, InputError
from certkit.core.files import require_writable
from certkit.readers import Dataset
from certkit.review.checking import Reader, Review, input_reader, make_settings, review
from certkit.review.requirements import Requirement, parse_requirements
from proofs_check.certificate import Certificate
from proofs_check.checker import Settings
from proofs_check.verdict import EXIT_CODES, Verdict, worst

Certain = Annotated[bool, Option("--certain", help="Accept no random test.")]
NO_INPUT = "none was given, so this is about the data inside the certificate, under its author's names"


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
    require_walk: Annotated[bool, Option("--require-walk", help="Reject a certificate that has no walk.")] = False,
    require: Annotated[
        list[str] | None,
        Option(metavar="CONDITION", help="Reject unless a field of the verdict meets this: 'error<=0.1', task=thin."),
    ] = None,
    certain: Certain = False,
    limit: Limit = None,
    as_json: Json = False,
    quiet: Quiet = False,
) -> int:
    """Verify certificates. Exits 0 only if every one is verified.

    Example: certkit check cert.json --input patients.csv
    """
    settings = make_settings(backend, precision, allow_partial, limit or [], require_walk, certain)
    requirements = parse_requirements(require)
    if write_split:
        if source is None or len(certificates) > 1:
            raise InputError("--write-split needs one certificate, and its --input.")
        require_writable(write_split, source, *certificates)
    reader, codes = input_reader(source) if source else None, []
    for path in certificates:
        try:
            found = check_with_progress(path, settings, reader, jobs, scheduler, quiet, requirements)
        except CertkitError as error:
            complain(str(error))
            codes.append(error.exit_code)
            if as_json:
                print_verdict(path, Verdict("undecided", str(error), "resources"), as_json, quiet)
            continue
        verdict, note = found.verdict, input_note(source, found.verdict)
        lines = [("Input", note or NO_INPUT)] * bool(verdict)
        if write_split and verdict.task in ("partial", "design"):
            warn(f"The certificate holds no one split, so {write_split} was not written.")
        elif found.dataset and found.certificate and verdict:
            lines += _tie_answer(found.certificate, found.dataset, write_split)
        print_verdict(path, found.account, as_json, quiet, lines, input=note)
        codes.append(EXIT_CODES[verdict.verdict])
    return worst(codes)


def _tie_answer(certificate: Certificate, dataset: Dataset, target: Path | None) -> list[tuple[str, str]]:
    """Write the verified answer if asked to, and say what of it the input does not vouch for."""
    lines = []
    if target:
        from certkit.runs.outputs import write_groups

        write_groups(dataset, target, certificate.parts, certificate.weights, certificate.part_names, warn)
        lines.append(("Split", f"written to {target}"))
    elif any(name.endswith("group") and name != dataset.options.fixed for name in dataset.records.names):
        # A split file can pass as the input.
        lines.append(("Groups", "the input's own groups were NOT compared with the answer, which --write-split gives"))
    return lines


def check_with_progress(
    path: Path,
    settings: Settings,
    reader: Reader | None,
    jobs: int | None,
    scheduler: str | None,
    quiet: bool,
    requirements: Sequence[Requirement] = (),
) -> Review:
    with progress_display(quiet) as progress:
        watched = replace(settings, progress=lambda done, total: progress("Checking", done, total))
        found = review(path, watched, reader, jobs, scheduler, requirements)
    for message in (*(found.dataset.warnings if found.dataset else ()), *(found.account.alerts if quiet else ())):
        warn(message)
    return found


def input_note(source: object, verdict: Verdict) -> str | None:
    """The options come from the certificate and decide which problem a file is, so a reviewer must see them."""
    if not verdict or verdict.read_with is None:
        return None
    return f"{source} is this problem, when read with {verdict.read_with or 'no options'}"
