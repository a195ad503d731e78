"""The command line. Each command imports its numerical libraries only when it runs."""

import signal
import sys
from typing import Annotated

import typer

import certkit
from certkit.cli import check, paper, report, run, show
from certkit.cli.console import complain
from certkit.core.errors import CertkitError

app = typer.Typer(
    help="Split vectors, graph edges or table rows into spectrally alike parts, with a proof that anyone can check.",
    epilog="Example: certkit run frame.npy -o cert.json && certkit check cert.json\n\n"
    "Exit codes: 0 verified, 1 rejected, 2 unusable input or usage, 3 undecided or out of resources.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (run.run, run.thin, check.check, show.show, report.report, paper.scales, paper.lemmas):
    app.command()(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"certkit {certkit.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


def main(arguments: list[str] | None = None) -> None:
    """Always raises `SystemExit`."""
    previous = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # So that cleanup runs.
    try:
        app(arguments, prog_name="certkit")
    except CertkitError as error:
        complain(str(error))
        sys.exit(error.exit_code)
    except MemoryError:
        complain("Out of memory.")
        sys.exit(3)
    finally:
        signal.signal(signal.SIGTERM, previous)
