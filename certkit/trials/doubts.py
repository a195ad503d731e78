"""What one should know of a design before drawing from it."""

from collections.abc import Iterator, Sequence

import numpy as np

from certkit.core.linalg import Array
from certkit.grouping.units import Units
from certkit.readers import Dataset
from certkit.readers.wording import listed, quoted
from certkit.trials.inference import chances_of, compare
from certkit.trials.space import Space

SIGNIFICANT = 0.05
RARELY = 0.2
"""What happens less than this many times as often as in independent draws almost never happens."""
_LONG_LIST, _TRIED = 10_000, 5


def unit_names(dataset: Dataset, units: Units) -> Array:
    """Each unit by its cell in the column that binds the rows, if only one does; or else by its first row."""
    columns, names = list(dataset.role_cells.get("together", {}).values()), []
    for row, size in zip(np.unique(units.owner, return_index=True)[1].tolist(), units.sizes, strict=True):
        cell = columns[0][row] if len(columns) == 1 else None
        names.append(quoted(cell) if cell else "the cluster of " * int(size > 1) + dataset.row_names[row])
    return np.array(names, object)


def least_p_value(whole: Array) -> float:
    """The two-sided p-value that an effect far larger than any noise would get, in most draws from this list."""
    count = int(whole.max()) + 1
    owners, found = np.flatnonzero(chances_of(whole, count).all(axis=0)), []
    picks = np.unique(np.linspace(0, len(whole) - 1, 1 if len(whole) > _LONG_LIST else _TRIED).astype(int))
    for pick in picks.tolist() if len(owners) else ():
        arms = whole[pick, owners]
        [test], _ = compare(whole, pick, owners, (arms == 1).astype(float), [(0, 1)])
        found.append(test.p_value("two-sided") if {0, 1} <= set(arms.tolist()) else 1.0)
    return float(np.sort(found)[len(found) // 2]) if found else 1.0


def of_design(space: Space, found: Array, names: Sequence[str]) -> Iterator[str]:
    """`found` is the list before rotation, and `names` has one for each free unit."""
    chances = chances_of(space.whole(found), space.count)
    if barred := [names[unit] for unit in np.flatnonzero(~chances.all(axis=0)).tolist()]:
        yield (
            f"No allocation puts {listed(barred, 3)} in each of the arms, so the analysis "
            f"will have to leave {'them' if len(barred) > 1 else 'it'} out."
        )
    usual = chances.mean(axis=1, keepdims=True)
    is_rare = chances.all(axis=0) & (chances < 2 * RARELY * usual).any(axis=0)
    if rare := [names[unit] for unit in np.flatnonzero(is_rare).tolist()]:
        yield (
            f"Some arm is seldom given to {listed(rare, 3)}. The estimate makes up for it by "
            "weights, at a cost in precision. A larger --trade, or more --slack, evens the chances."
        )
    if len(found) * SIGNIFICANT <= 1:  # The verdict says that the list is too short, which explains any pair.
        return
    inside = [(found == arm).astype(np.float32) for arm in range(space.count)]
    together, chance = sum(each.T @ each for each in inside) / len(found), chances.T @ chances
    alone = (space.tallies[:, space.high.max(axis=0) <= 1] > 0).astype(np.float32)  # As in matched pairs.
    for word, tied in (
        ("in the same arm", 1 - together < RARELY * (1 - chance)),
        ("in different arms", (together < RARELY * chance) & (alone @ alone.T == 0)),
    ):
        if len(pairs := np.argwhere(np.triu(tied, 1))):
            shown = "; ".join(f"{names[one]} and {names[other]}" for one, other in pairs[:4])
            more = f"; and {len(pairs) - 4:,} more pairs" * (len(pairs) > 4)
            yield (
                f"These are almost always {word}: {shown}{more}. The p-value stays exact, but each pair is in effect "
                "randomised as one. A larger --trade, or looser constraints, would free them."
            )
