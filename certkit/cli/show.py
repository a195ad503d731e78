"""`certkit show`."""

import json
from collections.abc import Iterator
from typing import Annotated, Any

from rich.table import Table
from typer import Exit, Option

from certkit.cli.console import console, print_verdict
from certkit.cli.options import CertificatePath, Json, Limit
from certkit.core.digits import down, up
from certkit.review.checking import make_settings, open_certificate, unchecked
from certkit.review.inspection import Record, ledger_rows, step_record
from proofs_check.checker import DEFAULT_PRECISION, refusal
from proofs_check.failures import Failure
from proofs_check.verdict import EXIT_CODES, Verdict

_SHOWN_SIZE = 8


def show(
    path: CertificatePath,
    step: Annotated[
        int | None, Option(metavar="J", min=0, help="One step's dual tuple, Taylor bounds and margins; 0 is the start.")
    ] = None,
    limit: Limit = None,
    as_json: Json = False,
) -> None:
    """Print what a certificate states: its claims and ledger, or one step. This does not verify it.

    Example: certkit show cert.json --step 1 --json
    """
    settings = make_settings("arb", DEFAULT_PRECISION, True, limit or [])
    certificate = open_certificate(path, settings.limits)
    if isinstance(certificate, Verdict):
        print_verdict(path, certificate, as_json, False)
        raise Exit(EXIT_CODES[certificate.verdict])
    if step is None:
        rows = ledger_rows(certificate)
        print_verdict(path, unchecked(certificate), as_json, False, ledger=rows)
        if rows and not as_json:
            console().print("", _ledger_table(rows))
        return
    try:
        record = step_record(certificate, step, settings)
    except Failure as failure:
        verdict = refusal(failure, certificate)
        print_verdict(path, verdict, as_json, False)
        raise Exit(EXIT_CODES[verdict.verdict]) from None
    print(json.dumps(record) if as_json else "\n".join(_step_lines(record)))


def _ledger_table(rows: list[Record]) -> Table:
    table = Table(box=None, pad_edge=False)
    for title in ("walk", "step", "move", "live", "F from", "F to", "W to", "margin", "ceiling"):
        table.add_column(title, justify="left" if title == "move" else "right", overflow="fold")
    for row in rows:
        bounds = down(row["potential"][0]), up(row["potential"][1]), up(row["ledger"][1])
        after = ("", "") if row["step"] is None else (down(row["margin"], 2), up(row["ceiling"]))
        table.add_row(str(row["walk"]), str(row["step"] or ""), row["move"], str(row["live"]), *bounds, *after)
    return table


def _step_lines(record: Record) -> Iterator[str]:
    import numpy as np

    def lines(name: str, value: Any) -> Iterator[str]:
        if isinstance(value, dict) and "real" in value:
            matrix = np.array(value["real"]) + (1j * np.array(value["imag"]) if value["imag"] else 0)
            yield f"{name} (least eigenvalue {np.linalg.eigvalsh(matrix)[0]:.6g}):"
            yield np.array2string(matrix, precision=6, threshold=_SHOWN_SIZE**2, max_line_width=120)
        elif isinstance(value, dict):
            for key, inner in value.items():
                yield from lines(f"{name} {key}".strip(), inner)
        elif isinstance(value, list) and len(value) > _SHOWN_SIZE:
            yield f"{name}: {str(value[:_SHOWN_SIZE])[:-1]}, ...]"
        elif value is not None:
            yield f"{name}: {value}"

    yield from lines("", dict(sorted(record.items(), key=lambda item: item[0] == "dual")))
    yield "Long lists and matrices are cut short here; --json gives them whole."
