"""Whether balanced folds flatter a model, how much steadier their scores are, and what they cost."""

import time

import numpy as np
from sklearn import datasets, model_selection
from sklearn.ensemble import RandomForestRegressor
from sklearn.linear_model import LinearRegression, LogisticRegression, Ridge

from certkit.model_selection import BalancedKFold, train_test_split

SEEDS, ROWS, FRESH = 30, 442, 2000


def sample(kind, seed, n=ROWS, width=10):
    """X and y, and fresh rows of both. The columns of X are correlated."""
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(n + FRESH, width)) + 0.5 * rng.normal(size=(n + FRESH, 1))
    noise, line = rng.normal(size=len(X)), X @ rng.normal(size=width)
    line /= line.std()
    y = {
        "no signal": noise,
        "linear": line + noise,
        "curved": 2 * np.sin(X[:, 0]) + X[:, 1] * X[:, 2] + 0.5 * noise,
        "classes, no signal": (noise > 0.5).astype(int),
        "classes": (line + 0.7 * noise > 0.5).astype(int),
    }[kind]
    return X[:n], y[:n], X[n:], y[n:]


def errors(model, splits, X, y, fresh_X, fresh_y):
    """For each split, the mean squared error on its test rows and on the fresh ones. For classes, Brier's score."""
    found = []
    for train, test in splits:
        rows, fitted = np.r_[X[test], fresh_X], model.fit(X[train], y[train])
        guesses = fitted.predict_proba(rows)[:, 1] if hasattr(fitted, "predict_proba") else fitted.predict(rows)
        squares = (guesses - np.r_[y[test], fresh_y]) ** 2
        found.append([squares[: len(test)].mean(), squares[len(test) :].mean()])
    return np.array(found)


def compared(ours, theirs):
    """From `errors` for each seed. Both splitters saw the same data, so the standard error is of the differences."""
    ours, theirs = np.array(ours), np.array(theirs)
    ratios = [each[..., 0].mean(axis=1) / each[..., 1].mean(axis=1) for each in (ours, theirs)]
    return {
        "certkit": float(ratios[0].mean()),
        "scikit-learn": float(ratios[1].mean()),
        "difference": float((ratios[0] - ratios[1]).mean()),
        "standard error": float((ratios[0] - ratios[1]).std(ddof=1) / len(ours) ** 0.5),
        "spread of scores": float(ours[..., 0].std(axis=1).mean() / theirs[..., 0].std(axis=1).mean()),
    }


def _rows(title, models, cases):
    """Each case is the data, our splits and scikit-learn's. All models share them."""
    for name, model in models.items():
        found = [[errors(model, case[side], *case[0]) for case in cases] for side in (1, 2)]
        yield {"y": title, "model": name, **compared(*found)}


def honest_folds():
    """Cross-validated error over the same models' error on fresh rows; and the spread over that of scikit-learn's."""
    forest = RandomForestRegressor(10, min_samples_leaf=3, max_features=0.5, random_state=0)
    for kind in ("no signal", "linear", "curved", "classes, no signal", "classes"):
        if kind.startswith("classes"):
            rival, models = model_selection.StratifiedKFold, {"logistic": LogisticRegression(C=100)}
        else:
            rival, models = model_selection.KFold, {"linear": LinearRegression()}
        cases = []
        for seed in range(SEEDS):
            data = sample(kind, seed)
            splitters = BalancedKFold(5, random_state=seed), rival(5, shuffle=True, random_state=seed)
            cases.append([data, *(list(each.split(*data[:2])) for each in splitters)])
        yield from _rows(kind, models | {"ridge": Ridge(100), "forest": forest}, cases)


