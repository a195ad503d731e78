"""Deal a table's rows into groups that look alike."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from certkit.core.constraints import Constraints
from certkit.core.errors import InputError
from certkit.core.linalg import Array, leverages
from certkit.grouping.annealing import WORKING_PARTS, Annealer
from certkit.grouping.dealing import deal
from certkit.grouping.features import Features, table_features
from certkit.grouping.listing import best_listed, can_list
from certkit.grouping.terms import Quadratic
from certkit.grouping.units import Quotas, Units, blame
from certkit.readers import Column

Progress = Callable[[str, int, int], None]
STAGE = "Balancing"
# The share of steps that go uphill, at the start of a run and at its end.
HOT, COLD = 0.05, 0.001
BLOCK, MOST_BLOCKS = 384, 800
CYCLES = 4
LEAST_EFFORT = 0.05
# With so many free units every start leads to the same few splits, though others are nearly as good.
SMALL = range(10, 65)
MOST_HELD = 6
# With clusters, how much of the score may be given up for nearer counts of categories.
WORTH_A_COUNT = 0.5


def assign_rows(
    columns: Sequence[Column],
    count: int,
    constraints: Constraints,
    *,
    outcomes: Sequence[Column] = (),
    effort: float = 1.0,
    seed: int = 0,
    progress: Progress = lambda stage, done, total: None,
    row_names: Sequence[str] | None = None,
) -> Array:
    """A part for each row. Raises `InputError`, naming rows by `row_names`, if the constraints cannot all be met.

    Sizes are as near to their shares, or their slack, as clusters and fixed rows allow. Each of the `outcomes` is
    balanced on its own, and not in its relation to any other column.
    """
    if not 0 <= effort < math.inf:
        raise InputError(f"The effort must be a finite number that is not negative, not {effort}.")
    rng, shares = np.random.default_rng(seed), constraints.shares_of(count)
    progress(STAGE, 0, 0)
    features = table_features(columns, shares, rng, outcomes)
    dealt = deal(constraints, count, features.order, row_names, rng)
    return improved(dealt, features, shares, len(columns) + len(outcomes), effort, rng, progress)


def improved(
    dealt: tuple[Units, Quotas, Array],
    features: Features,
    shares: tuple[Fraction, ...],
    width: int,
    effort: float,
    rng: np.random.Generator,
    progress: Progress = lambda stage, done, total: None,
    *,
    varied: bool = False,
) -> Array:
    """A part for each row, from what `deal` gives. The work grows with the effort, and with `width` up to 10.

    If `varied`, the seed is to matter even among very few clusters.
    """
    units, quotas, parts = dealt
    if units.clustered and features.categories is not None:
        features.categories.coarsen(units.members)
    search = Annealer(units, quotas, np.array(shares, float), features.terms, parts, rng)
    if effort and units.clustered and not varied and can_list(search):
        return _relabelled(best_listed(search), shares, units.fixed, rng)[units.owner]
    _search(search, features, width, effort, progress, held := _held(search, features))
    if held and not units.clustered and (excess := _excess(search, features)):
        first = parts.copy()
        _search(search, features, width, effort, progress)
        if _excess(search, features) >= excess:
            parts = first
    return _relabelled(parts, shares, units.fixed, rng)[units.owner]


def settle_vectors(
    vectors: Sequence[Array],
    count: int,
    constraints: Constraints,
    start: Array | None,
    *,
    sized: bool,
    effort: float,
    seed: int,
    progress: Progress,
    row_names: Sequence[str] | None,
) -> Array:
    """Parts that meet the constraints, with each part near its share of the atoms of each array in `vectors`.

    `start` respects clusters and fixed rows. If it meets the other constraints too, the result is no worse.
    """
    rng, shares = np.random.default_rng(seed), np.array(constraints.shares_of(count), float)
    order = rng.permutation(len(vectors[0]))
    units, quotas, parts = deal(constraints, count, order, row_names, rng, sized=sized, start=start)
    if start is not None and (parts[units.owner] != start).any():
        effort = max(effort, LEAST_EFFORT)
    if effort and vectors[0].any():
        features = Features([Quadratic(each, 1.0) for each in vectors], None, leverages(vectors[0]), order)
        stiffness = float(sized or constraints.strata is not None)
        search = Annealer(units, quotas, shares, features.terms, parts, rng, stiffness=stiffness)
        before, first = Quadratic.error(search.residuals[0], shares), parts.copy()
        _search(search, features, vectors[0].shape[1], effort, progress)
        if len(vectors) == 1 and Quadratic.error(search.residuals[0], shares) > before:
            parts = first
    return parts[units.owner]


def _held(search: Annealer, features: Features) -> list[int]:
    """In a small table, some ordinary units that stay where they were dealt, so that the seed matters."""
    free = search.free
    if len(free) not in SMALL:
        return []
    heaviness = (search.units.members @ features.leverages)[free]
    ordinary = free[np.argsort(heaviness, kind="stable")[: 3 * len(free) // 4]]
    count = min(3 * len(free) // 8, MOST_HELD - (len(search.shares) > 2))
    held: list[int] = search.rng.permutation(ordinary)[:count].tolist()
    return held


def _excess(search: Annealer, features: Features) -> float:
    return 0 if features.categories is None else float(features.categories.excess(search.residuals[-1]).sum())


def _search(
    search: Annealer, features: Features, width: int, effort: float, progress: Progress, held: Sequence[int] = ()
) -> None:
    """The units `held` move only if the counts of categories need it."""
    if not effort or len(search.shares) == 1 or not len(search.free):
        return
    steps = effort * min(1.1e6 * min(width, 10), 20 * len(search.free) ** 3)
    free, search.free = search.free, np.setdiff1d(search.free, held)
    if search.is_whole:
        _search_whole(search, features, steps, CYCLES if effort >= LEAST_EFFORT else 1, progress)
    else:
        _search_in_blocks(search, features, steps, effort, progress)
    search.free = free
    _mend_categories(search, features)


def _relabelled(parts: Array, shares: tuple[Fraction, ...], fixed: Array, rng: np.random.Generator) -> Array:
    """Shuffle the names of parts that nothing tells apart, so that a row is as likely to be in one as in another."""
    names, taken = np.arange(len(shares)), set(np.unique(fixed).tolist())
    for share in sorted(set(shares)):
        alike = [part for part, each in enumerate(shares) if each == share and part not in taken]
        names[alike] = rng.permutation(names[alike])
    result: Array = names[parts]
    return result


def _search_whole(search: Annealer, features: Features, steps: float, cycles: int, progress: Progress) -> None:
    """Short runs fit the weights. Long runs follow, and the best state that any of them paused at is kept."""
    best, lowest = search.parts.copy(), features.judge(search.residuals, search.shares)
    rounds = [(0.02, 3)] * (8 if search.units.clustered else 4) + [(0.9 / cycles, max(6 * cycles, 8))] * cycles
    for done, (share, pauses) in enumerate(rounds):
        progress(STAGE, done, len(rounds))
        rates = np.geomspace(HOT, COLD, pauses)
        for _ in search.anneal(*search.working_set(0), rates, 50 + int(steps * share / pauses)):
            if (score := features.judge(search.residuals, search.shares)) < lowest:
                best, lowest = search.parts.copy(), score
        search.refit()
    search.place(np.arange(len(best)), best)


def _search_in_blocks(search: Annealer, features: Features, steps: float, effort: float, progress: Progress) -> None:
    """Each working set takes up what the others have left. The heaviest units come early, while others can make up."""
    passes = 1 + 3 * (len(search.shares) > WORKING_PARTS)
    size = min(BLOCK, len(search.free) * min(WORKING_PARTS / len(search.shares), 1))
    rounds = math.ceil(min(effort, 1) * 30 + effort * min(passes * len(search.free) / size, MOST_BLOCKS))
    rounds = max(rounds, math.ceil(passes * len(search.shares) / WORKING_PARTS))
    heaviness = search.units.members @ features.leverages
    for done in range(rounds):
        progress(STAGE, done, rounds)
        urgency = heaviness if done < rounds / 2 and done % 4 == 0 and done < 20 else None
        each = max(int(steps / rounds), 40_000) // 4
        search.run(*search.working_set(BLOCK, urgency), np.geomspace(HOT / 3, COLD, 4), each, keep=True)
        if done % max(rounds // 12, 3) == 2 and done > rounds / 4:
            search.refit()


def _mend_categories(search: Annealer, features: Features) -> None:
    """Press on the counts that are still a row or more from their shares, for as long as that helps."""
    term, failures = features.categories, 0
    if term is None:
        return
    tallies, everything = search.units.members @ term.quotas.tallies, np.arange(len(search.parts))
    steps = min(10 * len(search.free) ** 2, 30_000)
    while (excess := term.excess(search.residuals[-1])).any() and failures < 4:
        before, score = search.parts.copy(), features.judge(search.residuals, search.shares)
        term.refit(search.residuals[-1], search.weights)
        urgency = blame(tallies, excess, search.parts)
        search.run(*search.working_set(BLOCK, urgency), np.geomspace(HOT, COLD, 4), steps, keep=True)
        left = term.excess(search.residuals[-1]).sum()
        is_dear = search.units.clustered and features.judge(search.residuals, search.shares) > score + WORTH_A_COUNT
        if left >= excess.sum() or is_dear:
            search.place(everything, before)
        failures += is_dear or left > 0.9 * excess.sum()
