"""A first partition that meets the constraints: by dealing and a flow, or else by mending what they leave."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import maximum_flow

from certkit.core.constraints import FREE, Constraints
from certkit.core.linalg import Array
from certkit.grouping.conflicts import Conflicts
from certkit.grouping.mending import approach, interleaved, solved
from certkit.grouping.units import Quotas, Units


@dataclass(frozen=True, eq=False)
class _Goals:
    """Quotas on the sizes and the strata, each wider than the one before."""

    fairest: Quotas
    """The counts that the shares give, as far as the fixed rows allow."""
    wanted: Quotas
    """With the slack on sizes."""
    near: Quotas
    """And with strata of rows a whole row off."""
    limit: Quotas
    """All that the constraints allow of the strata, with any sizes."""

    @classmethod
    def of(cls, units: Units, constraints: Constraints, shares: tuple[Fraction, ...], sized: bool) -> "_Goals":
        fair = Quotas.fair(units.tallies(constraints), shares)
        whole_row = fair if constraints.by_clusters else Quotas.fair(fair.tallies, shares, inclusive=True)
        limit = _unsized(whole_row if constraints.strata_slack is None else fair.widened(constraints.strata_slack))
        held = fair.counts(units.fixed)
        fair.low[:, 0] = fair.low[:, 0].clip(1)
        if held.any():
            held[:, 0] = held[:, 0].clip(1)
            fair = fair.levelled(held, shares) if held[:, 0].sum() <= len(units.owner) else fair
        fairest = _within(fair, limit) if sized else _unsized(_within(fair, limit))
        is_size = np.arange(fair.low.shape[1]) == 0
        slack = Quotas.fair(fair.tallies, shares).widened(is_size * (constraints.slack or 0))
        wanted = _spanning(fairest, slack, is_size & bool(constraints.slack))
        return cls(fairest, _within(wanted, limit), _within(_spanning(wanted, whole_row, ~is_size), limit), limit)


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

    Sizes are as near to the shares, or to their slack, as clusters and fixed rows allow. Unless `sized`, a part may
    have any size but 0. `start` has a part for each row, and is kept if it meets the quotas.
    """
    n, shares = len(order), constraints.shares_of(count)
    units = Units.of(n, constraints)
    strata = np.zeros(n, int) if constraints.strata is None else np.unique(constraints.strata, return_inverse=True)[1]
    goals = _Goals.of(units, constraints, shares, sized)
    conflicts = Conflicts(units, goals.limit, constraints, strata, names)
    conflicts.refuse_plain(goals.fairest)
    parts = units.fixed.copy()
    if start is not None:
        parts[units.owner] = start
        if goals.wanted.are_met(parts):
            return units, goals.wanted, parts
        parts = units.fixed.copy()
    deal_greedily(goals.fairest, shares, parts, np.flatnonzero((parts == FREE) & (units.sizes > sized)), rng)
    singles = order[parts[units.owner[order]] == FREE]
    tries = [goals.fairest, goals.wanted]
    if not units.clustered:
        tries += [goals.near, *([_unsized(goals.near), goals.limit] if (units.fixed != FREE).any() else [])]
    for quotas in tries:
        if (amounts := _flow(quotas, quotas.counts(parts), np.bincount(strata[singles]), rng)) is not None:
            parts[units.owner[singles]] = interleaved(amounts, strata[singles], rng)
            break
    else:
        if sized and not units.clustered:
            raise conflicts.of_single_rows()
        parts = units.fixed.copy()
        deal_greedily(goals.fairest, shares, parts, np.flatnonzero(parts == FREE), rng)
        parts = _mended(units, goals, shares, parts, conflicts, rng, sized)
    if constraints.strata is not None and not goals.near.are_met(parts):
        is_size = np.arange(goals.limit.low.shape[1]) == 0
        approach(units, goals.fairest, is_size * 1.0, shares, parts, rng, _unsized(goals.near).around(parts))
    return units, goals.wanted.around(parts), parts


def _unsized(quotas: Quotas) -> Quotas:
    low, high = quotas.low.copy(), quotas.high.copy()
    low[:, 0], high[:, 0] = 1, quotas.totals[0]
    return Quotas(quotas.tallies, low, high)


def _within(quotas: Quotas, limit: Quotas) -> Quotas:
    return replace(quotas, low=np.maximum(quotas.low, limit.low), high=np.minimum(quotas.high, limit.high))


def _spanning(quotas: Quotas, other: Quotas, columns: Array) -> Quotas:
    """In these columns, what either allows."""
    return quotas.spanning(np.where(columns, other.low, quotas.low), np.where(columns, other.high, quotas.high))


def deal_greedily(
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


def _mended(
    units: Units,
    goals: _Goals,
    shares: tuple[Fraction, ...],
    parts: Array,
    conflicts: Conflicts,
    rng: np.random.Generator,
    sized: bool,
) -> Array:
    """Meet the strata's quotas, and the sizes' too if that can be done."""
    weights = np.ones(goals.limit.low.shape[1])
    weights[0] = sized / (goals.limit.typical[0] ** 2 if conflicts.constraints.by_clusters else 1)
    approach(units, goals.fairest, weights, shares, parts, rng, enough=goals.wanted)
    tries = [goals.near, _unsized(goals.near), *([goals.limit] if conflicts.constraints.strata_slack else [])]
    for quotas in tries:
        if quotas.are_met(parts):
            return parts
        found, impossible = solved(units, quotas, parts, rng)
        if found is not None:
            return found
    raise conflicts.of_clusters(parts, proved=impossible)
