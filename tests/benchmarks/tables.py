"""How alike the groups of `assign` are, beside the best that anticlust 0.8.14 reached on each measure; and its cost."""

import time
from fractions import Fraction
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist
from sklearn import datasets

from certkit.core.constraints import Constraints
from certkit.grouping.engine import assign_rows
from certkit.readers import Column

MEASURES = ("mean", "spread", "correlation", "ks", "energy", "spectral")
ANTICLUST = {
    ("diabetes", 2): (0.0091, 0.0027, 0.0189, 0.0679, 0.0088, 0.1264),
    ("diabetes", 4): (0.0182, 0.0134, 0.0485, 0.1056, 0.0205, 0.4212),
    ("wine", 2): (0.021, 0.0147, 0.0825, 0.1124, 0.0299, 0.2916),
    ("wine", 4): (0.0575, 0.0437, 0.2094, 0.1869, 0.0708, 1.0332),
    ("iris", 2): (0.0023, 0.0016, 0.0092, 0.0533, 0.007, 0.1071),
    ("iris", 4): (0.0096, 0.008, 0.0354, 0.1081, 0.0221, 0.4598),
}


def columns_of(table):
    return [
        Column(name, cells.to_numpy(float))
        if cells.dtype.kind in "fiu"
        else Column(name, pd.factorize(cells)[0], tuple(cells.dropna().unique()))
        for name, cells in table.items()
    ]


def public(name):
    if name == "diabetes":
        return datasets.load_diabetes(scaled=False, as_frame=True).data
    bunch = getattr(datasets, f"load_{name}")(as_frame=True)
    return bunch.data.assign(species=bunch.target_names[bunch.target]) if name == "iris" else bunch.data


def made_up(name, n, seed=0):
    """Four correlated columns of the kind `name`; or for "wide" sixty, and for "mixed" one of each kind and more."""
    rng = np.random.default_rng(seed)
    normal = rng.normal(size=(n, 60 if name == "wide" else 4)) + 0.7 * rng.normal(size=(n, 1))
    kinds = {"wide": normal, "long-tailed": np.exp(1.2 * normal), "zero-heavy": np.expm1(normal - 0.7).clip(0)}
    if name in kinds:
        return pd.DataFrame(kinds[name]).add_prefix("x")
    table = pd.DataFrame({kind: values[:, j] for j, (kind, values) in enumerate(kinds.items())})
    labels = {f"of {size}": rng.choice(list("abcde")[:size], n, p=rng.dirichlet([2] * size)) for size in (2, 3, 5)}
    return table.assign(visits=rng.poisson(np.exp(1 + normal[:, 3] / 2)), **labels)


def ks_distance(first, second):
    grid = np.r_[first, second]
    below = [np.searchsorted(np.sort(side), grid, side="right") / len(side) for side in (first, second)]
    return np.abs(below[0] - below[1]).max()


def measure(table, parts):
    """The worst over the columns and the pairs of groups. Shares are taken to be equal."""
    coded = pd.get_dummies(table, drop_first=True).astype(float)
    scores = (coded - coded.mean()) / coded.std()
    numbers, groups = scores[table.select_dtypes("number").columns], np.unique(parts)
    samples = [numbers[parts == group].to_numpy() for group in groups]
    spreads, member = numbers.groupby(parts).std(), np.equal.outer(groups, parts)
    averaging = member / member.sum(axis=1, keepdims=True)
    apart = averaging @ cdist(scores, scores) @ averaging.T
    basis = np.linalg.svd(scores.assign(intercept=1.0), full_matrices=False)[0]
    return {
        "mean": np.ptp(numbers.groupby(parts).mean().to_numpy(), axis=0).max(),
        "spread": (spreads.max() / spreads.min()).max() - 1,
        "correlation": np.ptp([np.corrcoef(sample.T) for sample in samples], axis=0).max(),
        "ks": max(max(map(ks_distance, a.T, b.T)) for a, b in combinations(samples, 2)),
        "energy": (2 * apart - apart.diagonal() - apart.diagonal()[:, None]).max(),
        "spectral": max(
            np.abs(np.linalg.eigvalsh(basis.T * (len(groups) * rows - 1) @ basis)).max() for rows in member
        ),
    }


def tables():
    """Each figure is a ratio to anticlust's. The score is their geometric mean, with each counted as 1/2 at least."""
    for (name, count), rivals in ANTICLUST.items():
        table = public(name)
        found = measure(table, assign_rows(columns_of(table), count, Constraints()))
        ratios = {key: float(found[key] / rival) for key, rival in zip(MEASURES, rivals, strict=True)}
        score = float(np.exp(np.log(np.maximum(list(ratios.values()), 0.5)).mean()))
        yield {"table": name, "parts": count, **ratios, "score": score}


def awkward_tables():
    """Each figure is a ratio to the median of 21 random splits."""
    rng = np.random.default_rng(0)
    for name in ("long-tailed", "zero-heavy", "wide", "mixed"):
        for count in (2, 5):
            table = made_up(name, 300)
            parts = assign_rows(columns_of(table), count, Constraints())
            found, usual = measure(table, parts), [measure(table, rng.permutation(parts)) for _ in range(21)]
            ratios = {key: float(found[key] / np.median([each[key] for each in usual])) for key in MEASURES}
            yield {"table": name, "parts": count, **ratios}


def table_sizes():
    """The search alone, for 80 and 20 in a hundred rows of 20 columns."""
    wanted = Constraints(shares=(Fraction(4, 5), Fraction(1, 5)))
    assign_rows(columns_of(made_up("mixed", 20)), 2, wanted)
    for n in (500, 10_000, 100_000):
        columns, began = columns_of(made_up("wide", n).iloc[:, :20]), time.process_time()
        parts = assign_rows(columns, 2, wanted)
        seconds = time.process_time() - began
        worst = max(ks_distance(column.values[parts == 0], column.values[parts == 1]) for column in columns)
        yield {"rows": f"{n:,}", "CPU seconds": seconds, "largest KS distance": float(worst)}
