"""Edges that follow the slope of a barrier around the whole graph, with nothing inverted.

With D = L_w - L, the barrier at a level e is log det(e L - D) + log det(e L + D). Its slope along an edge is the
difference of the edge's resistances in those two slacks. Each slack has a few probes, which noise shakes and the edges
pull, so that the slack's inverse is their covariance. Both get the same noise, and so most of it cancels in the slope.
"""

import math

import numpy as np

from certkit.core.linalg import Array
from certkit.graphs import kernels
from certkit.graphs.importance import PROBES
from certkit.graphs.solving import Solver

_TENSION, _HOTTEST = 2.3, 20.0
"""The level is held where the edges' mean heat, or else the greatest, is this. Far from the barrier, a heat is 1."""
_MOST_HEAT = 6.0
"""An edge's heat is recorded as this at most, so that one bad moment does not take the other edges' chances."""
_STRIDE, _INERTIA = 0.7, 0.5
_MEMORY = 0.97
"""The share of a vertex's excess that is still resisted after one step."""
_LONG_STEPS = 12
"""One step in so many goes through the solver. The others would hardly move a probe across a weak cut."""


class Barrier:
    """`factors` and the columns of `edges` are the caller's to change between steps."""

    def __init__(
        self, solver: Solver, leverages: Array, probes: Array, factors: Array, level: float, rng: np.random.Generator
    ) -> None:
        self._solver, self._rng, graph = solver, rng, solver.graph
        self._kind = kind = np.float32 if graph.spread < 1e6 and leverages.min() > 1e-25 else np.float64
        self.factors: Array = factors.astype(kind)
        self.edges: Array = np.zeros((len(graph), kernels.HEAT + 1), dtype=kind)
        self.edges[:, : kernels.MIDDLE] = np.column_stack([graph.weights, graph.shares(), leverages])
        self._level, self._settled, self._lowest, self._scale = level, level, 0.75 * level, 1.0
        self._probes: Array = np.tile(probes / math.sqrt(level), 2).astype(kind)
        self._forces, self._speeds = np.zeros_like(self._probes), np.zeros_like(self._probes)
        self._sides = np.repeat([-1, 1], PROBES).astype(kind)
        self._excess: Array = np.zeros(graph.vertices, dtype=kind)
        self._lightness: Array = (1 / graph.degrees[:, None]).astype(kind)
        self._noise, self._steps, self._recorded = self._fresh_noise(), 0, 0

    def step(self, rate: float, parting: float = 0.0, pressure: float = 1.0) -> None:
        """`rate` is about the share of the way to its best factor that an edge goes.

        Also, it moves away from `pressure` times its middle, by the share `parting` of the distance.
        """
        unit, graph = 2 * PROBES / self._level, self._solver.graph
        now = np.array([self._level, self._scale, rate, parting, pressure, _MOST_HEAT * unit, 0, 1], dtype=self._kind)
        self._forces.fill(0)
        arrays = self.edges, self.factors, self._probes, self._forces, self._sides, self._excess, now
        energy, leaning, hottest = kernels.step(graph.ends.view(np.uint32), *arrays)
        self._excess *= _MEMORY
        self._steps, self._recorded = self._steps + 1, self._recorded + 1
        if self._steps % _LONG_STEPS or self._solver.mixes:
            self._shake()
        else:
            self._leap()
        self._scale *= math.exp(0.02 * self._level * leaning / energy)  # The answer's best multiple is what counts.
        self._adjust_level(math.log(max(energy / graph.rank / _TENSION, hottest / _HOTTEST) / unit))

    def heats(self) -> Array:
        """Since the last call: each edge's resistance in the slacks, over what it would be if D were 0."""
        heats: Array = self.edges[:, kernels.HEAT] * (self._level / (2 * PROBES * self._recorded))
        self.edges[:, kernels.HEAT], self._recorded = 0, 0
        return heats

    def _adjust_level(self, strain: float) -> None:
        self._settled = min(max(self._settled * math.exp(min(max(0.02 * strain, -0.01), 0.02)), self._lowest), 2)
        self._level = self._settled * math.exp(0.15 * min(max(strain, 0), 1))
        if strain > 2:  # A slack is no longer positive, and the probes would grow without bound.
            self._probes *= math.exp(1 - strain / 2)
            self._speeds *= math.exp(1 - strain / 2)

    def _shake(self) -> None:
        """Langevin's dynamics, with degrees for masses. Using each noise twice makes the covariance exact."""
        before, self._noise = self._noise, self._fresh_noise()
        self._forces *= self._lightness * (_STRIDE / self._level)
        self._speeds *= _INERTIA
        self._speeds += self._forces
        self._speeds += np.tile((before + self._noise) * math.sqrt(_STRIDE * (1 - _INERTIA) / (2 * self._level)), 2)
        self._probes += self._speeds

    def _leap(self) -> None:
        """The same without inertia, and with the Laplacian for the masses."""
        stride = min(0.5, 1 / self._solver.overshoot)
        for lane in range(PROBES):
            noise = self._solver.graph.currents(self._rng) * math.sqrt((2 / stride - 1) * self._level)
            for column in (lane, lane + PROBES):
                self._probes[:, column] += self._solver(self._forces[:, column] + noise) * (stride / self._level)

    def _fresh_noise(self) -> Array:
        uniform = self._rng.random((len(self._probes), PROBES), dtype=np.float32) - 0.5
        noise: Array = uniform * np.sqrt(12 * self._lightness)
        return noise
