"""Groups that are made, extended and made again from files."""

import numpy as np
import pandas as pd
import pytest

QUICK = ("--effort", 0.02)


def people(n, seed=0):
    rng = np.random.default_rng(seed)
    return pd.DataFrame({"age": rng.normal(50, 9, n).round(2), "site": rng.choice(["north", "south"], n)})


@pytest.mark.parametrize(("column", "shares"), [("group", "1,1"), ("cohort", "b=1,a=1")])
def test_the_fixed_column_is_filled_in_month_after_month(cli, tmp_path, column, shares):
    people(12).to_csv("m0.csv", index=False)
    cli("assign", "m0.csv", "--shares", shares, *QUICK)
    earlier = pd.read_csv("m0.groups.csv", dtype=str).rename(columns={"group": column})[["age", column, "site"]]
    for month, command in enumerate(["assign", "run"], 1):
        pd.concat([earlier, people(8, month)]).to_csv("m.csv", index=False)
        made = cli(command, "m.csv", "--fixed", column, "--shares", shares, "--split", "out.csv", "--json", *QUICK)
        later = pd.read_csv("out.csv", dtype=str)
        assert list(later) == ["age", column, "site"] and later[column].notna().all()
        assert later[: len(earlier)].equals(earlier) and "Warning" not in made.err
        assert "NOT compared" not in cli("check", "m.cert.json", "--input", "m.csv").out
        for suffix in ("csv", "xlsx", "parquet", "json"):
            cli("check", "m.cert.json", "--input", "m.csv", "--write-split", f"again.{suffix}")
            audited = cli("audit", "m.csv", "--ignore", column, "--answer", f"again.{suffix}", "-o", "a.json", "--json")
            assert audited.json["error"] == pytest.approx(made.json["error"])
        assert (tmp_path / "again.csv").read_bytes() == (tmp_path / "out.csv").read_bytes()
        earlier = later


def test_a_dropped_row_keeps_its_fixed_cell(cli):
    table = people(12).assign(arm=["A", "B", *[""] * 10])
    table.loc[[0, 5], "age"] = np.nan
    table.to_csv("t.csv", index=False)
    cli("assign", "t.csv", "--fixed", "arm", "--shares", "A=1,B=1", "--missing", "drop", *QUICK)
    arm = pd.read_csv("t.groups.csv").arm
    assert arm[:2].tolist() == ["A", "B"] and np.flatnonzero(arm.isna()).tolist() == [5]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ([], "may hold earlier groups"),
        (["--categorical", "group"], None),
        (["--ignore", "group"], None),
        (["--fixed", "group"], "(27 in group 0 and 13 in group 1) are out of proportion with equal shares"),
        (["--fixed", "group", "--shares", "2:1"], None),
    ],
)
def test_earlier_groups_are_not_overlooked(cli, flags, words):
    people(60).assign(group=[0] * 27 + [1] * 13 + [""] * 20).to_csv("t.csv", index=False)
    outcome = cli("assign", "t.csv", *flags, "-q", "--effort", 0)
    assert outcome.code == 0 and (words in outcome.err if words else not outcome.err)


def test_no_allocation_is_lost(cli, tmp_path):
    people(30).to_csv("t.csv", index=False)
    said, written = [], []
    for seed in (0, 0, 1, 2):
        said.append("earlier file is kept" in cli("assign", "t.csv", "--seed", seed, "-q", *QUICK).err)
        written.append((tmp_path / "t.groups.csv").read_text())
    assert said == [False, False, True, True]
    assert [path.read_text() for path in sorted(tmp_path.glob("t.groups.previous*"))] == written[1:3]


def test_the_output_speaks_of_errors_and_dates(cli):
    seen = ["", *["2024-03-01", "2024-03-11"] * 10, ""]
    pd.DataFrame({"dose": 0.5, "seen": seen}).to_csv("t.csv", index=False)
    outcome = cli("assign", "t.csv", *QUICK)
    assert "  Error  " in outcome.out and "Discrepancy" not in outcome.out
    assert outcome.out.count("2024-03-06 (5.27 days)") == 2 and outcome.out.count("days)") == 3


def test_mistaken_columns_are_named(cli):
    people(30).to_csv("t.csv", index=False)
    refused = cli("assign", "t.csv", "--strata", "site,age")
    assert refused.code == 2 and "--strata 'age' has 30 different values in 30 rows" in refused.err
    cli("assign", "t.csv", *QUICK)
    assert "has the extra column 'group'" in cli("check", "t.cert.json", "--input", "t.groups.csv").out
    people(30)[["age"]].to_csv("less.csv", index=False)
    assert "lacks the column 'site'" in cli("check", "t.cert.json", "--input", "less.csv").out
