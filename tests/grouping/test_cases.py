"""Constraints as users give them, from the file to the checked certificate."""

import json

import numpy as np
import pandas as pd
import pytest

import certkit

QUICK = ("--effort", 0.02)


@pytest.fixture
def assigned(cli, root):
    """Runs a command on a stored case, checks its certificate against the file, and returns the groups too."""

    def run(name, *flags, command="assign"):
        path = root / "tests/cases/groups" / name if isinstance(name, str) else name
        outcome = cli(command, path, *flags, *QUICK, "--json", "-o", "c.json", "--split", "out.csv")
        assert outcome.code == 0, outcome.err
        assert cli("check", "c.json", "--input", path).code == 0
        return outcome, pd.read_csv("out.csv")

    return run


def is_whole(table, column, groups=None):
    return pd.Series(table.group if groups is None else groups).groupby(table[column]).nunique().max() == 1


@pytest.mark.parametrize("command", ["assign", "run"])
def test_rows_that_share_either_value_stay_together(assigned, command):
    _, table = assigned("two_together.csv", "--together", "protein", "--together", "ligand", command=command)
    groups = table.iloc[:, -1]
    assert is_whole(table, "protein", groups) and is_whole(table, "ligand", groups) and groups.nunique() == 2


@pytest.mark.parametrize("function", [certkit.assign, certkit.sign])
def test_a_list_of_columns_joins_rows_in_python(root, function):
    table = pd.read_csv(root / "tests/cases/groups/two_together.csv")
    groups = function(table, together=["protein", "ligand"], effort=0.02).assignment
    assert is_whole(table, "protein", groups) and is_whole(table, "ligand", groups)


@pytest.mark.parametrize("flags", [[], ["--divide", "clusters"]])
def test_the_clusters_of_each_stratum_are_divided(assigned, flags):
    outcome, table = assigned("schools.csv", "--together", "school", "--strata", "region", *flags)
    assert table.groupby(["region", "group"]).school.nunique().tolist() == [2] * 8
    assert "cluster_strata" in outcome.json["constraints"] and "strata" not in outcome.json["constraints"]
    assert ("its clusters are divided by the shares instead" in outcome.err) == (not flags)


def test_clusters_are_divided_without_strata_too(assigned):
    _, table = assigned("schools.csv", "--together", "school", "--divide", "clusters", "--shares", "3:1", "--slack", 9)
    assert table.groupby("group").school.nunique().tolist() == [12, 4]


def test_slack_is_offered_with_the_figures_that_it_gives(assigned):
    tight, table = assigned("schools.csv", "--together", "school")
    assert tight.json["sizes"] == [138, 138] and tight.json["mean_gap"] < 0.03
    assert "With --slack 1 they would have" in tight.err
    loose, table = assigned("schools.csv", "--together", "school", "--slack", 1)
    gap = np.ptp(table.groupby("group").score.mean().to_numpy()) / table.score.std()
    assert sorted(loose.json["sizes"]) == [137, 139] and loose.json["slack"] == 1 and "--slack" not in loose.err
    assert "have {} and {} rows, and a mean gap of {:.3f}".format(*loose.json["sizes"], gap) in tight.err
    assert gap < 0.03 and loose.json["distance"] < tight.json["distance"]


@pytest.mark.parametrize("slack", [1, "1", "1%", 0.01])
def test_slack_is_rows_or_a_part_of_the_smallest_group(root, slack):
    result = certkit.assign(root / "tests/cases/groups/schools.csv", together="school", slack=slack)
    assert sorted(result.verdict.sizes) == [137, 139]


@pytest.mark.parametrize("flags", [[], ["--proof", "walk"]])
def test_free_rows_go_where_lopsided_fixed_rows_need_them(assigned, flags):
    outcome, table = assigned("ongoing.csv", "--fixed", "arm", *flags)
    assert table.arm.tolist() == ["A"] * 13 + ["B"] * 10
    assert "too lopsided" in outcome.err and "make up for it" not in outcome.err
    assert outcome.json["sizes"] == [13, 10] and "sizes" not in outcome.json["constraints"]


def test_a_lopsided_stratum_leaves_the_others_even(assigned, tmp_path):
    arms = ["A"] * 9 + ["B"] + [""] * 14
    pd.DataFrame({"age": range(24), "site": ["x"] * 12 + ["y"] * 12, "arm": arms}).to_csv("t.csv", index=False)
    outcome, table = assigned(tmp_path / "t.csv", "--fixed", "arm", "--strata", "site")
    counts = pd.crosstab(table.site, table.arm).to_numpy()
    assert counts[0].tolist() == [9, 3] and np.abs(counts[1] - 6).max() <= 1
    assert "3 rows off its share of a stratum" in outcome.err
    assert json.loads((tmp_path / "c.json").read_text())["constraints"]["strata_slack"] == 3


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--together", "school", "--strata", "region", "--divide", "rows"], "--divide clusters divides"),
        (["--divide", "clusters"], "needs --together"),
        *((["--slack", bad], "--slack takes") for bad in ("-1", "1.5", "100%", "nan", "")),
    ],
)
def test_what_cannot_be_done_is_explained(cli, root, flags, words):
    outcome = cli("assign", root / "tests/cases/groups/schools.csv", *flags)
    assert outcome.code == 2 and words in outcome.err


def test_a_list_of_labels_is_balanced_label_by_label():
    has = np.random.default_rng(0).random((60, 5)) < [0.1, 0.1, 0.2, 0.4, 0.6]
    table = pd.DataFrame({"tags": [[f"t{j}" for j in np.flatnonzero(row)] for row in has], "x": np.arange(60) / 7})
    assert np.ptp([has[part].sum(axis=0) for part in certkit.assign(table, 3, effort=0.1).parts], axis=0).max() <= 1


def test_an_outcome_is_balanced_but_not_its_relation_to_the_rest():
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(120, 7)), columns=list("abcdefy"))
    gaps = []
    for outcome in (None, "y"):
        first, second = (table.iloc[rows] for rows in certkit.assign(table, outcome=outcome, effort=0.1).parts)
        gaps.append(np.linalg.norm(first.corr().y - second.corr().y))
        assert abs(first.y.mean() - second.y.mean()) < 0.03
    assert gaps[0] < 0.15 < 0.25 < gaps[1]


@pytest.mark.parametrize("proof", ["answer", "walk"])
def test_a_long_run_is_announced(assigned, monkeypatch, proof):
    monkeypatch.setattr("certkit.jobs.duration.LONG", 0)
    assert "This run takes about" in assigned("ongoing.csv", "--fixed", "arm", "--proof", proof)[0].err
