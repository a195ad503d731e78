"""What goes where: results to standard output; progress, remarks and errors to standard error."""

import json
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from certkit.review.account import Account, Line
from certkit.review.summary import printable
from proofs_check.verdict import Verdict

_COLOURS = {"good": "green", "fair": "yellow", "bad": "red"}
_PERIOD = 15.0
"""The seconds between two lines of progress, where no bar can be drawn."""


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
    account: Account | Verdict,
    as_json: bool,
    quiet: bool,
    extra: Sequence[Line] = (),
    /,
    **fields: object,
) -> None:
    """`extra` adds labelled lines to the text, and `fields` keys to the JSON. `quiet` prints only a failure."""
    account = Account(account) if isinstance(account, Verdict) else account
    verdict = account.verdict
    if as_json:
        added = {"certificate": str(name), "against_random": account.against_random, **fields}
        print(json.dumps(asdict(verdict) | added), flush=True)
        return
    if quiet and verdict.verdict not in ("rejected", "undecided"):
        return
    output, tone = console(), _COLOURS.get(account.tone or "", "")
    colour = {"verified": "green" * (account.tone == "good"), "rejected": "red"}.get(verdict.verdict, "yellow")
    output.print(Text.assemble(f"{printable(str(name))}: ", (account.headline, f"bold {colour}")))
    if quiet:
        return
    if not output.is_terminal:
        print(text := account.text(extra), end="\n" * bool(text), flush=True)
        return
    output.print(_grid(first := account.first_lines(extra), tone))
    if table := account.table():
        output.print("", *table, sep="\n", soft_wrap=True)
    if first:
        output.print("\nThe mathematics", style="bold")
    output.print(_grid(account.mathematics(), ""))


def _grid(lines: Sequence[Line], first_colour: str) -> Table:
    table = Table.grid(padding=(0, 2), pad_edge=True)
    table.add_column(style="bold", min_width=11)
    table.add_column(overflow="fold")
    for place, line in enumerate(lines):
        table.add_row(*line, style=f"bold {first_colour}" if first_colour and not place else None)
    return table


@contextmanager
def _progress_lines(quiet: bool) -> Iterator[Callable[[str, int, int], None]]:
    seen, latest, began, over = set(), "Working", time.monotonic(), threading.Event()

    def announce(stage: str, done: int, total: int) -> None:
        nonlocal latest
        latest = f"{stage}: {done:,} of {total:,}" if total else stage
        if not quiet and stage not in seen:
            seen.add(stage)
            remark(f"{stage}...")

    def tick() -> None:
        with suppress(OSError, ValueError):  # Standard error may be closed.
            while not over.wait(_PERIOD):
                remark(f"{latest}, after {time.monotonic() - began:.0f} s")

    if not quiet:
        threading.Thread(target=tick, daemon=True).start()
    try:
        yield announce
    finally:
        over.set()


@contextmanager
def progress_display(quiet: bool) -> Iterator[Callable[[str, int, int], None]]:
    """A bar on a terminal; elsewhere a line for each stage, and now and then one for how far it is."""
    if quiet or not sys.stderr.isatty():
        with _progress_lines(quiet) as announce:
            yield announce
        return
    columns = (TextColumn("{task.description}"), BarColumn(), TimeElapsedColumn())
    with Progress(*columns, console=console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("")
        yield lambda stage, done, total: bar.update(task, description=stage, completed=done, total=(total or 1) + 1e-9)
