from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from certkit.columns import column_records
from certkit.core.constraints import Constraints
from certkit.core.errors import InputError
from certkit.grouping.engine import assign_rows
from certkit.readers import Column
from tests.benchmarks.tables import ANTICLUST, MEASURES, columns_of, made_up, measure, public


def groups(table, count=2, effort=0.1, seed=0, **wanted):
    return assign_rows(columns_of(table), count, Constraints(**wanted), effort=effort, seed=seed)


def test_iris_is_balanced_about_as_well_as_by_anticlust():
    table = public("iris")
    parts = groups(table, 4, effort=0.5)
    found = measure(table, parts)
    assert np.prod([found[key] for key in MEASURES]) < np.prod(ANTICLUST["iris", 4])
    assert np.ptp(pd.crosstab(table.species, parts).to_numpy(), axis=1).max() == 1


def test_a_long_tail_does_not_bend_the_distribution():
    table = made_up("long-tailed", 200).iloc[:, :1]
    assert measure(table, groups(table, 5))["ks"] < 0.076


def test_a_category_of_one_row_does_not_spoil_the_means():
    table = made_up("wide", 120).iloc[:, :4].assign(site=["alone", *"abc" * 39, "a", "b"])
    assert measure(table, groups(table))["mean"] < 0.03


def test_clusters_of_like_rows_are_balanced():
    rng = np.random.default_rng(0)
    home = np.sort(rng.integers(90, size=320))
    table = pd.DataFrame(rng.normal(size=(90, 3))[home] + 0.6 * rng.normal(size=(320, 3)))
    parts = groups(table, 3, effort=0.3, together=np.searchsorted(home, home))
    assert measure(table, parts)["mean"] < 0.05
    assert sorted(np.bincount(parts)) == [106, 107, 107]


@pytest.mark.parametrize(("n", "count"), [(300, 3), (2500, 2), (900, 12)])
def test_categories_and_missing_cells_are_within_one(n, count):
    table = made_up("mixed", n)
    table.loc[::7, "wide"] = table.loc[::11, "of 3"] = np.nan
    for record in column_records(columns_of(table), groups(table, count, effort=0.2), count):
        assert np.ptp([record["missing"], *record.get("levels", {}).values()], axis=1).max() <= 1
        assert record.get("ks", 0) <= 0.7 * record["random"].get("ks", 0)


def test_free_rows_make_up_for_fixed_ones():
    table = made_up("wide", 200).iloc[:, :3]
    fixed = np.where(np.arange(200) < 40, table.x0 > 0.3, -1)
    parts = groups(table, fixed=fixed, shares=(Fraction(3, 5), Fraction(2, 5)))
    assert (parts[:40] == fixed[:40]).all() and np.bincount(parts).tolist() == [120, 80]
    assert measure(table, parts)["mean"] < 0.02


def test_a_seed_repeats_and_no_row_leans_to_a_group():
    table = made_up("long-tailed", 10)
    splits = np.array([groups(table, 3, effort=0.01 * (seed < 6), seed=seed) for seed in range(150)])
    assert (groups(table, 3, effort=0.01, seed=5) == splits[5]).all()
    for part in range(3):
        assert np.abs((splits == part).mean(axis=0) - 1 / 3).max() < 0.15


def test_other_seeds_give_other_groups():
    table = made_up("mixed", 150)
    assert 0.25 < (groups(table, seed=1) == groups(table, seed=2)).mean() < 0.75


@pytest.mark.parametrize(
    "values",
    [
        [1.0, 2.0],
        [3.0] * 9,
        [np.nan] * 5,
        [np.nan] * 5 + [1.0],
        [1e308, -1e308, 1e308, 0, 5, 7],
        [5e-324, 0, 1e-323, 0],
        1e15 + np.arange(12),
    ],
)
def test_degenerate_columns_still_give_even_groups(values):
    columns = [Column("x", np.array(values, float)), Column("c", np.zeros(len(values), int), ("only",))]
    with np.errstate(over="raise", invalid="raise", divide="raise"):
        assert np.ptp(np.bincount(assign_rows(columns, 2, Constraints(), effort=0.1))) <= 1


def test_more_columns_than_rows():
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(30, 400)))
    assert np.bincount(groups(table, 3)).tolist() == [10, 10, 10]


def test_the_effort_is_checked():
    with pytest.raises(InputError, match="effort"):
        groups(made_up("mixed", 10), effort=np.nan)


@pytest.mark.parametrize(
    ("n", "count"), [(16, 2), *(pytest.param(*each, marks=pytest.mark.slow) for each in [(24, 2), (18, 3)])]
)
def test_the_seed_matters_in_a_small_table(n, count):
    table = made_up("wide", n).iloc[:, :3]
    splits = [groups(table, count, effort=0.3, seed=seed) for seed in range(10)]
    assert len({tuple(pd.factorize(parts)[0]) for parts in splits}) >= 7
    rng = np.random.default_rng(0)
    usual = np.median([measure(table, rng.permutation(parts))["energy"] for parts in splits])
    assert max(measure(table, parts)["energy"] for parts in splits) < usual
