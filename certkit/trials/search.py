"""Many balanced allocations that together favour no direction. Nothing here is trusted.

Each is a short run of the annealer of `assign`, from a random start, on the imbalance plus the *excess*: how far the
list's covariance so far stands from an even one. A fixed number of streams add to the list side by side, and share
their excess a few times. Every product of matrices in a stream is of whole numbers, so that it is exact, and the list
does not depend on who computes it.
"""

from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from certkit.core.compiled import Progress
from certkit.core.executors import completed
from certkit.core.linalg import Array
from certkit.grouping.annealing import GRAIN, LANES
from certkit.trials.space import Space

STAGE = "Listing allocations"
STREAMS, MEETINGS = 8, 5
# The share of steps that go uphill, in each phase of a run. Clusters of unlike sizes need a hot one first.
RATES, MELTING = (0.03, 0.005), 0.3
STEPS_A_UNIT, LEAST_STEPS, MOST_STEPS = 3, 1000, 2000
# The weight of the excess at the trade 1/2, beside a typical unit's squared length.
EXCESS = 0.38
# Beside that: the weight of a unit's having been in an arm once too often, and the strength of the random field.
DRIFT, BLUR = 0.1, 4
SPARE = 0.12
"""So many more are made at the trade 0, and the worst balanced are thrown away."""
FINE = 64
"""Chances are rounded to multiples of one over this."""


@dataclass(frozen=True, eq=False)
class _Plan:
    """What stays the same through a search."""

    space: Space
    balance: Array
    pull: Array
    """The imbalance is z' `balance` z + 2 `pull` z, up to a constant, for the indicators z of an arm less its `due`."""
    due: Array
    """Each unit's fair chance of each arm."""
    even: Array
    """The covariance that an allocation should add."""
    weight: float
    """That of the excess."""
    push: float
    steps: int

    def scores(self, allocations: Array) -> Array:
        """Whole numbers, whose products are the allocations' covariance. Of two arms, one says all."""
        offsets = (self.space.inside(allocations) - self.due) * (FINE * np.sqrt(self.space.weights))[:, None]
        result: Array = np.rint(offsets[:, : 1 if self.space.count == 2 else None]).reshape(-1, self.due.shape[1])
        return result

    def excess(self, allocations: Array) -> Array:
        scores = self.scores(allocations)
        result: Array = (scores.T @ scores).astype(np.float32) - np.float32(len(allocations)) * self.even
        return result

    def drift(self, allocations: Array) -> Array:
        result: Array = self.space.inside(allocations).sum(axis=0) - len(allocations) * self.due
        return result


