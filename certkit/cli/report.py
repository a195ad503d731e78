"""`certkit report`."""

from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from certkit.cli.check import check_with_progress, input_note
from certkit.cli.console import print_verdict, remark
from certkit.cli.options import (
    AllowPartial,
    Backend,
    CertificatePath,
    CheckedInput,
    Jobs,
    Limit,
    Precision,
    Quiet,
    require_writable,
)
from certkit.core.errors import InputError
from certkit.core.files import replacing
from certkit.review.checking import input_reader, make_settings
from proofs_check.verdict import EXIT_CODES

_PAGES, _FIGURES = ("html", "htm"), ("png", "svg", "pdf")


def report(
    path: CertificatePath,
    output: Annotated[
        Path, Option("--output", "-o", metavar="FILE", help="An .html page, or the main figure as .png, .svg or .pdf.")
    ] = Path("report.html"),
    source: CheckedInput = None,
    precision: Precision = None,
    backend: Backend = "auto",
    jobs: Jobs = None,
    allow_partial: AllowPartial = False,
    limit: Limit = None,
    quiet: Quiet = False,
) -> None:
    """Check a certificate, and write a self-contained page or a figure. Exits as `check` does.

    Example: certkit report cert.json -o report.html
    """
    file_format = output.suffix.lower().removeprefix(".")
    if file_format not in _PAGES + _FIGURES:
        raise InputError(f"Cannot tell what to write to {output}: its name must end in .html, .png, .svg or .pdf.")
    require_writable(output, path, source)
    settings = make_settings(backend, precision, allow_partial, limit or [])
    found = check_with_progress(path, settings, input_reader(source) if source else None, jobs, None, quiet)
    certificate, verdict = found.certificate, found.verdict

    from certkit.review.report.page import render_figure, render_page
    from certkit.review.report.subject import Subject

    subject = Subject(certificate, verdict, settings.limits, found.dataset) if certificate and verdict else None
    content: bytes | None
    if file_format in _PAGES:
        content = render_page(path.name, verdict, subject, input_note(source and source.name, verdict))
    else:
        content = render_figure(subject, file_format) if subject else None
    if content is None:
        remark(f"{output} was not written: a figure is drawn only from a verified certificate.")
    else:
        with replacing(output) as scratch:
            scratch.write_bytes(content)
    print_verdict(path, verdict, False, quiet, [] if content is None else [("Report", f"written to {output}")])
    raise Exit(EXIT_CODES[verdict.verdict])
