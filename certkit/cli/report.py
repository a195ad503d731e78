"""`certkit report`."""

from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from certkit.cli.check import Certain, check_with_progress, input_note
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
)
from certkit.core.errors import InputError
from certkit.core.files import replacing, require_writable
from certkit.review.checking import Review, input_reader, make_settings
from proofs_check.verdict import EXIT_CODES

_PAGES, _FIGURES, _TABLES = ("html", "htm"), ("png", "svg", "pdf"), ("csv", "xlsx")


def report(
    path: CertificatePath,
    output: Annotated[
        Path,
        Option(
            "--output", "-o", metavar="FILE", help="A page (.html), figure (.png, .svg, .pdf) or table (.csv, .xlsx)."
        ),
    ] = Path("report.html"),
    source: CheckedInput = None,
    precision: Precision = None,
    backend: Backend = "auto",
    jobs: Jobs = None,
    allow_partial: AllowPartial = False,
    certain: Certain = False,
    limit: Limit = None,
    quiet: Quiet = False,
) -> None:
    """Check a certificate, and write a self-contained page, its main figure, or the table of columns.

    Exits as `check` does.

    Example: certkit report cert.json -o report.html
    """
    file_format = output.suffix.lower().removeprefix(".")
    if file_format not in _PAGES + _FIGURES + _TABLES:
        endings = ".html, .png, .svg, .pdf, .csv or .xlsx"
        raise InputError(f"Cannot tell what to write to {output}: its name must end in {endings}.")
    require_writable(output, path, source)
    settings = make_settings(backend, precision, allow_partial, limit or [], certain=certain)
    found = check_with_progress(path, settings, input_reader(source) if source else None, jobs, None, quiet)
    verdict, is_written = found.verdict, bool(found.verdict) or file_format in _PAGES
    if is_written:
        _write(output, file_format, path.name, found, input_note(source and source.name, verdict))
    else:
        remark(f"{output} was not written: a figure or a table is made only from a verified certificate.")
    print_verdict(path, found.account, False, quiet, [("Report", f"written to {output}")] * is_written)
    raise Exit(EXIT_CODES[verdict.verdict])


def _write(output: Path, file_format: str, name: str, found: Review, note: str | None) -> None:
    if file_format in _TABLES:
        from certkit.review.table_file import write_table

        return write_table(found.verdict, found.account.names, output)
    from certkit.review.report.page import render_figure, render_page
    from certkit.review.report.subject import Subject

    subject = Subject(found.certificate, found.verdict, found.dataset) if found.certificate and found.verdict else None
    if subject and file_format in _FIGURES:
        content = render_figure(subject, file_format)
    else:
        content = render_page(name, found.account, subject, note)
    with replacing(output) as scratch:
        scratch.write_bytes(content)