def honest_test_sets():
    """The same for `train_test_split`. One test set is noisier than five folds, so each seed draws eight."""
    for kind in ("no signal", "linear"):
        cases = []
        for seed in range(SEEDS):
            X, y, *_ = data = sample(kind, seed)
            states, rows = range(8 * seed, 8 * seed + 8), np.arange(ROWS)
            ours = [train_test_split(X, y, random_state=state)[2:] for state in states]
            ours = [[np.flatnonzero(np.isin(y, side)) for side in sides] for sides in ours]
            cases.append([data, ours, [model_selection.train_test_split(rows, random_state=s) for s in states]])
        yield from _rows(kind, {"linear": LinearRegression(), "ridge": Ridge(100)}, cases)


def few_units():
    """Where an even y must flatter: few rows, or few groups that each shift y."""
    for title, n, count in (("no signal, 100 rows", 100, None), ("half of y's variance from 20 groups", 400, 20)):
        cases = []
        for seed in range(SEEDS):
            X, y, fresh_X, fresh_y = sample("no signal", seed, n, 5)
            rng, groups, rival = np.random.default_rng([seed, 1]), None, model_selection.KFold(5)
            if count:
                groups, rival = np.arange(n) % count, model_selection.GroupKFold(5)
                y, fresh_y = y + rng.normal(size=count)[groups], fresh_y + rng.normal(size=FRESH)
            splits = (list(each.split(X, y, groups)) for each in (BalancedKFold(5, random_state=seed), rival))
            cases.append([(X, y, fresh_X, fresh_y), *splits])
        yield from _rows(title, {"ridge": Ridge(100)}, cases)


def uneven_groups(seed, mixed=False):
    """20 groups of uneven size, of which 6 are positive: in every row or, if `mixed`, in about a third of them."""
    rng = np.random.default_rng(seed)
    groups = np.repeat(np.arange(20), rng.lognormal(2.5, 0.8, 20).astype(int) + 2)
    is_first = np.diff(groups, prepend=-1) > 0
    y = (groups < 6) & (is_first | (rng.random(len(groups)) < (0.3 if mixed else 1)))
    return rng.normal(size=(len(y), 4)), y.astype(int), groups


def grouped_classes():
    """Of 30 sets in 5 folds, those with a fold that has no positive; and the folds' mean coefficients of variation."""
    for mixed in (False, True):
        for name, make in (("certkit", BalancedKFold), ("StratifiedGroupKFold", model_selection.StratifiedGroupKFold)):
            counts = []
            for seed in range(SEEDS):
                X, y, groups = uneven_groups(seed, mixed)
                splitter = make(5, random_state=seed) if make is BalancedKFold else make(5)
                counts.append([[y[test].sum(), len(test)] for _, test in splitter.split(X, y, groups)])
            counts = np.array(counts)
            positives, sizes = (counts.std(axis=1) / counts.mean(axis=1)).mean(axis=0).tolist()
            lacking = int((counts[..., 0].min(axis=1) == 0).sum())
            kind = "mixed" if mixed else "pure"
            yield {"groups": kind, "splitter": name, "lacking": lacking, "positives": positives, "sizes": sizes}


def fold_times():
    """CPU seconds for one call of `split`, once compiled; and the worst mean gap over that of random folds."""
    diabetes = datasets.load_diabetes(return_X_y=True)
    list(BalancedKFold(5).split(*diabetes))
    for (X, y), count in ((diabetes, 5), (diabetes, 10), (sample("linear", 0, 20_000, 20)[:2], 5)):
        began = time.process_time()
        ours = [list(BalancedKFold(count, random_state=seed).split(X, y)) for seed in range(3)]
        seconds = (time.process_time() - began) / 3
        theirs = [model_selection.KFold(count, shuffle=True, random_state=seed).split(X) for seed in range(3)]
        scores = np.c_[X, y] / np.c_[X, y].std(axis=0)
        gaps = [np.ptp([scores[test].mean(axis=0) for _, test in each], axis=0).max() for each in (*ours, *theirs)]
        yield {"rows": f"{len(y):,}", "folds": count, "CPU seconds": seconds, "mean gap": sum(gaps[:3]) / sum(gaps[3:])}
