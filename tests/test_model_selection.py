import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import sklearn
from scipy import sparse
from sklearn import model_selection
from sklearn.linear_model import LinearRegression, Ridge

from certkit import model_selection as balanced
from certkit.model_selection import BalancedKFold, train_test_split
from tests.benchmarks.folds import uneven_groups

RNG = np.random.default_rng(0)
X = RNG.normal(size=(60, 3))
Y = np.exp(X[:, 0] + RNG.normal(size=60))
GROUPS = np.arange(60) // 4 - 1


def folds(*data, seed=0, count=3):
    return [test for _, test in BalancedKFold(count, random_state=seed).split(*data)]


def test_folds_partition_the_rows_and_look_alike():
    splits = list(BalancedKFold(3, random_state=0).split(X, Y))
    assert sorted(np.concatenate([test for _, test in splits])) == list(range(60))
    assert all(sorted([*train, *test]) == list(range(60)) and len(test) == 20 for train, test in splits)
    assert np.ptp([X[test].mean(axis=0) for _, test in splits], axis=0).max() < 0.15
    assert np.ptp([(Y[test] > np.median(Y)).sum() for _, test in splits]) <= 2


def test_classes_are_stratified_and_groups_stay_together():
    classes = np.array(["rare"] * 3 + ["usual"] * 57)
    assert [(classes[test] == "rare").sum() for test in folds(X, classes)] == [1, 1, 1]
    assert [len(set(GROUPS[test])) for test in folds(X, Y, GROUPS)] == [5, 5, 5]


@pytest.mark.parametrize("splitter", ["folds", "test set", "test set of one table"])
def test_nothing_is_learned_from_noise(splitter):
    """Splits that balance the products of X and y give a positive R2 here: the test rows repeat the training noise."""
    scores = []
    for seed in range(6):
        table = np.random.default_rng(seed).normal(size=(150, 9))
        x, y = table[:, 1:], table[:, 0]
        if splitter == "folds":
            scores += [
                *model_selection.cross_val_score(LinearRegression(), x, y, cv=BalancedKFold(3, random_state=seed))
            ]
            continue
        train, test = train_test_split(*([x, y] if splitter == "test set" else [table]), random_state=seed)[:2]
        train, test = (np.isin(x[:, -1], side[:, -1]) for side in (train, test))
        scores.append(LinearRegression().fit(x[train], y[train]).score(x[test], y[test]))
    assert np.mean(scores) < -0.03


