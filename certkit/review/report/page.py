"""Assembling the page and the main figure."""

import base64
import io
import warnings
from collections.abc import Callable
from typing import Any

import jinja2
import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from certkit.core.digits import up
from certkit.core.errors import InputError
from certkit.core.version import __version__
from certkit.review.account import Account
from certkit.review.report import balance, figures, graphs, trial
from certkit.review.report.subject import Subject
from certkit.review.summary import printable

Drawing = Callable[[Axes, Subject], None]
_MOST_BLOCKS, _MOST_VERTICES = 10, 499


def render_page(name: str, account: Account, subject: Subject | None, input_note: str | None) -> bytes:
    """`subject` is None unless the certificate is verified, and the page then shows nothing but the verdict."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("certkit.review.report", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(printable=printable, embedded=_embedded)
    page = environment.get_template("page.html").render(
        name=name,
        account=account,
        verdict=account.verdict,
        input_note=input_note,
        version=__version__,
        **(_contents(subject) if subject else {}),
    )
    return page.encode()


def render_figure(subject: Subject, file_format: str) -> bytes:
    """The ledger beside the spectrum, or whichever of the two the certificate has."""
    drawings = [drawing for name, drawing in _drawings(subject).items() if name in ("ledger", "spectrum", "blocks")]
    if not drawings:
        raise InputError("This certificate has no steps and no spectrum to draw; write an .html page.")
    return _saved(_figure(subject, *drawings), file_format)


def _drawings(subject: Subject) -> dict[str, Drawing]:
    drawings: dict[str, Drawing] = {}
    if subject.walk_number:
        drawings |= {"ledger": figures.draw_ledger, "margins": figures.draw_margins, "freezing": figures.draw_freezing}
    if subject.verdict.error is not None and subject.rivals.vectors is not None:
        drawings["spectrum"] = figures.draw_spectrum
    if subject.certificate.blocks:
        drawings["blocks"] = figures.draw_blocks
    return drawings


def _contents(subject: Subject) -> dict[str, Any]:
    pictures = {name: _embedded(_figure(subject, drawing)) for name, drawing in _drawings(subject).items()}
    kind = subject.dataset.kind if subject.dataset else subject.certificate.options.get("kind")
    parts = graphs.part_figures(subject) if kind == "graph" and _is_drawable(subject) else ()
    task = subject.verdict.task if kind == "table" else None
    return {
        "pictures": pictures,
        "walk_number": subject.walk_number,
        "graph_parts": [(caption, _embedded(figure)) for caption, figure in parts],
        "balance": balance.split_balance(subject) if task == "split" else None,
        "trial": trial.section(subject),
        "kept_balance": balance.kept_balance(subject) if task == "thin" else [],
        "blocks": _worst_blocks(subject) if "blocks" in pictures else [],
        "input_warnings": subject.dataset.warnings if subject.dataset else (),
        "from_input": subject.dataset is not None,
    }


def _is_drawable(subject: Subject) -> bool:
    verdict = subject.verdict
    return verdict.error is not None and not verdict.blocks and (verdict.d or 0) <= _MOST_VERTICES


def _worst_blocks(subject: Subject) -> list[list[str]]:
    """Rows of a block's number, its vectors, its rank, its steps and its error."""
    errors, rows = figures.block_errors(subject), []
    for place in sorted(range(len(errors)), key=lambda place: -errors[place])[:_MOST_BLOCKS]:
        labels, piece = subject.certificate.blocks[place]
        counts = (place + 1, len(labels), piece.whitening.rank, sum(len(walk.steps) for walk in piece.walks))
        rows.append([*(f"{count:,}" for count in counts), up(errors[place], 4)])
    return rows


def _figure(subject: Subject, *drawings: Drawing) -> Figure:
    figure = Figure(figsize=(4.8 * len(drawings), 4), layout="constrained")
    for axes, drawing in zip(figure.subplots(1, len(drawings), squeeze=False)[0], drawings, strict=True):
        drawing(axes, subject)
    return figure


def _saved(figure: Figure, file_format: str) -> bytes:
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(file_format)
    buffer = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "certkit", "pdf.fonttype": 42}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # A vertex's name in a script that the font lacks.
        figure.savefig(buffer, format=file_format, dpi=200, metadata=undated)
    return buffer.getvalue()


def _embedded(figure: Figure) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(_saved(figure, "svg")).decode()
