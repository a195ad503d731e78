"""Outcomes reach the rows that they belong to, or the user hears why not."""

import copy
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import certkit
from certkit import InputError, trial

VALUES = np.arange(16.0) ** 2 / 4


@pytest.fixture
def results(table):
    return table[["id"]].assign(gain=VALUES).iloc[::-1].reset_index(drop=True)


def test_every_way_to_give_outcomes_gives_the_same_estimate(drawn, results, tmp_path):
    results.to_csv(csv := tmp_path / "results.csv", index=False, sep=";", decimal=",")
    results.to_excel(book := tmp_path / "results.xlsx", index=False)
    ways = [
        (list(VALUES), {}),
        (pd.Series(VALUES).iloc[::-1], {}),
        (results.set_index("id").gain, {}),
        (dict(zip(results.id, results.gain, strict=True)), {"id": "id"}),
        (results, {"outcome": "gain"}),
        (csv, {"outcome": "gain", "id": "id"}),
        (book, {"outcome": "gain"}),
    ]
    expected = VALUES[drawn.groups == "new"].mean() - VALUES[drawn.groups == "usual"].mean()
    assert [trial.effect(drawn, given, **more).estimate for given, more in ways] == pytest.approx(
        [expected] * len(ways)
    )
    assert trial.effect(drawn, VALUES, control="new").estimate == pytest.approx(-expected)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda rows: rows.iloc[1:], r"no outcome for 1 row \(row 16 \(id P015\)\).*--drop-missing"),
        (lambda rows: rows.assign(gain=rows.gain.where(rows.id != "P002")), "no outcome for 1 row .*P002"),
        (lambda rows: rows.replace("P002", "P902"), "1 id that the table's 'id' lacks: 'P902'"),
        (lambda rows: rows.replace("P002", "P003"), "repeats 'P003'"),
        (lambda rows: rows.replace("P002", ""), "'id' is empty in 1 row"),
        (lambda rows: rows.assign(gain=["<5", *rows.gain[1:]]), "'<5', which is not a number"),
        (lambda rows: rows.assign(gain=[np.inf, *rows.gain[1:]]), "not a finite number"),
        (lambda rows: rows.assign(gain=["dead", "alive"] * 8), "--event"),
        (lambda rows: rows[["gain"]].iloc[:15], "no outcome for 1 row|15 outcomes for the table's 16"),
        (lambda rows: rows.rename(columns={"gain": "loss"}), "--outcome names 'gain'"),
    ],
)
def test_faulty_outcomes_are_refused(drawn, results, change, message):
    with pytest.raises(InputError, match=message):
        trial.effect(drawn, change(results), outcome="gain")


def test_rows_that_were_sorted_are_not_matched_by_position(drawn, table, results):
    resorted = table[["age"]].assign(gain=VALUES).sort_values("age", ignore_index=True)
    with pytest.raises(InputError, match="'age' in another order"):
        trial.effect(drawn, resorted, outcome="gain")
    with pytest.raises(InputError, match="'patient' is the table's 'id' in another order"):
        trial.effect(drawn, results.rename(columns={"id": "patient"}).replace("P002", "P902"), outcome="gain")


def test_a_shuffled_series_is_not_guessed_at_where_the_table_had_no_index(table):
    result = trial.design(table[["age", "score"]].to_numpy()[:10]).draw("lot")
    with pytest.raises(InputError, match="either could be meant"):
        trial.effect(result, pd.Series(VALUES[:10]).iloc[::-1])
    found = trial.effect(result, pd.Series(VALUES[:10], index=range(5, 15)))
    assert found.estimate == trial.effect(result, VALUES[:10]).estimate and "by position" in found.warnings[0]


def test_missing_outcomes_are_left_out_on_request_and_counted_by_arm(drawn):
    lost = np.flatnonzero(drawn.groups == "new")[:2]
    found = trial.effect(drawn, np.where(np.isin(np.arange(16), lost), np.nan, VALUES), drop_missing=True)
    assert found.rows == (8, 6) and "0 in 'usual' and 2 in 'new'" in found.warnings[0]
    with pytest.raises(InputError, match="No randomised row of 'new'"):
        trial.effect(drawn, np.where(drawn.groups == "new", np.nan, VALUES), drop_missing=True)


def test_a_code_for_a_missing_outcome_is_doubted(drawn):
    assert "-999 is far from" in trial.effect(drawn, [-999, *VALUES[1:]]).warnings[0]
    assert not trial.effect(drawn, [99, *VALUES[1:]]).warnings


def test_yes_and_no_may_be_spelled_in_any_usual_way(drawn):
    events = np.arange(16) % 3 == 0
    spellings = [
        (events, {}),
        (events * 1, {}),
        (np.where(events, "Yes", "no"), {}),
        (np.where(events, "dead", "alive"), {"event": "dead"}),
        (2 - events, {"event": 1}),
    ]
    found = [trial.effect(drawn, given, **more) for given, more in spellings]
    assert found[0].yes_no and all(each == found[0] for each in found)


