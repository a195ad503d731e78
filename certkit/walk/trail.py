"""The states of a walk that its certificate will hold. A state may be left out wherever the ceiling allows."""

from collections import deque
from dataclasses import replace

import numpy as np

from certkit.core.linalg import Array, adjoint
from certkit.potential import DualPoint, Position
from certkit.potential.dual import bound_segment
from certkit.walk.stops import Stop

_WORTH_STORING = 2e-3
"""In units of F: a smaller fall of the ledger leaves its witnesses too little room for a check in floats."""
_HEADROOM = 1.01


class Trail:
    """Holds every stored state but the one that the walk is at. From `late` live labels down, it aims to hold none."""

    def __init__(self, start: DualPoint, late: int) -> None:
        self.ceiling, self._late, self._unit = _HEADROOM * start.ledger, late, start.position.scales.unit
        self._stops: list[Stop] = []
        self._recent: deque[DualPoint] = deque(maxlen=3)

    def overshoots(self, here: DualPoint, there: Position, skipping: bool = False) -> bool:
        """Whether the bound on the way there is well above the first ledger entry. It takes an early or long step.

        `skipping` states is optional, so it may not pass that entry at all.
        """
        if here.upper < 0.8 * self.ceiling and np.abs(there.x - here.position.x).max() < 0.5:
            return False
        inverses = here.cofactor @ adjoint(here.cofactor)
        _, far, remainder = bound_segment(here.position, there, here.position.atoms, inverses, here.transport_probes)
        return max(here.upper, far) + remainder > self.ceiling / (_HEADROOM if skipping else 1)

    def add(self, here: DualPoint, there: DualPoint) -> None:
        """Record a step. A slight or late one is joined to its neighbour, though never to the walk's first."""
        if len(self._stops) > 1 and self._recent:
            before = self._recent[-1]
            slight = min(before.ledger - here.ledger, here.ledger - there.ledger) < _WORTH_STORING * self._unit
            late = len(here.position.live) <= self._late
            if (slight or late) and not self.overshoots(before, there.position, skipping=True):
                self._stops[-1] = replace(self._stops[-1], response=None)
                return
        self._stops.append(Stop.at(here))
        self._recent.append(here)

    def leaves(self, position: Position) -> bool:
        """Whether the last stored step starts there."""
        return self._stops[-1].x is position.x

    def respond(self, level: float, response: Array) -> None:
        """Make the last stored step a curvature step."""
        self._stops[-1] = replace(self._stops[-1], response=(level, response))

    def back(self) -> DualPoint | None:
        """Undo one of the last few stored steps, but not the first, and give the point that it left."""
        if not self._recent or len(self._stops) < 2:
            return None
        self._stops.pop()
        return self._recent.pop()

    def ending_at(self, vertex: DualPoint) -> list[Stop]:
        """All the stored states, each with a tenth of the ledger's fall on either side of it as its room."""
        stops = [*self._stops, Stop.at(vertex)]
        falls = np.array([1e-3 * self._unit, *-np.diff([stop.ledger for stop in stops]), np.inf])
        rooms = np.minimum(np.minimum(falls[:-1], falls[1:]) / 10, 1e-3 * self._unit)
        return [replace(stop, room=room) for stop, room in zip(stops, rooms.tolist(), strict=True)]
