"""The table of commands, and their exit codes."""

import functools
import io
import signal
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

import certkit
from certkit.cli import assign, audit, check, paper, report, run, show, sparsify, trial
from certkit.cli.console import complain, warn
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


class _Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """A flag that takes one value keeps its last, as programs may expect, but not in silence."""
        values, _, given = self.make_parser(ctx).parse_args(list(args))
        for option in dict.fromkeys(given):
            has_value = option.secondary_opts or not getattr(option, "is_flag", False)
            if given.count(option) > 1 and has_value and not option.multiple:
                flag, times = max(option.opts, key=len), given.count(option)
                warn(f"{flag} is given {times} times; only the last, {values[option.name]}, counts.")
        return super().parse_args(ctx, args)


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


_MAKERS = (run.run, assign.assign, run.thin, sparsify.sparsify, audit.audit)
for command in (*_MAKERS, check.check, show.show, report.report, paper.scales, paper.lemmas):
    app.command(cls=_Command)(_reporting(command))
_trial = typer.Typer(help=trial.HELP, no_args_is_help=True, rich_markup_mode=None)
for step in (trial.design, trial.draw, trial.effect):
    _trial.command(cls=_Command)(_reporting(step))
app.add_typer(_trial, name="trial")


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


@functools.cache
def _program() -> Any:
    """Built once, since that takes longer than a small run."""
    return typer.main.get_command(app)


def dispatch(arguments: list[str] | None) -> int:
    """The exit code of a command. Help and errors of usage raise `SystemExit`."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # For a character that the terminal cannot show.
    previous = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # So that cleanup runs.
    try:
        return int(_program()(arguments, prog_name="certkit"))
    except _Done as done:
        [outcome] = done.args
        if isinstance(outcome, Exception):
            raise outcome from None
        return int(outcome)
    except CertkitError as error:
        complain(str(error))
        return error.exit_code
    except MemoryError:
        complain("Out of memory. Free some, or give a smaller input.")
        return 3
    finally:
        signal.signal(signal.SIGTERM, previous)
