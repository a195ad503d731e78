"""Anneal a partition on a sum of terms, a working set of units at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from certkit.core.constraints import FREE
from certkit.core.linalg import Array
from certkit.grouping.terms import Term
from certkit.grouping.units import Quotas, Units, indicators

WORKING_UNITS = 640
WORKING_PARTS = 8
# A typical unit's squared length, in the whole numbers to which the form is rounded so that float32 sums are exact.
GRAIN = 2.0**16
LANES = 32


@dataclass(eq=False)
class Annealer:
    """`parts` gives each unit's part. It never moves further from the `quotas`, nor does a fixed unit move.

    Column 0 of the quotas counts rows, and the others count strata. A penalty of `stiffness` times a typical swap
    steers the search towards them. Clusters of unlike sizes can only be exchanged by way of states that miss the
    quotas, so with clusters the search roams through such states.
    """

    units: Units
    quotas: Quotas
    shares: Array
    terms: Sequence[Term]
    parts: Array
    rng: np.random.Generator
    heat: float = 0.0
    stiffness: float = 1.0
    residuals: list[Array] = field(init=False)
    counts: Array = field(init=False)

    def __post_init__(self) -> None:
        members = indicators(self.parts[self.units.owner], len(self.shares)).T.tocsr()
        self.residuals = [term.residuals(members, self.shares) for term in self.terms]
        self.counts = self.quotas.counts(self.parts)
        self.aims, self.penalties = self._steering()
        self.free = np.flatnonzero(self.units.fixed == FREE)
        self.weights = self.shares.min() / self.shares

    def _steering(self) -> tuple[Array, Array]:
        """The middle of what each count can be, and for each column what it costs to be one away from that."""
        quotas, totals = self.quotas, self.quotas.totals
        low = np.maximum(quotas.low, totals - quotas.high.sum(axis=0) + quotas.high)
        high = np.minimum(quotas.high, totals - quotas.low.sum(axis=0) + quotas.low)
        widths = (high - low).max(axis=0)
        penalties = 0.2 / quotas.typical if self.units.clustered else np.full(len(totals), 2.0)
        binding = widths < np.maximum(totals - len(low), 2)
        return (low + high) / 2, binding * penalties / np.maximum(widths, 1) ** 2

    @property
    def is_whole(self) -> bool:
        """Whether one working set holds everything that can move."""
        return len(self.free) <= WORKING_UNITS and len(self.shares) <= WORKING_PARTS

    def refit(self) -> None:
        for term, residuals in zip(self.terms, self.residuals, strict=True):
            term.refit(residuals, self.weights)

    def working_set(self, size: int, urgency: Array | None = None) -> tuple[Array, Array]:
        """Some parts, and up to `size` of their free units. Half of those are the most urgent."""
        count, pool, rng = len(self.shares), self.free, self.rng
        group = np.arange(count)
        if count > WORKING_PARTS:
            group = rng.permutation(count)
            if urgency is not None:
                group = group[np.argsort(group != self.parts[pool[urgency[pool].argmax()]], kind="stable")]
            group = np.sort(group[:WORKING_PARTS])
            pool = pool[np.isin(self.parts[pool], group)]
        if len(pool) <= (WORKING_UNITS if self.is_whole else size):
            return group, rng.permutation(pool)
        chosen = rng.choice(pool, size // 2, replace=False)
        if urgency is not None:
            keys = urgency[pool] * rng.uniform(1, 1.5, len(pool)) + 1e-9 * rng.random(len(pool))
            chosen = np.r_[chosen, pool[np.argpartition(-keys, size // 2)[: size // 2]]]
        elif self.quotas.low.shape[1] > size // 8:
            return group, self._whole_strata(pool, size)
        else:
            chosen = rng.choice(pool, size, replace=False)
        return group, rng.permutation(np.unique(chosen))

    def _whole_strata(self, pool: Array, size: int) -> Array:
        """Where strata are many, units drawn one by one would find none of their own to swap with."""
        tallies = self.quotas.tallies
        keys = self.rng.random(tallies.shape[1])[tallies.indices[tallies.indptr[pool + 1] - 1]]
        keys += self.rng.random(len(pool)) * 4 / tallies.shape[1]
        return pool[np.argpartition(keys, size)[:size]]

    def run(self, group: Array, chosen: Array, rates: Array, steps: int, *, keep: bool) -> None:
        """`anneal`, without the pauses."""
        for parts in list(self._states(group, chosen, rates, steps, keep))[-1:]:
            self.place(chosen, parts)

    def anneal(self, group: Array, chosen: Array, rates: Array, steps: int) -> Iterator[None]:
        """Take `steps` steps at each of the `rates`, and pause after each with `parts` at its best state."""
        for parts in self._states(group, chosen, rates, steps, False):
            self.place(chosen, parts)
            yield

    def _states(self, group: Array, chosen: Array, rates: Array, steps: int, keep: bool) -> Iterator[Array]:
        """The best parts for `chosen` at each rate in turn, or with `keep` since the start."""
        from certkit.grouping import kernel

        if not len(chosen):
            return
        n, local = len(chosen), np.searchsorted(group, self.parts[chosen])
        tallies = self.quotas.tallies[chosen]
        used = np.unique(tallies.indices)
        tallies = np.pad(tallies[:, used].toarray(), ((0, 1), (0, 0))).astype(np.int32)
        cells = np.ix_(group, used)
        counts, aims, low, high = self.counts[cells], self.aims[cells], self.quotas.low[cells], self.quotas.high[cells]
        distances, fields, scale = self._form(group, chosen, tallies[:-1], counts - aims, self.penalties[used])
        weights = self.weights[group].astype(np.float32)
        bars = np.full(fields.shape, kernel.BARRED)
        bars[local, np.arange(n)] = bars[:, n] = 0
        form = (distances, fields, bars - weights[:, None] * fields, bars, weights)
        limits = (tallies, (high - counts).astype(np.int32), (counts - low).astype(np.int32), self.units.clustered)
        noise = self.rng.exponential(size=kernel.NOISES).astype(np.float32)
        state, best = np.array([self.heat * scale or GRAIN / 8, 0, 0, 0, 0]), local.copy()
        for rate in rates:
            state[2] = state[2] if keep else np.inf
            plan = (steps, 0 if keep else steps // 4, float(rate), int(self.rng.integers(2**62)))
            kernel.exchange(form, limits, local, best, noise, state, plan)
            self.heat = state[0] / scale
            yield group[best]
        if self.units.clustered:
            feasible = state[3] / max(state[3] + state[4], 1)
            self.stiffness *= 3 if feasible < 0.03 and self.stiffness < 1e3 else 0.5 if feasible > 0.5 else 1

    def _form(
        self, group: Array, chosen: Array, tallies: Array, surplus: Array, penalties: Array
    ) -> tuple[Array, Array, float]:
        """Squared distances between units and each part's field on them, padded with zero units; and their scale."""
        n, members = len(chosen), self.units.members[chosen]
        width = -(-(n + 1) // LANES) * LANES
        products, fields = np.zeros((width, width), np.float32), np.zeros((len(group), width))
        for term, residuals in zip(self.terms, self.residuals, strict=True):
            more, pull = term.form(members, residuals[group])
            products[:n, :n] += more
            fields[:, :n] += pull
        lengths = products.diagonal()[:n]
        scale = GRAIN / (float(np.median(lengths[lengths > 0])) if lengths.any() else 1.0)
        penalties = np.rint(self.stiffness * GRAIN * penalties).astype(np.float32)
        counted = tallies.astype(np.float32)
        centred = counted - np.rint(counted.mean(axis=0))
        products *= scale
        fields = np.rint(fields * scale)
        fields[:, :n] += (penalties * surplus) @ counted.T
        distances = np.rint(_distances(products))
        centred = np.vstack([centred, np.tile(centred[0] - counted[0], (width - n, 1))])
        distances += _distances((penalties * centred) @ centred.T)
        return distances[: n + 1], fields.astype(np.float32), scale

    def place(self, chosen: Array, parts: Array) -> None:
        """Give the units `chosen` these parts."""
        moved = self.parts[chosen] != parts
        if not moved.any():
            return
        chosen, parts = chosen[moved], parts[moved]
        touched, places = np.unique(np.r_[parts, self.parts[chosen]], return_inverse=True)
        signs = np.repeat([1.0, -1.0], len(chosen))
        change = sparse.csr_array((signs, (places, np.tile(chosen, 2))), shape=(len(touched), len(self.units)))
        self.counts[touched] += (change @ self.quotas.tallies).toarray().astype(np.int64)
        members = change @ self.units.members
        for term, residuals in zip(self.terms, self.residuals, strict=True):
            residuals[touched] += term.sums(members)
        self.parts[chosen] = parts


def _distances(products: Array) -> Array:
    lengths = products.diagonal()
    result: Array = lengths + lengths[:, None] - products - products.T
    return result
