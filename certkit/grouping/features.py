"""A table's columns as terms: means, spreads, distributions, correlations, the spectrum, distances and categories."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy import sparse

from certkit.core.linalg import Array, leverages
from certkit.grouping.terms import Counts, Linear, Quadratic, Term
from certkit.grouping.units import Quotas, indicators
from certkit.readers import Column

# What each term weighs, once a typical row has length 1 in each.
WEIGHTS = {"mean": 12.0, "spread": 20.0, "distribution": 3.0, "correlation": 6.0, "spectrum": 1.5, "distance": 4.0}
CATEGORY = 4.0
PATIENCE = 4.0
# A column of numbers with no more distinct values than this is counted as categories are, too.
FEW_VALUES = 8
ALL_CUTS = 1200
MOST_INDICATORS, MOST_DIRECTIONS = 64, 128
EXACT_DISTANCES, LANDMARKS = 800, 192
MOST_CORRELATED = 32
SAMPLE = 20_000


@dataclass(frozen=True, eq=False)
class Features:
    terms: list[Term]
    categories: Counts | None
    """The last of the terms, if there are categories."""
    leverages: Array
    order: Array
    """The rows, sorted so that like rows are near each other."""

    def judge(self, residuals: Sequence[Array], shares: Array) -> float:
        """The sum of the terms' scores. Lower is better, and the weights of the search play no part."""
        return sum(term.score(each, shares) for term, each in zip(self.terms, residuals, strict=True))


def table_features(columns: Sequence[Column], shares: tuple[Fraction, ...], rng: np.random.Generator) -> Features:
    n = len(columns[0].values)
    numbers = [column.values for column in columns if column.levels is None and _varies(column.values)]
    codes = sorted((code for column in columns for code in _categories(column)), key=lambda code: -code.max())
    scores = np.empty((n, len(numbers)), np.float32)
    for j, values in enumerate(numbers):
        scores[:, j] = _standardised(values)
    plain, sample = np.nan_to_num(scores), rng.permutation(n)[:SAMPLE]
    flags = _flags([code for column in columns for code in _categories(column, numbers=False)], n)
    everything = _principal(np.hstack([plain, flags]), sample)
    white = _whitened(everything)
    terms: list[Term] = [_quadratic(white, "spectrum")]
    if everything.size:
        terms.append(_distance_term(everything, sample))
    if numbers:
        squares = np.nan_to_num(scores**2 - 1)
        squares /= np.maximum(squares.std(axis=0), np.sqrt(2)) ** 0.5
        terms += [
            Linear(plain.__getitem__, WEIGHTS["mean"] / len(numbers), PATIENCE, 0.1),
            Linear(squares.__getitem__, WEIGHTS["spread"] / len(numbers) / np.sqrt(2), PATIENCE, 0.1),
            _distribution_term(numbers, sample),
        ]
    if len(numbers) > 1:
        terms.append(_correlation_term(plain, sample))
    categories = None
    if codes:
        tallies = sparse.hstack([indicators(code, code.max() + 1) for code in codes], format="csr")
        weight = np.full(tallies.shape[1], CATEGORY / np.sqrt(len(codes)))
        terms.append(categories := Counts(Quotas.fair(tallies, shares), weight, 8 * CATEGORY))
    order = np.lexsort([rng.random(n), *(_leading(plain, sample) if numbers else ()), *codes[:3][::-1]])
    return Features(terms, categories, leverages(white), order)


def _varies(values: Array) -> bool:
    return bool(np.fmax.reduce(values) > np.fmin.reduce(values))


def _standardised(values: Array) -> Array:
    """Scaled first, so that no square overflows or vanishes."""
    values = np.ldexp(values, -np.frexp(np.nanmax(np.abs(values)))[1])
    values = values - np.nanmean(values)
    result: Array = values / np.nanstd(values)
    return result


def _categories(column: Column, numbers: bool = True) -> list[Array]:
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


def _flags(codes: Sequence[Array], n: int) -> Array:
    """Standardised indicators of the commonest categories, but for the first of each column."""
    counts = [np.bincount(code) for code in codes]
    levels = [(-count, j, level) for j, each in enumerate(counts) for level, count in enumerate(each.tolist()) if level]
    flags = np.empty((n, min(len(levels), MOST_INDICATORS)), np.float32)
    for place, (_, j, level) in enumerate(sorted(levels)[:MOST_INDICATORS]):
        flags[:, place] = _standardised((codes[j] == level).astype(float))
    return flags


