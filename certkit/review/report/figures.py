"""The pictures. Each function draws one onto the axes that it is given."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from certkit.review.report.subject import Subject
from certkit.review.summary import PAPER_CONSTANT, existence_bound, pinned_epsilon
from proofs_check.verdict import outward

PROVED, ILLUSTRATION, PUBLISHED = "#14508c", "#b4550a", "#555555"


def draw_ledger(axes: Axes, subject: Subject) -> None:
    verdict, rows = subject.verdict, subject.ledger
    steps, ledger = np.arange(len(rows)), [row["ledger"][1] for row in rows]
    lower, upper = np.array([row["potential"] for row in rows]).T
    axes.plot(steps, ledger, color=PROVED, linewidth=1.2, label="ledger W (proved)")
    axes.fill_between(steps, lower, upper, color=PROVED, alpha=0.3, linewidth=4, label="potential F (proved)")
    axes.plot(subject.path[0], subject.path_discrepancies, "--", color=ILLUSTRATION, label="discrepancy (illustration)")
    top = 1.1 * max(ledger)
    plain = verdict.parts == 2 and verdict.equal_shares and verdict.rest_above is None and subject.together is None
    if plain and (epsilon := pinned_epsilon(verdict)) and verdict.discrepancy is not None:
        axes.plot(steps[-1], verdict.discrepancy, "D", color=PROVED, clip_on=False, label="final signs (proved)")
        published = {
            "existence bound": (existence_bound(epsilon), ":"),
            "paper's bound": (PAPER_CONSTANT * math.sqrt(epsilon), "-."),
        }
        for name, (bound, style) in published.items():
            visible = bound < 3.5 * max(ledger)
            top = max(top, 1.08 * bound * visible)
            label = f"{name} {bound:.3g}" + " (off scale)" * (not visible)
            axes.axhline(bound, color=PUBLISHED, linestyle=style, linewidth=1, label=label)
    axes.set_ylim(0, top)
    _finish(axes, "step", "relative norm")


def draw_margins(axes: Axes, subject: Subject) -> None:
    margins = np.array([row["margin"] for row in subject.ledger[1:]])
    steps = np.arange(1, len(margins) + 1)
    curved = np.array([row["move"] == "curvature" for row in subject.ledger[1:]])
    exponents = np.log10(np.maximum(margins, 1e-320))
    for chosen, marker, label in ((~curved, ".", "outward or descent step"), (curved, "D", "curvature step")):
        if chosen.any():
            axes.plot(steps[chosen], exponents[chosen], marker, color=PROVED, label=label, rasterized=len(steps) > 2000)
    _finish(axes, "step", "log₁₀ of the ledger's fall")


def draw_freezing(axes: Axes, subject: Subject) -> None:
    steps, positions = subject.path
    shown = positions[:, :: -(-positions.shape[1] // 120)]
    lines = axes.plot(steps, shown, color=ILLUSTRATION, alpha=0.35, linewidth=0.7)
    lines[0].set_label(f"{shown.shape[1]} of {positions.shape[1]} coordinates")
    axes.plot(steps, (np.abs(positions) == 1).mean(axis=1), color="black", label="fraction frozen")
    _finish(axes, "step", "coordinate")


def draw_spectrum(axes: Axes, subject: Subject) -> None:
    own, rivals = subject.spectra()
    ranks = np.arange(1, len(own) + 1)
    rival = "leverage samples" if subject.verdict.task == "thin" else "random splits"
    low, high = rivals.min(axis=0), rivals.max(axis=0)
    axes.vlines(ranks, low, high, color="#bbbbbb", linewidth=min(6, 300 / len(own)), label=f"{len(rivals)} {rival}")
    axes.plot(ranks, own, ".", color=ILLUSTRATION, label="this answer (illustration)")
    bound = subject.verdict.error if subject.verdict.rest_above is None else subject.verdict.rest_error
    for side in (1, -1):
        label = "its bound (proved)" if side > 0 else None
        axes.axhline(side * (bound or 0), color=PROVED, linewidth=1, label=label)
    _finish(axes, "eigenvalues, in order", "deviation from the target")


def draw_blocks(axes: Axes, subject: Subject) -> None:
    errors = np.sort(block_errors(subject))
    ranks = np.unique(np.linspace(0, len(errors) - 1, 400).round().astype(int))
    axes.plot(ranks + 1, errors[ranks], ".", color=PROVED, label="a block's bound (proved)")
    axes.axhline(subject.verdict.error or 0, color=PROVED, linewidth=1, label="the whole's bound (proved)")
    axes.set_ylim(0, 1.1 * (subject.verdict.error or 1))
    _finish(axes, "blocks, in order of error", "error")


def block_errors(subject: Subject) -> list[float]:
    return [outward(piece.claims.norms["error"].bounds.upper, 1) for piece in subject.certificate.pieces]


def _finish(axes: Axes, across: str, upward: str) -> None:
    axes.set(xlabel=across, ylabel=upward)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(loc="upper center", bbox_to_anchor=(0.44, -0.2), ncols=2, frameon=False, fontsize=9, columnspacing=1)
