"""Bring counts to their quotas where units differ in size: by annealing, or exactly by integer programming."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
from scipy import sparse

from certkit.core.constraints import FREE
from certkit.core.linalg import Array
from certkit.grouping.annealing import WORKING_UNITS, Annealer
from certkit.grouping.terms import Counts
from certkit.grouping.units import Quotas, Units, blame, indicators

MOST_UNKNOWNS = 3000
MOST_NODES = 2000


def approach(
    units: Units,
    aim: Quotas,
    weights: Array,
    shares: tuple[Fraction, ...],
    parts: Array,
    rng: np.random.Generator,
    keeping: Quotas | None = None,
    *,
    enough: Quotas | None = None,
    rounds: int = 12,
) -> None:
    """Lower the weighted squares of the counts' distances from `aim`, in place, until it or `enough` is met.

    `parts` meets the quotas `keeping`, and goes on meeting them. By default these only leave no part empty.
    More units and more parts add to the `rounds`.
    """
    ones = np.ones((len(shares), 1), int)
    keeping = keeping or Quotas(aim.tallies[:, :1], ones, ones * len(units.owner))
    term, enough = Counts(replace(aim, tallies=_on_first_rows(units, aim)), weights, 1), enough or aim
    search = Annealer(units, keeping, np.array(shares, float), [term], parts, rng)
    steps = min(10 * len(units) ** 2, 10_000)
    for _ in range(rounds + 4 * (len(units) // WORKING_UNITS + len(shares) // 2)):
        missed = enough.excess(enough.counts(parts)) * (weights > 0)
        if not missed.any():
            return
        urgency = blame(aim.tallies, missed, parts)
        search.run(*search.working_set(WORKING_UNITS, urgency), np.geomspace(0.3, 0.01, 4), steps, keep=True)


def _on_first_rows(units: Units, quotas: Quotas) -> sparse.csr_array:
    """The tallies by row, with each unit's on its first row."""
    return indicators(units.members.indices[units.members.indptr[:-1]], len(units.owner)).T.tocsr() @ quotas.tallies


def solved(units: Units, quotas: Quotas, parts: Array, rng: np.random.Generator) -> tuple[Array | None, bool]:
    """Parts near `parts` that meet the quotas, by integer programming; and if there are none, whether that is certain.

    Units with equal tallies are of one kind. The unknowns are how many of each kind each part gains and loses.
    """
    from scipy.optimize import Bounds, LinearConstraint, milp

    count, free = len(quotas.low), rng.permutation(np.flatnonzero(units.fixed == FREE))
    known: dict[tuple[bytes, bytes], int] = {}
    if not len(free):
        return None, True
    rows = quotas.tallies[free]
    keys = zip(np.split(rows.indices, rows.indptr[1:-1]), np.split(rows.data, rows.indptr[1:-1]), strict=True)
    kinds = np.array([known.setdefault((columns.tobytes(), data.tobytes()), len(known)) for columns, data in keys])
    width = min(len(known), max(MOST_UNKNOWNS // count, 1))
    free, kinds = free[kinds < width], kinds[kinds < width]
    held = np.bincount(parts[free] * width + kinds, minlength=count * width)
    effects = sparse.kron(sparse.eye_array(count), quotas.tallies[free[np.unique(kinds, return_index=True)[1]]].T)
    totals, counts = sparse.kron(np.ones((1, count)), sparse.eye_array(width)), quotas.counts(parts)
    result = milp(
        np.ones(2 * len(held)),
        integrality=np.ones(2 * len(held)),
        bounds=Bounds(0, np.r_[np.tile(np.bincount(kinds), count) - held, held]),
        constraints=[
            LinearConstraint(
                sparse.hstack([effects, -effects]), (quotas.low - counts).ravel(), (quotas.high - counts).ravel()
            ),
            LinearConstraint(sparse.hstack([totals, -totals]), 0, 0),
        ],
        options={"node_limit": max(MOST_NODES * 20 // max(len(held), 20), 20), "mip_rel_gap": 1},
    )
    if result.x is None:
        return None, result.status == 2 and width == len(known)
    gains, losses = np.rint(result.x).astype(int).reshape(2, -1)
    found = parts.copy()
    found[free] = interleaved((held + gains - losses).reshape(count, width), kinds, rng)
    return (found if quotas.are_met(found) else None), False


def interleaved(amounts: Array, kinds: Array, rng: np.random.Generator) -> Array:
    """Parts for some items, amounts[k, c] of kind c to part k, each part's spread evenly along its kind."""
    flat = amounts.T.ravel()
    cells = np.repeat(np.arange(len(flat)), flat)
    places = (np.arange(len(cells)) - (np.cumsum(flat) - flat)[cells] + rng.random(len(cells))) / flat[cells]
    parts = np.empty(len(kinds), int)
    parts[np.argsort(kinds, kind="stable")] = cells[np.lexsort((places, cells // len(amounts)))] % len(amounts)
    return parts
