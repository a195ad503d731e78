"""Among a few clusters, try every split. Few swaps keep their sizes, so annealing would miss the best."""

import numpy as np

from certkit.core.linalg import Array
from certkit.grouping.annealing import WORKING_UNITS, Annealer

MOST_SPLITS, MOST_COUNTS = 2**20, 2**25
ROUNDING = 1e-5
AS_GOOD = 1.05
"""A split whose score is within this factor of the best may be drawn in its place."""


def can_list(search: Annealer) -> bool:
    splits = len(search.shares) ** min(len(search.free), MOST_SPLITS.bit_length())
    is_few = splits <= min(MOST_SPLITS, MOST_COUNTS // max(search.counts.size, len(search.units)))
    return bool(is_few and len(search.units) <= WORKING_UNITS)


def best_listed(search: Annealer) -> Array:
    """A part for each unit. Each term counts by its root mean square gap, relative to that of a random split."""
    splits, members, shares = _feasible(search), search.units.members, search.shares
    sizes, scores = search.units.sizes, np.zeros(len(splits))
    centring = np.eye(len(sizes)) - sizes[:, None] / sizes.sum()
    for term, residuals in zip(search.terms, search.residuals, strict=True):
        products, energies = term.form(members, residuals)[0], np.zeros(len(splits))
        usual = np.trace(centring @ products @ centring.T)
        if usual <= ROUNDING * np.trace(products):
            continue
        products = (centring @ products @ centring.T / usual).astype(np.float32)
        for part, share in enumerate(shares):
            inside = (splits == part).astype(np.float32)
            energies += np.einsum("ij,ij->i", inside @ products, inside) / share
        scores += term.emphasis * np.sqrt(energies.clip(0))
    result: Array = splits[search.rng.choice(np.flatnonzero(scores <= AS_GOOD * scores.min()))].astype(int)
    return result


def _feasible(search: Annealer) -> Array:
    """Every split of the units that meets the quotas, one a row."""
    quotas, count = search.quotas, len(search.shares)
    tallies = quotas.tallies[search.free].toarray().astype(np.int32)
    splits, counts = np.zeros((1, 0), np.int16), quotas.counts(search.units.fixed)[None].astype(np.int32)
    for tally, left in zip(tallies, tallies.sum(axis=0) - tallies.cumsum(axis=0), strict=True):
        counts = (counts[:, None] + np.eye(count, dtype=np.int32)[:, :, None] * tally).reshape(-1, *counts.shape[1:])
        kept = np.flatnonzero(((counts <= quotas.high) & (counts >= quotas.low - left)).all(axis=(1, 2)))
        splits, counts = np.c_[splits[kept // count], (kept % count).astype(np.int16)], counts[kept]
    whole = np.tile(search.units.fixed.astype(np.int16), (len(splits), 1))
    whole[:, search.free] = splits
    return whole