def search(
    space: Space, draws: int, trade: float, effort: float, seed: int, executor: Executor | None, progress: Progress
) -> Array:
    """`draws` different allocations, or as many as were found."""
    plan, n = _plan(space, trade, effort), len(space.start)
    found: dict[bytes, Array] = {}
    excess, drift = np.zeros((n, n), np.float32), np.zeros(plan.due.shape)
    starts, barren = [space.start] * STREAMS, 0
    for meeting in range(8 * MEETINGS):
        if len(found) == draws or barren == 3:
            break
        progress(STAGE, len(found), draws)
        wanted, before = min(-(-draws // MEETINGS), 2 * (draws - len(found))), len(found)
        tried = range(wanted + int(SPARE * (1 - trade) * wanted))
        counts = [count for count in map(len, np.array_split(tried, STREAMS)) if count]
        share = excess / np.float32(len(counts)), drift / len(counts)
        calls = [(plan, *share, starts[j], count, (seed, meeting, j)) for j, count in enumerate(counts)]
        ends = [made for _, made in completed(executor, _stream, calls)]
        starts[: len(ends)] = [made[-1] if len(made) else start for made, start in zip(ends, starts, strict=False)]
        made = np.concatenate(ends)
        made = made[np.sort(np.argsort(space.imbalance(made).round(9), kind="stable")[:wanted])]
        for allocation in made:
            if len(found) < draws:
                found.setdefault(space.turned(allocation).tobytes(), allocation)
        if len(new := np.array(list(found.values())[before:])):
            excess, drift = excess + plan.excess(new), drift + plan.drift(new)
        barren = barren + 1 if 50 * len(new) < wanted else 0
        if 4 * len(new) < 3 * len(made):  # The runs end in the same few allocations, which shorter ones do not reach.
            plan = replace(plan, steps=max(plan.steps // 3, min(plan.steps, 2 * n)))
    return np.array(list(found.values()) or [space.start], np.int8)


def _plan(space: Space, trade: float, effort: float) -> _Plan:
    n, directions = len(space.start), space.directions
    middle = (np.maximum(space.low, 0) + space.high) / 2
    due = np.tile(space.shares[:, None], n)
    if not space.rotated:  # Fixed units may have filled an arm, or its part of a stratum.
        due += np.linalg.lstsq(space.tallies.T, (middle - due @ space.tallies).T)[0].T
    due = np.rint(due.clip(0, 1) * FINE) / FINE
    keen = min((1 - trade) / 0.5, 1) ** 2
    held, lengths, _ = np.linalg.svd(np.c_[space.tallies * 1e3, keen * directions], full_matrices=False)
    held *= lengths.clip(max=1)
    even = np.eye(n) - held @ held.T
    total = FINE**2 * (space.weights @ (due * (1 - due)) if space.count > 2 else space.weights[0] * due.prod(axis=0))
    even *= total.sum() / max(np.trace(even), 1)
    steps = int(effort * min(max(STEPS_A_UNIT * n * (space.count - 1), LEAST_STEPS), MOST_STEPS * (space.count - 1)))
    balance, pull = keen * directions @ directions.T, keen * (due @ directions + space.offsets) @ directions.T
    usual = EXCESS * (float((directions**2).sum()) or 1) / n
    weight = usual * max(min(trade / 0.5, 1) ** 2, 0.01)
    return _Plan(space, balance.astype(np.float32), pull, due, even.astype(np.float32), weight, DRIFT * usual, steps)


def _stream(plan: _Plan, excess: Array, drift: Array, start: Array, count: int, seed: tuple[int, ...]) -> Array:
    """Up to `count` allocations, in batches that each see the excess of those before."""
    space, rng, n = plan.space, np.random.default_rng(seed), len(start)
    runner, made = _Runner(plan, rng, drift.copy()), [np.zeros((0, n), np.int8)]
    kinds = np.unique(space.tallies, axis=0, return_inverse=True)[1].ravel()
    for batch in np.array_split(range(count), -(-count // max(n // 10, 10))):
        # Units that count alike can change places freely.
        starts = np.empty((len(batch), n), np.int64)
        shuffled = np.argsort(kinds + rng.random(starts.shape), axis=1)
        starts[:, np.argsort(kinds, kind="stable")] = start[shuffled]
        if len(ends := runner.run(starts, excess)):
            made.append(ends)
            start, excess = ends[-1], excess + plan.excess(ends)
    return np.concatenate(made)


class _Runner:
    """Anneals allocations one by one. The temperature of each phase is kept from one to the next."""

    def __init__(self, plan: _Plan, rng: np.random.Generator, drift: Array) -> None:
        self.plan, self.rng, self.drift, tallies = plan, rng, drift, plan.space.tallies
        self.roams = bool(tallies.max() > 1 or len(np.unique(tallies.sum(axis=1))) > 1)
        self.rates = (MELTING, *RATES) if self.roams else RATES
        self.heats, self.stiffness = [GRAIN * rate for rate in self.rates], 1.0

    def run(self, starts: Array, excess: Array) -> Array:
        """Where the runs from `starts` end, but for those that find no way back to the quotas."""
        from certkit.grouping import kernel

        plan, space, rng, n = self.plan, self.plan.space, self.rng, starts.shape[1]
        inside = space.inside(starts)
        counts = inside @ space.tallies
        distances, fields, push = self._form(inside, counts, excess)
        weights, tallies = space.weights.astype(np.float32), np.pad(space.tallies, ((0, 1), (0, 0))).astype(np.int32)
        bars = np.full(fields.shape, kernel.BARRED)
        bars[:, :, :n], bars[:, :, n] = np.where(inside, 0, kernel.BARRED), 0
        above, below = (space.high - counts).astype(np.int32), (counts - space.low).astype(np.int32)
        noise, ends = rng.exponential(size=kernel.NOISES).astype(np.float32), []
        for j, seeds in enumerate(rng.integers(2**62, size=(len(starts), len(self.rates))).tolist()):
            if not space.rotated:
                fields[j, :, :n] += np.rint(push * self.drift.clip(-20, 20))
            form = (distances, fields[j], bars[j] - weights[:, None] * fields[j], bars[j], weights)
            limits, best = (tallies, above[j], below[j], self.roams), starts[j].copy()
            state, steps = np.array([0, 0, np.inf, 0, 0]), plan.steps // len(RATES)
            for phase, rate in enumerate(self.rates):
                state[0], first = self.heats[phase], steps * (rate == MELTING)
                kernel.exchange(form, limits, starts[j], best, noise, state, (steps, first, rate, seeds[phase]))
                self.heats[phase] = state[0]
            if state[2] < np.inf or not self.roams:
                ends.append(best)
                self.drift += 0 if space.rotated else plan.drift(best[None])
        if self.roams:
            self.stiffness *= 2 if 10 * len(ends) < 9 * len(starts) and self.stiffness < 100 else 0.9
        return np.array(ends, np.int8).reshape(-1, n)

    def _form(self, inside: Array, counts: Array, excess: Array) -> tuple[Array, Array, float]:
        """The distances and each start's fields, as `kernel.exchange` takes them; and the field of a drift of one."""
        plan, space, n = self.plan, self.plan.space, len(excess)
        size = float(np.sqrt(np.square(excess).sum(dtype=float) / n)) or 1.0
        # So many allocations answer one excess that they would overdo it, if each did not also feel a random field.
        blur = BLUR * len(inside) * float(plan.even.diagonal().mean()) / size
        weight = plan.weight / max(blur, 1)
        products = plan.balance + np.float32(weight / size) * excess
        products[np.diag_indices(n)] += plan.weight  # Swaps do not feel this, and it keeps the distances positive.
        scale = GRAIN / float(np.abs(products.diagonal()).mean())
        products = np.rint(products * np.float32(scale)).astype(float)
        width = -(-(n + 1) // LANES) * LANES
        fields = np.zeros((*inside.shape[:2], width), np.float32)
        pulls = ((inside - plan.due).reshape(-1, n) @ products).reshape(inside.shape) + scale * plan.pull
        pulls += scale * weight * blur * self.rng.standard_normal(pulls.shape)
        # A penalty steers towards the middle of each quota, and the more gently the wider that is.
        typical = space.tallies.sum(axis=0) / np.count_nonzero(space.tallies, axis=0).clip(1)
        room = (space.high - space.low).max(axis=0).clip(1)
        penalties = np.rint(self.stiffness * GRAIN * (0.2 if self.roams else 2) / typical.clip(1) / room**2)
        pulls += (counts - (space.low + space.high) / 2) * penalties @ space.tallies.T
        products += space.tallies * penalties @ space.tallies.T
        fields[:, :, :n] = np.rint(pulls)
        lengths, distances = np.pad(products.diagonal(), (0, width - n)), np.zeros((n + 1, width), np.float32)
        distances[:n, :n] = lengths[:n] + lengths[:n, None] - 2 * products
        distances[n], distances[:n, n:] = lengths, lengths[:n, None]
        return distances, fields, scale * plan.push
