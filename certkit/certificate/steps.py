"""A walk's header and steps."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from certkit.certificate.encoding import Document, above, around, below
from certkit.certificate.taylor import Model, taylor_model
from certkit.certificate.witness import Witness, certify_state
from certkit.core.linalg import Array
from certkit.potential import Potential, tight
from certkit.potential.dual import bound_segment
from certkit.walk import Walk

_Progress = Callable[[int, int], None]


@dataclass(frozen=True, eq=False)
class _Entry:
    """What is kept of a state until its neighbours' margins are known."""

    x: Array
    level: float
    transports: list[Document]
    lower: float
    upper: float
    allowance: float
    deficit: float
    segment: tuple[float, float, float] | None = None
    model: Model | None = None


def walk_documents(
    walk: Walk, labels: Array, signs: Array, progress: _Progress = lambda done, total: None
) -> tuple[Document, list[Document]]:
    """The header and the steps of a walk on `labels`, whose round passes on `signs`. `progress` counts states."""
    profile = walk.potential.scales.profile if walk.potential else tight(1)
    states, steps = _states_and_steps(walk, walk.potential, progress) if walk.potential else ([], [])
    header = {
        "labels": labels,
        "bias": str(walk.bias),
        "profile": {"name": profile.name, "weight": str(profile.weight), "smoothing": str(profile.smoothing)},
        "denominator": str(walk.denominator),
        "start": states[0] if states else None,
        "length": len(steps),
        "vertex": walk.vertex,
        "signs": signs,
    }
    return header, steps


def _entries(walk: Walk, potential: Potential, progress: _Progress) -> list[_Entry]:
    def entry(witness: Witness) -> _Entry:
        at = witness.position
        return _Entry(at.x, witness.level, witness.documents, witness.lower, witness.upper, at.allowance, at.deficit)

    entries: list[_Entry] = []
    here = certify_state(potential.position(walk.stops[0].x), walk.stops[0])
    for stop, following in pairwise(walk.stops):
        progress(len(entries), len(walk.stops))
        position = potential.position(following.x, here.position)
        model = taylor_model(here, following.x, *stop.response) if stop.response else None
        segment = bound_segment(here.position, position, here.atoms, here.inverses, here.probes)
        entries.append(replace(entry(here), segment=segment, model=model))
        here = certify_state(position, following)
    return [*entries, entry(here)]


def _states_and_steps(walk: Walk, potential: Potential, progress: _Progress) -> tuple[list[Document], list[Document]]:
    """Each enclosure is padded as far as its neighbours allow, so that the checker's lowest precision is enough."""
    entries, scales = _entries(walk, potential, progress), potential.scales
    roomy = 1e-3 * scales.unit
    margins = [a.lower + a.allowance + a.deficit - b.upper - b.allowance - b.deficit for a, b in pairwise(entries)]
    states, steps = [], []
    for entry, arriving, leaving in zip(entries, [np.inf, *margins], [*margins, np.inf], strict=True):
        padding = max(min(roomy, arriving / 3, leaving / 3, entry.model.slack / 3 if entry.model else np.inf), 0)
        states.append(_state(entry, walk, padding))
        if entry.segment is not None:
            level, far_value, remainder = entry.segment
            remainder = remainder * 1.01 + roomy
            ceiling = max(entry.upper, far_value) + remainder + 2 * roomy
            segment = {"level": repr(level), "remainder": above(remainder), "ceiling": above(ceiling)}
            steps.append({"segment": segment, "curvature": entry.model.document(padding) if entry.model else None})
    return states, [
        {"move": _move(before, after.x), "state": state, **step, "secant": None}
        for (before, after), state, step in zip(pairwise(entries), states[1:], steps, strict=True)
    ]


def _move(before: _Entry, y: Array) -> str:
    return "curvature" if before.model else "outward" if (before.x * (y - before.x) >= 0).all() else "descent"


def _state(entry: _Entry, walk: Walk, padding: float) -> Document:
    underflow = 1e-80 if entry.deficit else 0.0
    return {
        "x": walk.numerators(entry.x),
        "level": repr(entry.level),
        "transports": entry.transports,
        "ledger": {
            "potential": [below(entry.lower - padding), above(entry.upper + padding)],
            "allowance": around(entry.allowance, 1e-7 * entry.allowance + underflow),
            "deficit": around(entry.deficit, 1e-7 * entry.deficit),
        },
    }
