"""How far apart random groups would be. These are estimates, in floats, and the same in every run."""

from dataclasses import dataclass

import numpy as np

from certkit.columns.exact import ranks_in_groups
from certkit.core.linalg import Array

_SAMPLED_ROWS = 4000
"""Random splits are drawn on about this many rows, and their gaps scaled by the square root law."""


@dataclass(frozen=True, eq=False)
class Draws:
    """Random splits like the real one, one a row of `parts`, on the sample `rows`."""

    rows: Array
    parts: Array
    count: int
    scale: float

    @classmethod
    def like(cls, parts: Array, count: int, together: Array | None, width: int) -> "Draws":
        rng, placed = np.random.default_rng(0), np.flatnonzero(parts >= 0)
        owner = np.arange(len(placed)) if together is None else np.unique(together[placed], return_inverse=True)[1]
        units = int(owner.max(initial=-1)) + 1
        labels = np.zeros(units, int)
        labels[owner] = parts[placed]
        smallest = np.bincount(labels, minlength=count).clip(1).min()
        kept = rng.permutation(units)[: max(_SAMPLED_ROWS * units // max(len(placed), 1), 20 * units // smallest)]
        places = np.full(units, -1)
        places[kept] = np.arange(len(kept))
        sampled = places[owner] >= 0
        draws = min(max(1_000_000 // max(sampled.sum() * width, 1), 20), 200)
        shuffled = rng.permuted(np.tile(labels[kept], (draws, 1)), axis=1)
        return cls(placed[sampled], shuffled[:, places[owner[sampled]]], count, (len(kept) / max(units, 1)) ** 0.5)

    def number_gaps(self, values: Array) -> dict[str, Array]:
        """`mean_gap` and `ks` in each draw. `values` are NaN where missing."""
        values, draws = values[self.rows], len(self.parts)
        order = np.argsort(values)[: np.count_nonzero(~np.isnan(values))]
        values = values[order]
        if not len(values) or values[0] == values[-1]:
            return {"mean_gap": np.zeros(draws), "ks": np.zeros(draws)}
        groups = (self.parts[:, order] + self.count * np.arange(draws)[:, None]).ravel()
        sizes, scores = np.bincount(groups, minlength=self.count * draws), scaled(values)[0]
        scores = (scores - scores.mean()) / scores.std(ddof=1)
        means = np.bincount(groups, np.tile(scores, draws), len(sizes)) / np.where(sizes, sizes, np.nan)
        means = means.reshape(draws, -1)
        ranks, totals = (each.reshape(draws, -1) for each in ranks_in_groups(groups))
        highest = np.maximum.accumulate((ranks + 1) / totals, axis=1)[:, :-1]
        lowest = np.minimum.accumulate((ranks / totals)[:, ::-1], axis=1)[:, -2::-1]
        distances = np.where(values[1:] > values[:-1], highest - lowest, 0).max(axis=1)
        gaps = np.nanmax(means, axis=1) - np.nanmin(means, axis=1)
        return {"mean_gap": gaps * self.scale, "ks": distances * self.scale}

    def share_gaps(self, codes: Array) -> Array:
        codes = codes[self.rows].astype(np.int64) * self.count
        return np.array([self._share_gap(codes, parts) * self.scale for parts in self.parts])

    def _share_gap(self, codes: Array, parts: Array) -> float:
        sizes = np.bincount(parts, minlength=self.count)
        cells, counts = np.unique(codes + parts, return_counts=True)
        starts, shares = np.flatnonzero(np.diff(cells // self.count, prepend=-1)), counts / sizes[cells % self.count]
        everywhere = np.diff(starts, append=len(cells)) == np.count_nonzero(sizes)
        gaps = np.maximum.reduceat(shares, starts) - everywhere * np.minimum.reduceat(shares, starts)
        return float(gaps.max(initial=0))


def scaled(values: Array) -> tuple[Array, int]:
    """The values over a power of two, so that no square overflows or vanishes, and that power."""
    power = int(np.frexp(np.abs(values).max(initial=0))[1])
    return np.ldexp(values, -power), power
