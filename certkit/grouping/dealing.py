"""A first partition that meets the constraints: by dealing, by a flow, by annealing, and at last by exact search."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import maximum_flow

from certkit.core.constraints import FREE, Constraints
from certkit.core.linalg import Array
from certkit.grouping.annealing import WORKING_UNITS, Annealer
from certkit.grouping.conflicts import Conflicts
from certkit.grouping.terms import Counts
from certkit.grouping.units import Quotas, Units, blame, indicators

MOST_UNKNOWNS = 3000
MOST_NODES = 2000


def deal(
    constraints: Constraints,
    count: int,
    order: Array,
    names: Sequence[str] | None,
    rng: np.random.Generator,
    *,
    sized: bool = True,
    start: Array | None = None,
) -> tuple[Units, Quotas, Array]:
    """The units, the quotas that they can be held to, and a part for each. Rows near in `order` go to unlike parts.

    Unless `sized`, a part may have any size but 0. `start` has a part for each row, and is kept if it meets the quotas.
    """
    n, shares = len(order), constraints.shares_of(count)
    units = Units.of(n, constraints)
    strata = np.zeros(n, int) if constraints.strata is None else np.unique(constraints.strata, return_inverse=True)[1]
    columns = [
        indicators(np.zeros(n, int), 1),
        *([indicators(strata, strata.max() + 1)] if constraints.strata is not None else []),
    ]
    tallies = (units.members @ sparse.hstack(columns, format="csr")).sorted_indices()
    tight, loose = Quotas.fair(tallies, shares), Quotas.fair(tallies, shares, inclusive=True)
    loose.low[:, 0] = tight.low[:, 0] = np.maximum(tight.low[:, 0], 1)
    loose.high[:, 0] = tight.high[:, 0]
    if not sized:
        tight, loose = _unsized(tight, n), _unsized(loose, n)
    conflicts = Conflicts(units, loose, constraints, strata, names)
    conflicts.refuse_plain()
    parts = units.fixed.copy()
    if start is not None:
        parts[units.owner] = start
        if tight.are_met(parts):
            return units, tight, parts
        parts = units.fixed.copy()
    _deal_greedily(tight, shares, parts, np.flatnonzero((parts == FREE) & (units.sizes > sized)), rng)
    singles = order[parts[units.owner[order]] == FREE]
    for quotas in (tight,) if units.clustered else (tight, loose):
        if (amounts := _flow(quotas, quotas.counts(parts), np.bincount(strata[singles]), rng)) is not None:
            parts[units.owner[singles]] = _interleaved(amounts, strata[singles], rng)
            break
    else:
        if sized and not units.clustered:
            raise conflicts.of_fixed_rows()
        parts = units.fixed.copy()
        _deal_greedily(tight, shares, parts, np.flatnonzero(parts == FREE), rng)
        parts = _mended(units, tight, loose, shares, parts, conflicts, rng)
    counts = tight.counts(parts)
    return units, Quotas(tallies, np.minimum(tight.low, counts), np.maximum(tight.high, counts)), parts


def _unsized(quotas: Quotas, n: int) -> Quotas:
    low, high = quotas.low.copy(), quotas.high.copy()
    low[:, 0], high[:, 0] = 1, n
    return Quotas(quotas.tallies, low, high)


def _deal_greedily(
    quotas: Quotas, shares: tuple[Fraction, ...], parts: Array, chosen: Array, rng: np.random.Generator
) -> None:
    """Give each unit, the largest first, to the part that is least full of what it holds. Leave no part empty."""
    tallies, held, scale = quotas.tallies, quotas.counts(parts).astype(float), 1 / np.array(shares, float)
    chosen, left = rng.permutation(chosen), int((parts == FREE).sum())
    for unit in chosen[np.argsort(-tallies.data[tallies.indptr[chosen]], kind="stable")].tolist():
        span = slice(tallies.indptr[unit], tallies.indptr[unit + 1])
        columns, amounts = tallies.indices[span], tallies.data[span]
        fullness = (held[:, columns] + amounts / 2) @ amounts * scale
        if left <= len(shares) and left <= (held[:, 0] == 0).sum():
            fullness[held[:, 0] > 0] = np.inf
        parts[unit] = part = fullness.argmin()
        held[part, columns] += amounts
        left -= 1


def _flow(quotas: Quotas, held: Array, supply: Array, rng: np.random.Generator) -> Array | None:
    """How many single rows of each stratum each part takes, or None if no choice meets the quotas."""
    low, high = np.maximum(quotas.low - held, 0), quotas.high - held
    cells = slice(int(low.shape[1] > 1), None)
    base, room = low[:, cells], high[:, cells] - low[:, cells]
    (count, width), taken = base.shape, base.sum(axis=1)
    supply = np.pad(supply, (0, width - len(supply))) - base.sum(axis=0)
    need = np.maximum(low[:, 0] - taken, 0)
    spare = high[:, 0] - taken - need
    # The nodes are the source, the sink, a way for rows that no part needs, and the parts and strata in random order.
    part, stratum = 3 + rng.permutation(count), 3 + count + rng.permutation(width)
    arcs = [(0, stratum, supply), (stratum, part[:, None], room), (part, 1, need), (part, 2, spare)]
    arcs.append((2, 1, supply.sum() - need.sum()))
    tails, heads, capacities = np.hstack([np.reshape(np.broadcast_arrays(*arc), (3, -1)) for arc in arcs]).astype("i4")
    if capacities.min() < 0:
        return None
    found = maximum_flow(sparse.csr_array((capacities, (tails, heads)), shape=(3 + count + width,) * 2), 0, 1)
    return base + found.flow[stratum][:, part].toarray().T if found.flow_value == supply.sum() else None


def _interleaved(amounts: Array, kinds: Array, rng: np.random.Generator) -> Array:
    """Parts for some items, amounts[k, c] of kind c to part k, each part's spread evenly along its kind."""
    flat = amounts.T.ravel()
    cells = np.repeat(np.arange(len(flat)), flat)
    places = (np.arange(len(cells)) - (np.cumsum(flat) - flat)[cells] + rng.random(len(cells))) / flat[cells]
    parts = np.empty(len(kinds), int)
    parts[np.argsort(kinds, kind="stable")] = cells[np.lexsort((places, cells // len(amounts)))] % len(amounts)
    return parts


def _mended(
    units: Units,
    tight: Quotas,
    loose: Quotas,
    shares: tuple[Fraction, ...],
    parts: Array,
    conflicts: Conflicts,
    rng: np.random.Generator,
) -> Array:
    """Meet the strata's quotas, and the sizes' too if that can be done."""
    unsized = _unsized(loose, len(units.owner))
    nonempty = Quotas(tight.tallies[:, :1], unsized.low[:, :1], unsized.high[:, :1])
    narrow = (tight.high - tight.low <= 1).all(axis=0)
    term = Counts(replace(tight, tallies=_on_first_rows(units, tight)), np.where(narrow, 1.0, 0.0), 1)
    search = Annealer(units, nonempty, np.array(shares, float), [term], parts, rng, stiffness=0)
    steps = min(10 * len(units) ** 2, 10_000)
    for _ in range(12 + 4 * (len(units) // WORKING_UNITS + len(shares) // 2)):
        missed = tight.excess(tight.counts(parts))
        if not missed.any():
            return parts
        urgency = blame(tight.tallies, missed, parts)
        search.run(*search.working_set(WORKING_UNITS, urgency), np.geomspace(0.3, 0.01, 4), steps, keep=True)
    for quotas in (loose, unsized):
        if quotas.are_met(parts):
            return parts
        found, impossible = _solved(units, quotas, parts, rng)
        if found is not None:
            return found
    raise conflicts.of_clusters(parts, proved=impossible)


def _on_first_rows(units: Units, quotas: Quotas) -> sparse.csr_array:
    """The tallies by row, with each unit's on its first row."""
    return indicators(units.members.indices[units.members.indptr[:-1]], len(units.owner)).T.tocsr() @ quotas.tallies


def _solved(units: Units, quotas: Quotas, parts: Array, rng: np.random.Generator) -> tuple[Array | None, bool]:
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
    found[free] = _interleaved((held + gains - losses).reshape(count, width), kinds, rng)
    return (found if quotas.are_met(found) else None), False
