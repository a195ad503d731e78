"""A table's columns as numbers whose means a design balances, and that an analysis can adjust for."""

import numpy as np

from certkit.core.linalg import Array
from certkit.readers import Dataset

MOST_LEVELS = 100
# The weight of the columns' own gaps, beside that of the gaps in all their combinations. Clusters differ far more in
# some columns than in others, and those need the care.
PLAIN, PLAIN_IN_CLUSTERS = 0.1, 2.0


def covariates(dataset: Dataset, owners: Array) -> Array:
    """Centred: each number in standard deviations, with 0 if it is missing, and flags of the commonest categories.

    `owners` has each row's unit. A category within one cluster, such as a village's street, gets no flag: no allocation
    can balance it, and to adjust for it would take that cluster out of the comparison.
    """
    blocks, clustered = [np.zeros((len(owners), 0))], len(np.unique(owners)) < len(owners)
    for column in (*dataset.variables, *dataset.outcomes):
        codes = column.values
        if column.levels is None:
            codes = np.isnan(column.values)
            present = column.values[~codes]
            if len(present) and present.min() < present.max():
                values = np.ldexp(column.values, -np.frexp(np.abs(present).max())[1])  # No square overflows then.
                blocks.append(np.nan_to_num((values - np.nanmean(values)) / np.nanstd(values))[:, None])
        levels, counts = np.unique(codes, return_counts=True)
        if len(levels) > 1:
            if clustered:
                is_shared = np.unique(np.unique(np.c_[codes, owners], axis=0)[:, 0], return_counts=True)[1] > 1
                levels, counts = levels[is_shared], counts[is_shared]
            flags = codes[:, None] == levels[np.argsort(-counts, kind="stable")[:MOST_LEVELS]]
            blocks.append((flags - flags.mean(axis=0)) * np.sqrt(2))
    return np.hstack(blocks)


def directions(totals: Array, free: int, clustered: bool) -> Array:
    """Orthogonal columns, no longer than about 1, whose sums over an arm are to be small. `totals` has a row a unit.

    All combinations of the covariates count alike, unless they are too many for the `free` units to balance. The
    weakest then give way.
    """
    vectors, lengths, _ = np.linalg.svd(totals, full_matrices=False)
    squares = lengths[lengths > 1e-7 * lengths.max(initial=0)] ** 2
    ridge = squares[min(most, len(squares) - 1)] if len(squares) > (most := max(free // 4, 1)) else 0.0
    plain = PLAIN_IN_CLUSTERS if clustered else PLAIN
    weights = squares / (squares + ridge) + plain * squares / squares.max(initial=0)
    result: Array = vectors[:, : len(squares)] * np.sqrt(weights / (1 + plain))
    return result