def test_fixed_rows_are_left_out_aloud(people):
    result = trial.design(people(12), fixed=[0, 1] + [None] * 10).draw("lot")
    found = [trial.effect(result, [first, 0, *range(10)]) for first in (None, 1000)]
    assert found[0] == found[1] and found[0].rows == (5, 5) and "Left out 2 rows" in found[0].warnings[0]


def test_only_a_verified_draw_is_analysed(design, drawn, table):
    forged = copy.deepcopy(drawn.certificate)
    forged["design"]["pick"] = (drawn.verdict.pick + 1) % 400
    for given, more in ((forged, {"input": table}), (replace(drawn, certificate=forged), {})):
        with pytest.raises(InputError, match="REJECTED"):
            trial.effect(given, VALUES, **more)
    for given in (design.certificate, certkit.assign(table, effort=0).certificate):
        with pytest.raises(InputError, match="no random draw"):
            trial.effect(given, VALUES, input=table)


def test_the_table_may_have_gained_the_arms_and_the_outcomes_but_may_not_change(drawn, table):
    grown = table.assign(group=drawn.groups, a=VALUES, later=[None, *VALUES[1:]])
    found = trial.effect(drawn.certificate, grown, outcome="a", input=grown, adjust=True)
    assert found.comparisons == trial.effect(drawn, VALUES, adjust=True).comparisons and not found.warnings
    for changed in (grown.assign(age=grown.age[::-1].to_numpy()), grown.rename(columns={"age": "years"})):
        with pytest.raises(InputError, match="another problem"):
            trial.effect(drawn.certificate, VALUES, input=changed)


def test_outcomes_that_state_the_arms_of_another_draw_are_doubted(design, drawn, table):
    results = table[["id"]].assign(group=design.draw("a second lot").groups, gain=VALUES).iloc[::-1]
    assert (
        "'group' is not the arm that this certificate drew" in trial.effect(drawn, results, outcome="gain").warnings[0]
    )


def test_a_balanced_column_is_no_outcome(drawn, table):
    assert "repeat the table's 'score'" in trial.effect(drawn, table.score).warnings[0]
    assert "repeat the table's 'site'" in trial.effect(drawn, table, outcome="site", event="north").warnings[0]
    with pytest.raises(InputError, match="--adjust would leave nothing"):
        trial.effect(drawn, table.score, adjust=True)


def test_an_id_that_one_table_lacks_is_blamed_on_that_table(drawn, results):
    for name, where in (("id", "the outcomes"), ("patient", "the design's table")):
        with pytest.raises(InputError, match=f"In {where}: --id names"):
            trial.effect(drawn, results.rename(columns={"id": "patient"}), outcome="gain", id=name)


def test_a_p_value_is_called_exact_with_its_provisos(drawn, people):
    plain = dict(trial.effect(drawn, VALUES).lines())
    assert plain["P-value"] == "exact" and "Weights" not in plain and drawn.verdict.design_digest in plain["Design"]
    assert "whose outcome is missing; otherwise" in repr(trial.effect(drawn, [None, *VALUES[1:]], drop_missing=True))
    three = trial.design(people(9), shares=[1, 1, 2], draws=50).draw("lot")
    said = dict(trial.effect(three, VALUES[:9] > 3).lines())
    assert "each other arm changes no row's outcome; otherwise approximate" in said["P-value"] and "Weights" in said


def test_one_mean_for_each_cluster_gives_what_the_rows_give(people):
    table = people(40, homes=12)
    result, rows = trial.design(table, together="home").draw("lot"), table.assign(gain=np.arange(40) % 7)
    means = rows.groupby("home", as_index=False).gain.mean()
    whole, found = trial.effect(result, rows.gain), trial.effect(result, means, outcome="gain", id="home")
    assert (found.estimate, found.p_value, *found.interval) == pytest.approx(
        (whole.estimate, whole.p_value, *whole.interval)
    )
    for faulty, message in ((means[1:], "no outcome for"), (rows, "In the outcomes, 'home' repeats")):
        with pytest.raises(InputError, match=message):
            trial.effect(result, faulty, outcome="gain", id="home")


def test_outcomes_follow_their_ids_past_a_row_that_the_design_dropped(table, results):
    gapped = table.assign(score=table.score.where(table.id != "P003"))
    result = trial.design(gapped, draws=30, reading=certkit.ReadOptions(missing="drop")).draw("lot")
    found = trial.effect(result, results, outcome="gain")
    assert found.means == pytest.approx([VALUES[result.assignment == arm].mean() for arm in (0, 1)])
    assert "outcomes of 1 row that the design dropped" in found.warnings[0]


def test_one_and_two_may_be_no_and_yes(drawn):
    assert "--event" in trial.effect(drawn, 1 + (VALUES > 9)).warnings[0]
