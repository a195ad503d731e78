"""One attempt to walk to a vertex under one profile."""

from collections.abc import Callable

import numpy as np

from certkit.core.linalg import Array, adjoint
from certkit.potential import Potential, Response
from certkit.walk.moves import ENUMERATED, LocalModel, best_vertex
from certkit.walk.rounding import rounded_vertex
from certkit.walk.stops import Stop
from certkit.walk.trail import Trail

_STRIDE = 0.25
"""How far the faster coordinates move in one step."""
_STICKY = 0.03
"""A coordinate goes to a face once it has only this share of the way from its start still to go."""
_LEAST_GAIN = 2e-6
"""In units of F: a smaller fall of the ledger would drown in the rounding of the witnesses."""
_MANY = 2**14
"""With so many labels, a state costs more to store and check than a late step costs to find."""
_COSTLY = 48
"""From this dimension on, a rung that looks hopeless is not worth walking to its end."""


class Walker:
    """Keeps every position on the grid of multiples of 1/`grid`. `start` is 0 for a free label, or its frozen sign."""

    def __init__(self, potential: Potential, grid: int, start: Array, rng: np.random.Generator, hasty: bool) -> None:
        self._potential, self._grid, self._rng, self._hasty = potential, grid, rng, hasty
        self._patient = potential.scales.profile.weight >= 0.5
        self._unit, self._centred = potential.scales.unit, not start.any()
        self._point = potential.solve(potential.position(np.where(start, start, potential.bias)), 1e-4 * self._unit)
        scales, free = potential.scales, len(self._point.position.live)
        self._few = min(2 * scales.m, free // 4) if scales.profile.name == "tight" else 0
        self._trail = Trail(self._point, max(self._few, free // 2 if scales.n >= _MANY else 0))
        self._steps, self._damping, self._gain = 0, 2.0, 1e-2 * self._unit

    def run(self, progress: Callable[[int], None]) -> list[Stop] | None:
        """The states of a whole walk, or None if it is stuck. `progress` is told the number of frozen labels."""
        scales, few, tried_face = self._potential.scales, self._few, 0
        while live := len(self._point.position.live):
            progress(scales.n - live)
            if ENUMERATED < live <= few and self._potential.atoms.rank_one:
                few, vertex = live // 2, rounded_vertex(self._point.position)
                if self._try(vertex):
                    break
                if not self._patient and scales.m >= _COSTLY and self._potential.value(vertex) > self._point.ledger:
                    return None  # The ledger only falls, so the walk would have to beat that vertex.
            crawling = self._steps > 20 and self._gain < 1e-4 * self._unit
            if self._steps and live != tried_face and (live <= ENUMERATED or crawling or self._hasty):
                tried_face = live
                if self._try(best_vertex(self._point.position)):
                    break
            too_long = self._steps >= (2000 if self._patient else 150)
            if (too_long or not self._step()) and not self._finish():
                return None
        return self._trail.ending_at(self._point)

    @property
    def _stride(self) -> float:
        """A walk that starts near a face takes short steps at first, since the face would cut long ones off."""
        return min(_STRIDE, (1 - abs(self._potential.bias)) * 1.5 ** min(self._steps, 99))

    def _step(self) -> bool:
        if not self._point.transport_probes.max() > 0:
            return False
        model = LocalModel(self._point, self._potential.bias)
        first = self._centred and not self._steps
        if not first and self._descend(model):
            return True
        if self._curve(model.soft_direction(self._rng)):
            return True
        if first and abs(self._potential.bias) > 0.5 and self._descend(model):
            return True
        affordable = self._patient or len(model.x) <= 64
        return affordable and self._curve(model.least_curvature(self._rng))

    def _descend(self, model: LocalModel) -> bool:
        direction = model.descent(self._damping)
        reach = float(np.quantile(np.abs(direction), 0.95))
        if not reach > 0:
            return False
        stride = self._stride
        self._damping = float(np.clip(self._damping * (reach / stride) ** 0.7, 1e-6, 50))
        direction = direction * min(1, stride / reach)
        for length in (1, 0.5, 0.25, 0.1):
            y = self._moved(length * direction, 1.5 * stride * length)
            if not self._lengthens(y):  # The faces have cut off the part that led outward.
                outward = model.outward(self._damping)
                outward *= np.linalg.norm(direction) / max(float(np.linalg.norm(outward)), 1e-300)
                steps = (length * (direction + push * outward) for push in 2.0 ** np.arange(-4, 2))
                y = next(filter(self._lengthens, (self._moved(step, 1.5 * stride * length) for step in steps)), y)
            if self._try(y):
                return True
            self._damping = max(1.5 * self._damping, 0.5)
        return False

    def _curve(self, direction: Array) -> bool:
        position = self._point.position
        reach = np.abs(direction).max()
        if not reach > 0:
            return False
        direction = direction * (self._stride / reach) * (1 if direction @ position.x[position.live] >= 0 else -1)
        origin = self._point = self._potential.solve(position, 1e-7 * self._unit, self._point)
        bending, level, balanced = Response(origin, coarse=True).follow(direction, 3e-2)
        if self._centred and not self._steps and bending @ direction > 0:
            return False
        for length in (1, 0.5, 0.2, 0.05):
            y = self._moved(length * direction)
            if not self._try(y):
                continue
            if self._trail.leaves(position):
                step = (y - position.x)[position.live]
                if np.abs(step - length * direction).max() > 1e-3:
                    length, (_, level, balanced) = 1, Response(origin, coarse=True).follow(step, 3e-2)
                self._trail.respond(length * level, length * origin.extension @ balanced @ adjoint(origin.extension))
            return True
        return False

    def _finish(self) -> bool:
        """Go to a vertex of the current face, from here or else in place of the last few steps."""
        vertex = best_vertex(self._point.position)
        if self._potential.scales.profile.weight >= 1:  # Such a walk is past beating the existence bound.
            self._trail.ceiling = np.inf
        while not self._try(vertex):
            earlier = self._trail.back()
            if earlier is None:
                return False
            self._point = earlier
            self._gain = _LEAST_GAIN * self._unit
        return True

    def _moved(self, step: Array, limit: float = np.inf) -> Array:
        """Where a step ends, if no coordinate may move further than `limit`.

        Off the centre, limits and faces cut more from one side than from the other. H would feel the sum of those cuts,
        so the labels that are still free make up for it.
        """
        position, masses = self._point.position, self._point.position.atoms.masses
        x, wanted = position.x[position.live], masses @ step
        step = np.clip(step, -limit, limit)
        for _ in range(3 if abs(self._potential.bias) > 0.5 else 0):
            moved = self._stuck(x + step)
            freedom = 1 - moved**2
            if masses @ freedom > 0:
                step = step + np.clip((wanted - masses @ (moved - x)) / (masses @ freedom), -0.25, 0.25) * freedom
        y = position.x.copy()
        y[position.live] = self._stuck(np.rint((x + step) * self._grid) / self._grid)
        if not self._steps:
            y[position.live[self._negligible()]] = 1
        return y

    def _stuck(self, x: Array) -> Array:
        faces = np.sign(x)
        return np.where(1 - np.abs(x) < _STICKY * np.minimum(1 - faces * self._potential.bias, 1), faces, x)

    def _negligible(self) -> Array:
        """Which of the live labels have atoms that together are too light to matter."""
        masses, limit = self._point.position.atoms.masses, 1e-6 * self._potential.scales.delta**2
        light = np.flatnonzero(masses <= limit)
        order = light[np.argsort(masses[light], kind="stable")]
        result: Array = order[np.cumsum(masses[order]) <= limit]
        return result

    def _lengthens(self, y: Array) -> bool:
        x = self._point.position.x
        return bool((y - x) @ (y + x) > 1e-9)

    def _try(self, y: Array) -> bool:
        """Step to y if that gains |x|^2 and the ledger falls by well more than its two enclosures' widths."""
        here, solve = self._point, self._potential.solve
        if not self._lengthens(y):
            return False
        position = self._potential.position(y, here.position)
        if self._trail.overshoots(here, position):
            return False
        there = solve(position, min(3e-3 * self._unit, self._gain / 5), here)
        for _ in range(4):
            gain = here.ledger - there.ledger
            if gain > max(_LEAST_GAIN * self._unit, 2 * here.gap):
                self._trail.add(here, there)
                self._point, self._gain, self._steps = there, gain, self._steps + 1
                return True
            if gain + there.gap < _LEAST_GAIN * self._unit:
                break
            tolerance = max(abs(gain), _LEAST_GAIN * self._unit) / 5
            here = self._point = solve(here.position, tolerance, here)
            there = solve(there.position, tolerance, there)
        return False
