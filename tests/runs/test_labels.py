"""A Series is matched with a data frame by its index, and a group's name is not its position."""

import numpy as np
import pandas as pd
import pytest

import certkit

QUICK = {"effort": 0.02}


@pytest.fixture
def frame():
    values = np.random.default_rng(0).normal(size=(24, 2))
    return pd.DataFrame(values, columns=["age", "mass"], index=[f"p{k}" for k in range(24)])


def by_label(result):
    return pd.Series(result.groups, result.keys)


@pytest.mark.parametrize("make", [certkit.assign, certkit.sign])
@pytest.mark.parametrize("is_plain", [False, True])
def test_fixed_rows_and_clusters_follow_their_labels(frame, make, is_plain):
    frame = frame.reset_index(drop=True) if is_plain else frame
    arm = pd.Series([*"AABBAABB", *[None] * 16], frame.index)
    home = pd.Series(np.arange(24) // 2, frame.index)
    result = make(frame.sort_values("age"), fixed=arm, together=home, **QUICK)
    groups = by_label(result)[frame.index]
    assert groups.tolist()[:8] == [*"AABBAABB"] and groups.groupby(home).nunique().max() == 1
    assert ("matched by label" in repr(result)) == is_plain


def test_strata_follow_their_labels_past_a_dropped_row(frame):
    strata = pd.DataFrame({"a": np.arange(24) // 4, "b": np.arange(24) % 2}, frame.index)
    frame.loc["p3", "age"] = np.nan
    reading = certkit.ReadOptions(missing="drop")
    groups = by_label(certkit.assign(frame.sort_values("mass"), strata=strata, reading=reading, **QUICK))
    assert groups["p3"] is None
    assert sorted(groups.groupby([strata.a, strata.b]).nunique()) == [1] + [2] * 11


@pytest.mark.parametrize("form", [pd.Series, pd.Series.to_frame])
def test_rows_that_fixed_leaves_out_are_free(frame, form):
    result = certkit.assign(frame, fixed=form(pd.Series({"p9": 1, "p2": 0})), **QUICK)
    assert result.certificate["constraints"]["fixed"].split() == [{9: "1", 2: "0"}.get(row, "-1") for row in range(24)]


@pytest.mark.parametrize(
    ("index", "words"),
    [
        ([f"p{k}" for k in range(1, 25)], "the frame has no row labelled 'p24'"),
        ([f"p{k}" for k in range(23)], "it has no row labelled 'p23'"),
        ([f"p{k % 24}" for k in range(25)], "labels repeat"),
    ],
)
def test_other_labels_are_refused(frame, index, words):
    with pytest.raises(certkit.InputError, match=words):
        certkit.assign(frame, together=pd.Series(np.arange(len(index)) // 2, index))


def test_a_default_index_and_weights_go_by_position(frame):
    result = certkit.assign(frame, fixed=pd.Series([1, 0, 1, *[None] * 21]), **QUICK)
    assert result.groups[:3].tolist() == [1, 0, 1] and not result.warnings
    weights = pd.Series(np.arange(1, 25), frame.index)
    labelled, plain = (certkit.sign(frame[::-1], weights=each, polish=False) for each in (weights, weights.to_numpy()))
    assert labelled.verdict.digest == plain.verdict.digest
    assert "go by position" in labelled.warnings[0] and not plain.warnings


@pytest.mark.parametrize("shares", [{"1": 1, "0": 1}, "1=50,2=50", "b=2:a=1", "2:1"])
def test_groups_extend_under_any_names(frame, shares):
    earlier = certkit.assign(frame[:12], shares=shares, **QUICK)
    later = certkit.assign(frame, shares=shares, fixed=[*earlier.groups, *[None] * 12], **QUICK)
    assert (later.assignment[:12] == earlier.assignment).all() and not later.warnings
    assert later.groups.tolist() == [(later.names or (0, 1))[part] for part in later.assignment]


@pytest.mark.parametrize("shares", [{"1": 1, "0": 1}, "1=50,2=50"])
def test_positions_are_not_taken_for_names(frame, shares):
    with pytest.raises(certkit.InputError, match=r"Result\.groups"):
        certkit.assign(frame, shares=shares, fixed=[*np.array([0, 1, 1]), *[None] * 21])


def test_together_in_a_list_or_a_frame(frame):
    table = frame.assign(home=[None, None, *np.arange(22) // 2], site="north")
    for together in (["home"], table[["home", "site"]]):
        leaders = certkit.assign(table, together=together, **QUICK).certificate["constraints"]["together"]
        assert leaders.startswith("0 1 2 2 4 4 ")
    with pytest.raises(certkit.InputError, match="cannot be made from 1 set of rows"):
        certkit.assign(table, together=["home", "site"])
