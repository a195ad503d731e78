import numpy as np
import pandas as pd
import pytest

import certkit
from certkit import InputError, trial
from certkit.certificate.storage import serialise


def worst_gaps(allocations, values):
    scores = (values - values.mean(axis=0)) / values.std(axis=0, ddof=1)
    means = [
        (allocations == arm) @ scores / (allocations == arm).sum(axis=1)[:, None]
        for arm in range(allocations.max() + 1)
    ]
    return np.ptp(means, axis=0).max(axis=1)


def test_a_design_is_balanced_robust_and_fair():
    values = np.random.default_rng(0).normal(size=(60, 3))
    design = trial.design(values, draws=600)
    signs, verdict = 1 - 2 * design.allocations, design.verdict
    assert verdict and len(np.unique(signs, axis=0)) == len(signs) == 1200
    assert not signs.sum(axis=0).any() and not signs.sum(axis=1).any()
    assert verdict.robustness == pytest.approx(np.linalg.eigvalsh(signs.T @ signs / 1200)[-1], rel=1e-5)
    assert verdict.mean_gap == pytest.approx(worst_gaps(design.allocations, values).max(), rel=1e-6)
    complete = np.random.default_rng(0).permuted(signs[:600], axis=1)
    assert verdict.robustness < np.linalg.eigvalsh(complete.T @ complete / 600)[-1]
    assert verdict.mean_gap < np.median(worst_gaps((1 - complete) // 2, values))


@pytest.mark.slow
def test_the_trade_gives_up_balance_for_robustness():
    values = np.random.default_rng(0).normal(size=(40, 6))
    verdicts = [trial.design(values, draws=400, trade=trade).verdict for trade in (0, 0.5, 1)]
    assert verdicts[0].mean_gap < verdicts[1].mean_gap < verdicts[2].mean_gap
    assert verdicts[0].robustness > verdicts[1].robustness > verdicts[2].robustness


@pytest.mark.slow
def test_unequal_shares_and_strata_hold_and_leave_the_chances_near_the_shares(people):
    table = people(45)
    listed = trial.design(table, shares="3,1,1", strata="site", draws=500).allocations
    assert (np.sort(listed) == np.repeat([0, 1, 2], [27, 9, 9])).all()
    assert set((listed[:, table.site == "north"] == 0).sum(axis=1)) <= {13, 14}
    assert np.abs((listed == 0).mean(axis=0) - 0.6).max() < 0.04


def test_fixed_rows_stay_and_the_others_make_up_for_them(people):
    table, fixed = people(50), [0] * 10 + [None] * 40
    listed = trial.design(table, fixed=fixed, draws=300).allocations
    assert not listed[:, :10].any() and (listed.sum(axis=1) == 25).all()
    assert np.median(worst_gaps(listed, table[["age", "score"]].to_numpy())) < 0.12


@pytest.mark.parametrize(
    "asked",
    [
        {"strata": "site"},
        {"slack": 2},
        {},
        {"divide": "rows"},
    ],
)
@pytest.mark.slow
def test_clusters_stay_whole_and_are_divided_as_asked(people, asked):
    table = people(200, homes=32)
    listed = trial.design(table, together="home", draws=120, **asked).allocations
    homes = pd.DataFrame(listed.T).groupby(table.home)
    assert len(listed) == 240 and (homes.nunique() == 1).all().all()
    if "slack" in asked or "divide" in asked:
        assert np.abs(listed.sum(axis=1) - 100).max() <= asked.get("slack", 0)
    else:
        assert (homes.first().sum() == 16).all()
    if "strata" in asked:
        assert (homes.first().groupby(table.groupby("home").site.first()).sum() == 8).all().all()


def test_a_few_small_clusters_among_single_rows_leave_the_sizes_equal(people):
    design = trial.design(people(40), together=[0, 0, 1, 1, 1] + [None] * 35, draws=60)
    assert design.verdict.equal_sizes


def test_few_units_are_enumerated_and_the_best_tenth_is_kept():
    values = np.random.default_rng(0).normal(size=(14, 1))
    design = trial.design(values)
    everything = trial.design(values, trade=1).allocations
    assert (len(design.allocations), len(everything)) == (344, 3432)
    assert worst_gaps(design.allocations, values).max() == pytest.approx(np.sort(worst_gaps(everything, values))[343])


@pytest.mark.parametrize(("n", "asked"), [(6, {}), (9, {"parts": 3, "draws": 100}), (30, {"draws": 20})])
def test_a_design_that_cannot_reach_significance_says_so_at_every_step(people, n, asked):
    design = trial.design(people(n), **asked)
    assert design.least_p_value >= 0.05
    for warnings in (design.warnings, design.draw("lot").warnings, certkit.check(design.certificate).warnings):
        assert any("cannot reach p < 0.05" in warning for warning in warnings)


def test_eight_units_are_enough():
    design = trial.design(np.cos(np.arange(8))[:, None])
    assert design.least_p_value == 1 / 35 and not design.warnings


@pytest.mark.slow
def test_rows_that_are_almost_always_apart_are_named_unless_they_are_matched_pairs(people):
    table = people(24)
    table.loc[[3, 9], "score"] = 900
    assert any(
        "in different arms: row 4 (id P003) and row 10" in text
        for text in trial.design(table, draws=200, trade=0.2).warnings
    )
    paired = trial.design(people(24), strata=np.arange(24) // 2)
    assert not any("almost always" in text for text in paired.warnings)


@pytest.mark.slow
def test_workers_give_the_same_bytes(people):
    alone, shared = (trial.design(people(40), shares="2,1", draws=80, jobs=jobs) for jobs in (1, 2))
    assert serialise(alone.certificate) == serialise(shared.certificate)
    assert trial.design(people(40), shares="2,1", draws=80, seed=1).digest != alone.digest


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_bytes(people):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        shared = trial.design(people(90), 3, draws=300, scheduler=cluster.scheduler_address)
    assert serialise(trial.design(people(90), 3, draws=300).certificate) == serialise(shared.certificate)


def test_a_robustness_that_is_too_costly_is_left_out(people, monkeypatch):
    monkeypatch.setattr("certkit.trials.job.LARGEST_PROVED", 10)
    design = trial.design(people(12))
    assert design.verdict and design.verdict.robustness is None
    assert any("robustness is left out" in text for text in design.warnings) and "Not proved" in repr(design)


@pytest.mark.parametrize(
    ("n", "asked", "message"),
    [
        (3001, {}, "3,000 rows at most"),
        (1000, {"draws": 50_000}, "18,000 at most"),
        (50, {"parts": 21}, "20 arms at most"),
        (4, {"fixed": [0, 0, 1, 1]}, "nothing to randomise"),
        (6, {"together": [0] * 6}, "2 arms need as many clusters"),
        (6, {"trade": 2}, "--trade takes"),
        (6, {"draws": 0}, "--draws takes"),
    ],
)
def test_what_cannot_be_designed_is_refused(n, asked, message):
    with pytest.raises(InputError, match=message):
        trial.design(np.arange(n)[:, None] % 7 / 3, **asked)


def test_a_lot_picks_one_listed_allocation_and_the_system_gives_one_if_none_is(design, drawn):
    assert drawn.verdict and (drawn.assignment == design.allocations[drawn.verdict.pick]).all()
    first, second = design.draw(), design.draw()
    assert first.verdict.lot != second.verdict.lot
    assert (design.draw(first.verdict.lot).assignment == first.assignment).all()
    with pytest.raises(InputError, match="lot is empty"):
        design.draw(" ")


def test_a_saved_design_is_drawn_later_from_its_own_table_only(design, drawn, table, tmp_path):
    design.save(path := tmp_path / "design.json.gz")
    assert trial.load(path, input=table).draw("the lot").certificate == drawn.certificate
    with pytest.raises(InputError, match="another problem"):
        trial.load(path, input=table.assign(age=table.age + 1))
    with pytest.raises(InputError, match="drawn once"):
        trial.load(drawn.certificate, input=table)


def test_a_dropped_row_keeps_its_place_and_gets_no_arm(people):
    table = people(13)
    table.loc[2, "score"] = None
    design = trial.design(table, reading=certkit.ReadOptions(missing="drop"))
    assert design.allocations.shape[1] == 13 and (design.allocations[:, 2] == -1).all()
    found = trial.effect(design.draw(1), np.arange(13))
    assert found.rows == (6, 6) and "1 row that the design dropped" in found.warnings[0]
