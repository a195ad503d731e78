"""A table's columns as arrays: standardised numbers, codes of categories, and their principal directions."""

from collections.abc import Sequence

import numpy as np

from certkit.core.linalg import Array, leverages
from certkit.readers import Column

# A column of numbers with no more distinct values than this is counted as categories are, too.
FEW_VALUES = 8
MOST_INDICATORS, MOST_DIRECTIONS = 64, 128


def numbers_of(columns: Sequence[Column]) -> list[Array]:
    return [column.values for column in columns if column.levels is None and _varies(column.values)]


def codes_of(columns: Sequence[Column], numbers: bool = True) -> list[Array]:
    return [code for column in columns for code in _categories(column, numbers)]


def scores_of(numbers: Sequence[Array], n: int) -> Array:
    """Standardised columns, with NaN where a cell is missing."""
    scores = np.empty((n, len(numbers)), np.float32)
    for j, values in enumerate(numbers):
        scores[:, j] = _standardised(values)
    return scores


def _varies(values: Array) -> bool:
    return bool(np.fmax.reduce(values) > np.fmin.reduce(values))


def _standardised(values: Array) -> Array:
    """Scaled first, so that no square overflows or vanishes."""
    values = np.ldexp(values, -np.frexp(np.nanmax(np.abs(values)))[1])
    values = values - np.nanmean(values)
    result: Array = values / np.nanstd(values)
    return result


def _categories(column: Column, numbers: bool) -> list[Array]:
    """The codes from 0 that are to be counted in this column, if any. To be missing is a category."""
    values = column.values
    if column.levels is None and not (numbers and _has_few_values(values)):
        values = np.isnan(values)
        if not values.any():
            return []
    codes = np.unique(values, return_inverse=True)[1]
    return [codes] if codes.any() else []


def _has_few_values(values: Array) -> bool:
    return all(len(np.unique(some)) <= min(FEW_VALUES, len(values) // 2) for some in (values[:200], values))


def flags_of(codes: Sequence[Array], n: int) -> Array:
    """Standardised indicators of the commonest categories, but for the first of each column."""
    counts = [np.bincount(code) for code in codes]
    levels = [(-count, j, level) for j, each in enumerate(counts) for level, count in enumerate(each.tolist()) if level]
    flags = np.empty((n, min(len(levels), MOST_INDICATORS)), np.float32)
    for place, (_, j, level) in enumerate(sorted(levels)[:MOST_INDICATORS]):
        flags[:, place] = _standardised((codes[j] == level).astype(float))
    return flags


def principal(scores: Array, sample: Array, most: int) -> Array:
    """The scores, or their leading principal components if they are more than `most`."""
    if scores.shape[1] <= most:
        return scores
    directions = np.linalg.svd(scores[sample[:1000]], full_matrices=False)[2]
    result: Array = scores @ directions[:most].T
    return result


def leading(scores: Array, sample: Array) -> list[Array]:
    some = scores[sample[:500]]
    direction = some[leverages(some).argmax()]
    for _ in range(8):
        direction = (some @ direction) @ some
        direction /= np.abs(direction).max() or 1
    return [scores @ direction]


def whitened(scores: Array) -> Array:
    """An orthonormal basis of the columns and the intercept."""
    rows = np.c_[np.ones(len(scores)), scores]
    values, directions = np.linalg.eigh(rows.T @ rows)
    kept = values > 1e-11 * values[-1]
    result: Array = rows @ (directions[:, kept] / np.sqrt(values[kept]))
    return result