def test_like_rows_share_a_fold_nearly_as_often_as_by_chance():
    """To part them would give each test row a twin to learn from."""
    rng = np.random.default_rng(0)
    rows = np.repeat(rng.normal(size=(100, 100)), 4, axis=0) + 0.1 * rng.normal(size=(400, 100))
    counts = np.array([np.bincount(test // 4, minlength=100) for test in folds(rows, count=2)])
    assert (counts * (counts - 1)).sum() / 1200 > 0.42


@pytest.mark.parametrize("seeds", [range(2), pytest.param(range(2, 30), marks=pytest.mark.slow)])
@pytest.mark.parametrize("mixed", [False, True])
def test_with_groups_classes_come_before_sizes(seeds, mixed):
    for seed in seeds:
        x, y, groups = uneven_groups(seed, mixed)
        tests = folds(x, y, groups, seed=seed, count=5)
        assert all(y[test].any() and not y[test].all() for test in tests)
        assert sum(len(set(groups[test])) for test in tests) == 20
        assert all(side.any() for side in train_test_split(x, y, groups=groups, test_size=0.1, random_state=seed)[2:])


def test_the_groups_of_a_scarce_class_go_to_different_folds():
    classes = np.where(np.isin(GROUPS, [3, 7]), "scarce", "usual")
    assert sorted((classes[test] == "scarce").sum() for test in folds(X, classes, GROUPS)) == [0, 4, 4]


def test_scarce_classes_do_not_empty_the_test_set():
    groups = np.arange(200) // 5
    assert 30 <= len(train_test_split(groups, groups // 2, groups=groups, test_size=0.2, random_state=0)[1]) <= 50


@pytest.mark.parametrize("kind", [np.array, list, pd.Series, lambda y: (1000 * y).astype(int)])
def test_a_continuous_stratify_is_balanced(kind):
    values = np.random.default_rng(1).lognormal(size=200)
    test = train_test_split(np.zeros((200, 1)), np.zeros(200), np.arange(200), stratify=kind(values), random_state=0)[5]
    assert np.abs(np.bincount(values.argsort().argsort()[test] // 20) - 5).max() <= 1
    assert abs(values[test].mean() / values.mean() - 1) < 0.05


def test_a_stratify_that_divides_nothing_is_not_ignored_in_silence():
    with pytest.warns(UserWarning, match="divides nothing"):
        train_test_split(X, stratify=[f"id{i}" for i in range(60)])


def test_tuples_to_stratify_are_combinations():
    pairs = [("ab"[i % 2], "ab"[i % 3 > 0]) for i in range(60)]
    test = train_test_split(pairs, test_size=0.3, stratify=pairs, random_state=0)[1]
    assert sorted(map(test.count, set(pairs))) == [3, 3, 6, 6]


@pytest.mark.parametrize(
    "kind",
    [
        lambda has: [[f"t{j}" for j in np.flatnonzero(row)] for row in has],
        lambda has: pd.Series([set(np.flatnonzero(row)) for row in has]),
        lambda has: has.astype(int).tolist(),
        sparse.csr_array,
    ],
)
def test_labels_are_balanced_one_by_one(kind):
    has = np.random.default_rng(2).random((60, 6)) < [0.05, 0.1, 0.1, 0.2, 0.4, 0.6]
    assert np.ptp([has[test].sum(axis=0) for test in folds(X, kind(has))], axis=0).max() <= 1


def test_groups_are_routed_as_requested():
    direct = model_selection.cross_val_score(Ridge(), X, Y, cv=BalancedKFold(3, random_state=1), groups=GROUPS)
    with sklearn.config_context(enable_metadata_routing=True):
        cv = BalancedKFold(3, random_state=1).set_split_request(groups="homes").set_split_request()
        found = model_selection.cross_validate(Ridge(), X, Y, cv=cv, params={"homes": GROUPS})
        search = sklearn.clone(model_selection.GridSearchCV(Ridge(), {"alpha": [1.0]}, cv=cv)).fit(X, Y, homes=GROUPS)
        assert found["test_score"].tolist() == direct.tolist() and search.best_score_ == pytest.approx(direct.mean())
        with pytest.raises(ValueError, match="not explicitly"):
            model_selection.cross_validate(
                Ridge(), X, Y, cv=cv.set_split_request(groups=None), params={"groups": GROUPS}
            )


def test_effort_buys_balance():
    def gap(effort):
        splits = BalancedKFold(3, random_state=0, effort=effort).split(X)
        return np.ptp([X[test].mean(axis=0) for _, test in splits], axis=0).max()

    assert gap(1) < gap(0) / 3


@pytest.mark.parametrize("routing", [False, True])
def test_it_works_inside_scikit_learn(routing):
    cv = pickle.loads(pickle.dumps(BalancedKFold(3, random_state=1)))
    with sklearn.config_context(enable_metadata_routing=routing):
        given = {"params": {"groups": GROUPS}} if routing else {"groups": GROUPS}
        scores = model_selection.cross_val_score(Ridge(), X, Y, cv=cv, **given)
        search = sklearn.clone(model_selection.GridSearchCV(Ridge(), {"alpha": [1.0]}, cv=cv)).fit(X, Y, groups=GROUPS)
    assert search.best_score_ == pytest.approx(scores.mean())
    assert scores[0] == Ridge().fit(X[(split := next(cv.split(X, Y, GROUPS)))[0]], Y[split[0]]).score(
        X[split[1]], Y[split[1]]
    )


@pytest.mark.parametrize(
    "data",
    [
        X.tolist(),
        X.reshape(60, 3, 1) * 1j,
        sparse.coo_matrix(X),
        sparse.random_array((60, 5000), density=0.01, random_state=0).tocsc(),
        [f"text {i}" for i in range(60)],
        [{"a": i} for i in range(60)],
        [[0] * (i % 3) for i in range(60)],
        pd.DataFrame(
            {
                "x": np.where(X[:, 0] > 1, np.inf, X[:, 0]),
                "n": pd.array([1, None, 3] * 20),
                "c": pd.Categorical(["a", None] * 30),
                "t": pd.date_range("2020", periods=60, tz="UTC"),
            },
            index=range(100, 160),
        ),
    ],
)
def test_each_kind_of_data_comes_back_as_it_does_from_scikit_learn(data):
    ours, theirs = train_test_split(data, Y, random_state=0), model_selection.train_test_split(data, Y)
    assert list(map(type, ours)) == list(map(type, theirs))
    assert list(map(balanced._length, ours)) == [45, 15, 45, 15]


@pytest.mark.parametrize("sizes", [{"test_size": 0.33}, {"train_size": 7}, {"train_size": 0.5, "test_size": 11}])
def test_sizes_are_those_of_scikit_learn_and_rows_stay_aligned(sizes):
    train, test, left, right = train_test_split(X, np.arange(60), random_state=0, **sizes)
    assert [len(train), len(test)] == list(map(len, model_selection.train_test_split(X, **sizes)))
    assert (X[left] == train).all() and (X[right] == test).all() and not set(left) & set(right)


def test_stratify_and_groups():
    assert np.bincount(train_test_split(np.arange(60) % 5, stratify=np.arange(60) % 5)[1]).tolist() == [3] * 5
    _, _, left, right = train_test_split(X, GROUPS, test_size=0.2, groups=GROUPS)
    assert len(right) == 12 and not set(left) & set(right)


def test_random_states():
    assert (folds(X)[0] == folds(X)[0]).all() and (folds(X)[0] != folds(X, seed=1)[0]).any()
    assert (folds(X, seed=np.random.RandomState(3))[0] == folds(X, seed=np.random.RandomState(3))[0]).all()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: BalancedKFold(1), "n_splits"),
        (lambda: folds(X[:2]), "from 2 rows"),
        (lambda: folds(X, Y[1:]), "inconsistent"),
        (lambda: folds(X, Y, [0, 1] * 30), "3 groups cannot"),
        (lambda: folds(X, seed="x"), "random_state"),
        (lambda: train_test_split(X, test_size=1.0), "test_size"),
        (lambda: train_test_split(X, test_size=40, train_size=40), "cannot give"),
        (lambda: train_test_split(X, shuffle=False), "shuffle"),
        (lambda: BalancedKFold(effort=-1), "effort"),
        (lambda: train_test_split(X, effort="much"), "effort"),
        (lambda: BalancedKFold().set_split_request(groups=GROUPS.tolist()), "True, False"),
        (train_test_split, "one array"),
    ],
)
def test_bad_arguments_are_value_errors(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_scikit_learn_is_not_imported():
    subprocess.run(
        [sys.executable, "-c", "import sys, certkit.model_selection; sys.exit('sklearn' in sys.modules)"], check=True
    )


def test_folds_take_shuffle_as_scikit_learn_spells_it():
    rows = np.arange(8.0)
    plain, shuffled = (BalancedKFold(2, random_state=0, **more).split(rows) for more in ({}, {"shuffle": True}))
    assert np.array_equal(list(plain), list(shuffled))
    with pytest.raises(ValueError, match="shuffle=False"):
        BalancedKFold(2, shuffle=False)
