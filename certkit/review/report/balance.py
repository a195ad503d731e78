"""A table's balance, column by column."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from certkit.review.report.subject import Subject

MOST_PARTS = 4


@dataclass(frozen=True)
class ColumnBalance:
    name: str
    means: list[str]
    """Of the whole, and then of each of the first parts."""
    imbalance: float
    """The largest distance of a part's mean from the whole's, in standard deviations."""


def column_balances(subject: Subject) -> list[ColumnBalance]:
    """Every column that is not constant."""
    problem, names = subject.problem.exact(), subject.certificate.coordinates
    heaviest = max(problem.weights) or 1
    weights = np.array([float(weight / heaviest) for weight in problem.weights])
    groups = [weights, *(weights * share for share in subject.shares)]
    balances = []
    for name, denominator, column in zip(names, problem.denominators, problem.real.T.tolist(), strict=False):
        least, spread = min(column), max(column) - min(column)
        values = np.array([(entry - least) / (spread or 1) for entry in column])
        means = [float(values @ group / group.sum()) if group.any() else None for group in groups]
        if means[0] is None or not (deviation := float(np.sqrt(np.average((values - means[0]) ** 2, weights=weights)))):
            continue
        shown = ["none" if mean is None else _shown((least + spread * Decimal(mean)) / denominator) for mean in means]
        imbalance = max(abs(mean - means[0]) for mean in means if mean is not None) / deviation
        balances.append(ColumnBalance(name, shown[: MOST_PARTS + 1], imbalance))
    return balances


def _shown(value: Decimal) -> str:
    return f"{float(value):.4g}" if 1e-300 < abs(value) < 1e300 or not value else f"{value:.4e}"
