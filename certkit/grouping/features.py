"""The terms that a search balances: all of them for a table's groups, and only a few for folds."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy import sparse

from certkit.core.linalg import Array, leverages
from certkit.grouping.measures import (
    SAMPLE,
    correlation_term,
    distance_term,
    distribution_term,
    mean_term,
    quadratic_term,
    spread_term,
)
from certkit.grouping.scores import (
    MOST_DIRECTIONS,
    codes_of,
    flags_of,
    leading,
    numbers_of,
    principal,
    scores_of,
    whitened,
)
from certkit.grouping.terms import Counts, Term
from certkit.grouping.units import Quotas, indicators
from certkit.readers import Column

CATEGORY = 4.0
# Folds balance a mean for so many rows at most, and other features while there are so many rows for each.
ROWS_A_MEAN, ROWS_A_FEATURE, LEAST_MEANS = 10, 20, 4
_DECILES = 10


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


def table_features(
    columns: Sequence[Column], shares: tuple[Fraction, ...], rng: np.random.Generator, outcomes: Sequence[Column] = ()
) -> Features:
    """Each of the `outcomes` is balanced on its own: no feature relates it to another column."""
    n = len([*columns, *outcomes][0].values)
    numbers, codes = numbers_of(columns), codes_of(columns)
    scores = scores_of(numbers, n)
    plain, sample = np.nan_to_num(scores), rng.permutation(n)[:SAMPLE]
    everything = principal(np.hstack([plain, flags_of(codes_of(columns, numbers=False), n)]), sample, MOST_DIRECTIONS)
    white = whitened(everything)
    terms: list[Term] = [quadratic_term(white, "spectrum")]
    if everything.size:
        terms.append(distance_term(everything, sample))
    if numbers:
        terms += [mean_term(scores), spread_term(scores), distribution_term(numbers, sample)]
    if len(numbers) > 1:
        terms.append(correlation_term(plain, sample))
    terms += _outcome_terms(outcomes, sample, _DECILES)
    codes = sorted(codes, key=lambda code: -code.max())
    order = np.lexsort([rng.random(n), *(leading(plain, sample) if numbers else ()), *codes[:3][::-1]])
    return _with_categories(terms, codes + codes_of(outcomes), shares, leverages(white), order)


def fold_features(
    columns: Sequence[Column], shares: tuple[Fraction, ...], rng: np.random.Generator, outcomes: Sequence[Column]
) -> Features:
    """Features of one column each, and few of them, so that a test set is no easier than fresh rows.

    To balance F features parts like rows, which gives a test row about F/n more neighbours among the training rows.
    """
    n = len([*columns, *outcomes][0].values)
    numbers, codes = numbers_of(columns), codes_of(columns, numbers=False)
    scores, sample = scores_of(numbers, n), rng.permutation(n)[:SAMPLE]
    width, most = len(numbers) + sum(code.max() for code in codes), max(n // ROWS_A_MEAN, LEAST_MEANS)
    plain, terms = np.nan_to_num(scores), _outcome_terms(outcomes, sample, 0)
    if width > most:
        plain, codes = principal(np.hstack([plain, flags_of(codes, n)]), sample, min(most, MOST_DIRECTIONS)), []
        terms.append(mean_term(plain / np.sqrt(np.mean(plain**2))))
    elif numbers:
        spare = (n // ROWS_A_FEATURE - width) // len(numbers)
        terms.append(mean_term(scores))
        if spare > 0:
            terms.append(spread_term(scores))
        if spare > 3:
            terms.append(distribution_term(numbers, sample, min(spare - 1, _DECILES)))
    heaviness = leverages(np.hstack([plain, np.nan_to_num(scores_of(numbers_of(outcomes), n))]))
    codes += codes_of(outcomes)
    order = np.lexsort([rng.random(n), *codes[-3:]])
    return _with_categories(terms, codes, shares, heaviness, order)


def _with_categories(
    terms: list[Term], codes: Sequence[Array], shares: tuple[Fraction, ...], heaviness: Array, order: Array
) -> Features:
    if not codes:
        return Features(terms, None, heaviness, order)
    tallies = sparse.hstack([indicators(code, code.max() + 1) for code in codes], format="csr")
    weight = np.full(tallies.shape[1], CATEGORY / np.sqrt(len(codes)))
    categories = Counts(Quotas.fair(tallies, shares), weight, 8 * CATEGORY)
    return Features([*terms, categories], categories, heaviness, order)


def _outcome_terms(outcomes: Sequence[Column], sample: Array, cuts: int) -> list[Term]:
    if not (numbers := numbers_of(outcomes)):
        return []
    scores = scores_of(numbers, len(numbers[0]))
    terms: list[Term] = [mean_term(scores), spread_term(scores)]
    return [*terms, distribution_term(numbers, sample, cuts)] if cuts else terms
