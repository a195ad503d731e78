"""The table of commands, and their exit codes."""

import functools
import signal
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer

import certkit
from certkit.cli import assign, audit, check, paper, report, run, show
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


class _Done(BaseException):
    """Carries a command's outcome past Typer, which would turn a closed pipe or an end of input into exit code 1."""


def _reporting(command: Callable[..., int | None]) -> Callable[..., None]:
    @functools.wraps(command)
    def wrapper(**arguments: Any) -> None:
        try:
            code = command(**arguments) or 0
        except typer.Exit as stop:
            code = stop.exit_code
        except (OSError, EOFError) as error:
            raise _Done(error) from None
        raise _Done(code)

    return wrapper


_MAKERS = (run.run, assign.assign, run.thin, audit.audit)
for command in (*_MAKERS, check.check, show.show, report.report, paper.scales, paper.lemmas):
    app.command()(_reporting(command))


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


def dispatch(arguments: list[str] | None) -> int:
    """The exit code of a command. Help and errors of usage raise `SystemExit`."""
    previous = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # So that cleanup runs.
    try:
        return int(app(arguments, prog_name="certkit"))
    except _Done as done:
        [outcome] = done.args
        if isinstance(outcome, Exception):
            raise outcome from None
        return int(outcome)
    except CertkitError as error:
        complain(str(error))
        return error.exit_code
    except MemoryError:
        complain("Out of memory.")
        return 3
    finally:
        signal.signal(signal.SIGTERM, previous)
