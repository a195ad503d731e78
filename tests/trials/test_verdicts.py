"""A design that verifies may still be a bad one, and its verdict must say so."""

import numpy as np
import pandas as pd
import pytest

import certkit
from certkit import trial
from certkit.certificate.design import design_document
from certkit.readers import adapt
from certkit.review.checking import review
from proofs_check.checker import Settings


def account_of(table, listed, rotated):
    document = design_document(adapt(table, presume_table=True), np.array(listed), 2, rotated=rotated)
    return review(document, Settings()).account


def leaning(sides, swaps):
    """Allocations that differ from `sides` by a few swaps."""
    rng = np.random.default_rng(0)
    for _ in range(100):
        moved = np.concatenate([rng.choice(np.flatnonzero(sides == side), swaps, replace=False) for side in (0, 1)])
        yield np.where(np.isin(np.arange(len(sides)), moved), 1 - sides, sides)


def test_arms_that_follow_a_category_are_poor(people):
    table = people(40)
    account = account_of(table, list(leaning(np.arange(40) % 2, 2)), rotated=True)
    assert account.tone == "bad" and "worse balanced than complete randomisation in 'site=" in account.title


@pytest.mark.parametrize(("rotated", "fault"), [(True, "not shown to be robust"), (False, "half an arm's share")])
def test_a_list_that_hardly_varies_is_not_good_however_well_it_is_balanced(rotated, fault):
    table = pd.DataFrame({"age": np.arange(40) // 2 % 7 + np.arange(40) / 100})
    account = account_of(table, list(leaning(np.arange(40) % 2, 2)), rotated)
    assert account.tone == "fair" and fault in account.title
    assert any("The robustness is" in warning for warning in account.verdict.warnings)


@pytest.fixture(scope="module")
def equals():
    return pd.DataFrame({"patient_id": [f"{row:03}" for row in range(12)], "sex": ["F", "M"] * 6})


@pytest.mark.parametrize(
    "how", ["column", *(pytest.param(how, marks=pytest.mark.slow) for how in ("ignored", "index"))]
)
def test_equal_rows_cannot_exchange_their_ids_after_the_draw(equals, how):
    shaped = (lambda table: table.set_index("patient_id")) if how == "index" else (lambda table: table)
    reading = certkit.ReadOptions(ignore=["patient_id"] * (how == "ignored"))
    design = trial.design(shaped(equals), reading=reading)
    swapped, drawn = shaped(equals.iloc[[2, 1, 0, *range(3, 12)]].reset_index(drop=True)), design.draw("lot")
    assert certkit.check(drawn, input=shaped(equals)) and not any("No id" in text for text in drawn.warnings)
    assert "cells of 'patient_id' are not those" in certkit.check(drawn, input=swapped).reason
    assert trial.design(swapped, reading=reading).digest != design.digest
    with pytest.raises(certkit.InputError, match="patient_id"):
        trial.effect(drawn, np.arange(12), input=swapped)


def test_the_roster_outlasts_saving_the_table_in_another_way(equals, tmp_path):
    table = equals.assign(seen=pd.date_range("2026-01-01", periods=12), weight=np.arange(12) / 10)
    design = trial.design(table, reading=certkit.ReadOptions(ignore=["seen", "weight"]))
    assert design.certificate["design"]["roster"] == {
        "columns": ["patient_id"],
        "digest": "8f805a6f13441066f7e33dd1c9d8bebc5583599b874967491276826b58d17b00",
    }
    table.to_csv(tmp_path / "table.csv", index=False)
    pd.read_csv(tmp_path / "table.csv").to_excel(tmp_path / "table.xlsx", index=False)
    assert all(certkit.check(design.certificate, input=tmp_path / name) for name in ("table.csv", "table.xlsx"))


def test_equal_rows_without_ids_are_warned_of_and_ids_cannot_be_taken_away(equals):
    assert any("No id tells 12 rows" in text for text in trial.design(equals[["sex"]]).warnings)
    assert "which the input lacks" in certkit.check(trial.design(equals).certificate, input=equals[["sex"]]).reason


def test_an_id_that_the_digest_binds_is_not_called_uncovered(design, table):
    assert (
        "does not balance the column 'id'." in repr(design)
        and "not cover" not in f"{design!r} {design.verdict.warnings}"
    )
    noted = trial.design(table[:8].assign(note="x"), reading=certkit.ReadOptions(ignore=["note"]))
    assert "the columns 'id' and 'note'; of these it binds only 'id'." in repr(noted)


def test_categories_within_one_cluster_do_not_sway_the_design_or_the_adjustment(people):
    plain = people(40, homes=12)
    nested = plain.assign(room=plain.home + np.where(np.arange(40) % 2, "a", "b"))
    reading = certkit.ReadOptions(categorical=["room"])
    one, other = trial.design(plain, together="home"), trial.design(nested, together="home", reading=reading)
    assert (one.allocations == other.allocations).all()
    assert np.isfinite(trial.effect(other.draw("lot"), np.arange(40) % 7, adjust=True).interval).all()
