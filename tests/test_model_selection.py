import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import sklearn
from scipy import sparse
from sklearn import model_selection
from sklearn.linear_model import Ridge

from certkit import model_selection as balanced
from certkit.model_selection import BalancedKFold, train_test_split

RNG = np.random.default_rng(0)
X = RNG.normal(size=(60, 3))
Y = np.exp(X[:, 0] + RNG.normal(size=60))
GROUPS = np.arange(60) // 4 - 1


def folds(*data, seed=0):
    return [test for _, test in BalancedKFold(3, random_state=seed).split(*data)]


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
        sparse.random_array((60, 5000), density=0.01, rng=0).tocsc(),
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
