"""A term for each way in which groups can differ: means, spreads, distributions, correlations, spectrum, distance."""

from collections.abc import Sequence

import numpy as np

from certkit.core.linalg import Array, leverages
from certkit.grouping.scores import MOST_DIRECTIONS, principal
from certkit.grouping.terms import Linear, Quadratic, Term

# What each term weighs, once a typical row has length 1 in each.
WEIGHTS = {"mean": 12.0, "spread": 20.0, "distribution": 3.0, "correlation": 6.0, "spectrum": 1.5, "distance": 4.0}
PATIENCE = 4.0
ALL_CUTS = 1200
EXACT_DISTANCES, LANDMARKS = 800, 192
MOST_CORRELATED = 32
SAMPLE = 20_000


def mean_term(scores: Array) -> Linear:
    return Linear(np.nan_to_num(scores).__getitem__, WEIGHTS["mean"] / scores.shape[1], PATIENCE, 0.1, emphasis=3)


def spread_term(scores: Array) -> Linear:
    squares = np.nan_to_num(scores**2 - 1)
    squares /= np.maximum(squares.std(axis=0), np.sqrt(2)) ** 0.5
    return Linear(squares.__getitem__, WEIGHTS["spread"] / scores.shape[1] / np.sqrt(2), PATIENCE, 0.1)


def quadratic_term(vectors: Array, name: str) -> Quadratic:
    weight = WEIGHTS[name] / leverages(vectors).mean() ** 2
    return Quadratic(vectors.astype(float, copy=False), weight, PATIENCE)


def correlation_term(scores: Array, sample: Array) -> Term:
    """What each row adds to each correlation, to first order. Of many columns, the covariances stand in for that."""
    n, width = scores.shape
    if width > MOST_CORRELATED:
        return quadratic_term(principal(scores, sample, MOST_DIRECTIONS), "correlation")
    first, second = np.triu_indices(width, 1)
    halves = (scores.T @ scores)[first, second] / np.float32(2 * n)

    def of(rows: Array) -> Array:
        left, right = scores[rows][:, first], scores[rows][:, second]
        result: Array = left * right - halves * (left**2 + right**2)
        return result

    return Linear(of, WEIGHTS["correlation"] / len(first), PATIENCE / 2, 0.1)


def distribution_term(numbers: Sequence[Array], sample: Array, most: int = 600) -> Linear:
    """For each column and each of some quantiles, whether a row lies below it."""
    count = min(max(ALL_CUTS // len(numbers), 3), max(len(sample) // 10, 100), len(sample), most)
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


def distance_term(scores: Array, sample: Array) -> Linear:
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