def _principal(scores: Array, sample: Array) -> Array:
    """The scores, or their leading principal components if they are many."""
    if scores.shape[1] <= MOST_DIRECTIONS:
        return scores
    directions = np.linalg.svd(scores[sample[:1000]], full_matrices=False)[2]
    result: Array = scores @ directions[:MOST_DIRECTIONS].T
    return result


def _leading(scores: Array, sample: Array) -> list[Array]:
    some = scores[sample[:500]]
    direction = some[leverages(some).argmax()]
    for _ in range(8):
        direction = (some @ direction) @ some
        direction /= np.abs(direction).max() or 1
    return [scores @ direction]


def _whitened(scores: Array) -> Array:
    """An orthonormal basis of the columns and the intercept."""
    rows = np.c_[np.ones(len(scores)), scores]
    values, directions = np.linalg.eigh(rows.T @ rows)
    kept = values > 1e-11 * values[-1]
    result: Array = rows @ (directions[:, kept] / np.sqrt(values[kept]))
    return result


def _quadratic(vectors: Array, name: str) -> Quadratic:
    weight = WEIGHTS[name] / leverages(vectors).mean() ** 2
    return Quadratic(vectors.astype(float, copy=False), weight, PATIENCE)


def _correlation_term(scores: Array, sample: Array) -> Term:
    """What each row adds to each correlation, to first order. Of many columns, the covariances stand in for that."""
    n, width = scores.shape
    if width > MOST_CORRELATED:
        return _quadratic(_principal(scores, sample), "correlation")
    first, second = np.triu_indices(width, 1)
    halves = (scores.T @ scores)[first, second] / np.float32(2 * n)

    def of(rows: Array) -> Array:
        left, right = scores[rows][:, first], scores[rows][:, second]
        result: Array = left * right - halves * (left**2 + right**2)
        return result

    return Linear(of, WEIGHTS["correlation"] / len(first), PATIENCE / 2, 0.1)


def _distribution_term(numbers: Sequence[Array], sample: Array) -> Linear:
    """For each column and each of some quantiles, whether a row lies below it."""
    count = min(max(ALL_CUTS // len(numbers), 3), max(len(sample) // 10, 100), len(sample), 600)
    ranks = np.empty((len(numbers[0]), len(numbers)), np.int16)
    below = np.empty((len(numbers), count), np.float32)
    for j, values in enumerate(numbers):
        missing = np.isnan(values)
        ordered = np.sort(values[~missing])
        cuts = ordered[((np.arange(count) + 0.5) * len(ordered) / count).astype(int)]
        ranks[:, j] = np.where(missing, -1, np.searchsorted(cuts, values))
        below[j] = np.searchsorted(ordered, cuts, side="right") / len(ordered)
    # One row for each column and rank, and a last one of zeros for a missing cell.
    steps = (np.arange(count + 1)[:, None] <= np.arange(count)) - below[:, None, :]
    table, which = np.pad(steps, ((0, 0), (0, 1), (0, 0))), np.arange(len(numbers))

    def of(rows: Array) -> Array:
        result: Array = table[which, ranks[rows]].reshape(len(rows), below.size)
        return result

    # In a long table the means are far closer than anyone needs, and can give way.
    emphasis = min(max(len(ranks) / 500, 1), 8)
    return Linear(of, WEIGHTS["distribution"] * emphasis * 6 / below.size, floor=0.1)


def _distance_term(scores: Array, sample: Array) -> Linear:
    """Features whose sums differ by the energy distance, as it shows at some landmark rows (Nystrom's method)."""
    landmarks = scores[sample if len(scores) <= EXACT_DISTANCES else sample[:LANDMARKS]].astype(float)

    def nearness(points: Array) -> Array:
        squares = leverages(points)[:, None] + leverages(landmarks) - 2 * points @ landmarks.T
        result: Array = -np.sqrt(np.maximum(squares, 0))
        return result

    inner = nearness(landmarks)
    centre = inner.mean(axis=0)
    values, directions = np.linalg.eigh(inner - centre - centre[:, None] + centre.mean())
    kept = values > max(1e-6 * values[-1], 1e-9)
    basis = directions[:, kept] / np.sqrt(values[kept])

    def of(rows: Array) -> Array:
        result: Array = (nearness(scores[rows].astype(float)) - centre) @ basis
        return result.astype(np.float32)

    held = of(np.arange(len(scores))).__getitem__ if len(scores) <= SAMPLE else of
    return Linear(held, WEIGHTS["distance"] / np.sqrt(2 * leverages(scores).mean()), euclidean=True)
