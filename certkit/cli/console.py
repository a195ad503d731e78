"""What goes where: results to standard output; progress, remarks and errors to standard error."""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from certkit.review.summary import headline, printable, statements
from proofs_check.verdict import Verdict

_COLOURS = {"verified": "green", "rejected": "red"}


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Rich would exit with 1, which here means rejected."""
        raise BrokenPipeError


def console(stderr: bool = False) -> Console:
    """Lines are wrapped only on a terminal, and no text is read as markup."""
    terminal = (sys.stderr if stderr else sys.stdout).isatty()
    return _Console(stderr=stderr, markup=False, highlight=False, emoji=False, width=None if terminal else 100_000)


def remark(message: str) -> None:
    print(printable(message), file=sys.stderr)


def warn(message: str) -> None:
    remark(f"Warning: {message}")


def complain(message: str) -> None:
    remark(f"Error: {message}")


def print_verdict(
    name: object,
    verdict: Verdict,
    as_json: bool,
    quiet: bool,
    extra: Sequence[tuple[str, str]] = (),
    as_error: bool = False,
    /,
    **fields: object,
) -> None:
    """`extra` adds labelled lines to the text, and `fields` keys to the JSON. `quiet` prints only a failure."""
    if as_json:
        print(json.dumps({**asdict(verdict), "certificate": str(name), **fields}), flush=True)
        return
    if quiet and verdict.verdict not in ("rejected", "undecided"):
        return
    output, style = console(), f"bold {_COLOURS.get(verdict.verdict, 'yellow')}"
    output.print(Text.assemble(f"{printable(str(name))}: ", (headline(verdict), style)))
    lines = [] if quiet else [*statements(verdict, as_error), *((label, printable(text)) for label, text in extra)]
    if not output.is_terminal:
        print(*(f"  {label:<12} {text}\n" for label, text in lines), sep="", end="", flush=True)
        return
    table = Table.grid(padding=(0, 2), pad_edge=True)
    table.add_column(style="bold")
    table.add_column(overflow="fold")
    for line in lines:
        table.add_row(*line)
    output.print(table)


@contextmanager
def progress_display(quiet: bool) -> Iterator[Callable[[str, int, int], None]]:
    """A bar on a terminal; elsewhere one line for each stage."""
    if quiet or not sys.stderr.isatty():
        seen = set()

        def announce(stage: str, done: int, total: int) -> None:
            if not quiet and stage not in seen:
                seen.add(stage)
                remark(f"{stage}...")

        yield announce
        return
    columns = (TextColumn("{task.description}"), BarColumn(), TimeElapsedColumn())
    with Progress(*columns, console=console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("")
        yield lambda stage, done, total: bar.update(task, description=stage, completed=done, total=(total or 1) + 1e-9)
