"""`certkit scales` and `certkit lemmas`."""

import json
import textwrap
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from certkit.cli.console import progress_display, remark
from certkit.cli.options import Input, Json, Quiet, with_reading
from certkit.core.errors import InputError
from certkit.readers import ReadOptions, read
from proofs_check.lemmas import LemmaResult, prove_algebra

if TYPE_CHECKING:
    from certkit.core.whitening import Frame
    from certkit.paper.survey import Survey

WalkSeed = Annotated[int, Option(metavar="N", min=0, help="The seed of the default walk.")]
_OUTCOMES = {True: "holds", False: "FAILS", None: "untested"}


@with_reading
def scales(source: Input, *, reading: ReadOptions, seed: WalkSeed = 0, as_json: Json = False) -> None:
    """Show the paper's parameters for this input, beside those of the default walk.

    Example: certkit scales frame.npy
    """
    from certkit.paper.comparison import compare_scales

    frame = _whitened(source, reading)
    parameters = compare_scales(frame, seed)
    if as_json:
        print(json.dumps({"n": frame.problem.n, "m": frame.m, "scales": list(map(asdict, parameters))}))
        return
    rows = [(f"n = {frame.problem.n}", f"m = {frame.m}", "paper", "default walk")]
    rows += [(p.symbol, p.meaning, p.paper, p.default or "-") for p in parameters]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())


@with_reading
def lemmas(
    source: Annotated[
        Path | None, Argument(metavar="INPUT", help="Also test the matrix lemmas along a walk on this input.")
    ] = None,
    *,
    reading: ReadOptions,
    states: Annotated[int, Option(metavar="N", min=1, help="How many states of the walk to test.")] = 6,
    seed: WalkSeed = 0,
    as_json: Json = False,
    quiet: Quiet = False,
) -> None:
    """Prove the paper's algebra by machine, and test its matrix lemmas on an input. Exits 1 if any statement fails.

    Example: certkit lemmas frame.npy
    """
    if source is None and reading != ReadOptions():
        raise InputError("Options for reading need an INPUT to read.")
    found = None
    with progress_display(quiet) as progress:
        if source is not None:
            from certkit.paper.survey import survey

            frame = _whitened(source, reading)
            progress("Testing the matrix lemmas", 0, 0)
            found = survey(frame, states, seed)
        progress("Proving the algebra", 0, 0)
        results = prove_algebra() + (found.results if found else [])
    if as_json:
        walk = {"steps": found.length, "tested": found.tested, "skipped": found.skipped} if found else None
        print(json.dumps({"lemmas": list(map(asdict, results)), "walk": walk}))
    else:
        for result in results:
            if not quiet or result.holds is False:
                _print_result(result)
        if not quiet:
            _print_summary([result.holds for result in results], found)
    raise Exit(int(any(result.holds is False for result in results)))


def _whitened(source: Path, reading: ReadOptions) -> "Frame":
    from certkit.core.whitening import whiten

    dataset = read(source, reading)
    for message in dataset.warnings:
        remark(f"Warning: {message}")
    return whiten(dataset.problem)


def _print_result(result: LemmaResult) -> None:
    print(f"{_OUTCOMES[result.holds]:<8}  {result.method:<21}  {result.name}")
    for text in (result.statement, result.detail):
        print(textwrap.fill(text, 110, initial_indent=10 * " ", subsequent_indent=12 * " ", break_on_hyphens=False))


def _print_summary(outcomes: list[bool | None], found: "Survey | None") -> None:
    print(f"{outcomes.count(True)} hold, {outcomes.count(False)} fail, {outcomes.count(None)} untested.")
    if found:
        print(
            f"The states tested are those after {', '.join(map(str, found.tested))} of the walk's {found.length} steps."
        )
    if found and found.skipped:
        print(
            f"{found.skipped} states were passed over: too many labels are live, or their vectors are nearly dependent."
        )
