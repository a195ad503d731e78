"""Tabu search over the members of a subset, with least-squares masses throughout."""

import heapq

import numpy as np
from scipy.linalg.blas import dger

from certkit.core.linalg import Array
from certkit.thinning.masses import error, rescaled

# An atom whose squared distance from the span of the members is below this cannot join them.
LEAST_ROOM = 1e-9
FINALISTS = 20


def exchange_work(n: int, keep: int) -> float:
    """The work of admitting or dropping one member."""
    return 22 + n / 100 + (n + keep) * keep / 2500


class Fit:
    """The least-squares fit of I by some atoms of unit rows, kept current by rank-one updates.

    Members sit in slots, and an empty slot holds -1. Of each atom, `coefficients` is its projection on the members,
    `room` its squared distance from that, and `pull` its inner product with the misfit. `loss` is the squared misfit.
    """

    def __init__(self, units: Array, slots: int) -> None:
        n, m = units.shape
        self.units, self.members, self.masses = units, np.full(slots, -1), np.zeros(slots)
        self.inverse, self.coefficients = np.zeros((slots, slots), order="F"), np.zeros((n, slots), order="F")
        self.room, self.pull, self.loss = np.ones(n), np.ones(n), float(m)

    def admit(self, row: int) -> None:
        slot, overlaps = self.members.argmin(), np.abs(self.units @ self.units[row].conj()) ** 2
        fresh, through = overlaps - self.coefficients @ overlaps[self.members], self.coefficients[row].copy()
        room, mass = self.room[row], self.pull[row] / self.room[row]
        self.members[slot], through[slot] = row, -1
        self._update(fresh, through, -1 / room, mass)
        self.loss -= mass * mass * room

    def drop(self, slot: int) -> None:
        through, mass = self.inverse[:, slot].copy(), self.masses[slot]
        self._update(-self.coefficients[:, slot], through, 1 / through[slot], mass / through[slot])
        self.loss += mass * mass / through[slot]
        self.members[slot] = -1
        self.masses[slot] = self.inverse[slot] = self.inverse[:, slot] = self.coefficients[:, slot] = 0

    def _update(self, column: Array, through: Array, factor: float, mass: float) -> None:
        self.coefficients = dger(factor, column, through, a=self.coefficients, overwrite_a=True)
        self.inverse = dger(-factor, through, through, a=self.inverse, overwrite_a=True)
        self.room += factor * column**2
        self.pull -= mass * column
        self.masses -= mass * through


def exchanged(units: Array, masses: Array, keep: int, steps: int, rng: np.random.Generator) -> Array:
    """At most `keep` masses. From the members of `masses`, admit the best row and drop the least missed, in turn."""
    fit, until = Fit(units, keep + 1), np.zeros(len(units))
    finalists: list[tuple[float, int, Array]] = []
    for row in np.flatnonzero(masses):
        if fit.room[row] > LEAST_ROOM:
            fit.admit(int(row))
    for step, tenure in enumerate(rng.integers(3, 16, steps)):
        filled = fit.members >= 0
        if filled.all() or fit.masses.min() < 0:
            losses = fit.masses * np.abs(fit.masses) / np.maximum(fit.inverse.diagonal(), 1)
            held = (until[fit.members] > step) & (fit.masses > 0)
            slot = int(np.where(filled, losses + 1e6 * held, np.inf).argmin())
            until[fit.members[slot]] = step + 2 * tenure
            fit.drop(slot)
            continue
        if len(finalists) < FINALISTS or fit.loss < -finalists[0][0]:
            state = np.bincount(fit.members[filled], fit.masses[filled], len(units))
            (heapq.heappush if len(finalists) < FINALISTS else heapq.heapreplace)(finalists, (-fit.loss, step, state))
        free = (fit.room > LEAST_ROOM) & (until <= step)
        free[fit.members[filled]] = False
        if free.any():
            row = np.where(free, fit.pull / np.sqrt(np.maximum(fit.room, LEAST_ROOM)), -np.inf).argmax()
            until[row] = step + tenure
            fit.admit(int(row))
    found = (rescaled(units, state) for _, _, state in finalists)
    return min(found, key=lambda state: error(units, state), default=masses)
