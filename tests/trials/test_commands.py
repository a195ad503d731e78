import json
from pathlib import Path

import pandas as pd
import pytest

pytestmark = pytest.mark.slow  # The manual's example takes the same three steps among the quick tests.


@pytest.fixture
def planned(cli, people):
    people(60, homes=12).to_excel("homes.xlsx", index=False)
    done = cli("trial", "design", "homes.xlsx", "--together", "home", "--strata", "site", "--shares", "usual=1,new=1")
    assert done.code == 0, done.err
    return done


def test_a_cluster_trial_goes_from_a_workbook_to_an_interval(cli, planned):
    digest = cli("check", "homes.design.json", "--json").json["design_digest"]
    assert digest in planned.out and "60 rows in 12 clusters" in planned.out
    done = cli("trial", "draw", "homes.design.json", "--input", "homes.xlsx", "--lot", "7 19", "--split", "arms.xlsx")
    assert done.code == 0 and digest in done.out and "The lot '7 19' picks" in done.out
    arms = pd.read_excel("arms.xlsx", engine="openpyxl")
    arms.assign(gain=arms.score / 10 + 5 * (arms.group == "new")).iloc[::-1].to_csv("results.csv", index=False)
    asking = ("trial", "effect", "homes.cert.json", "--input", "homes.xlsx", "--outcomes", "results.csv")
    found = cli(*asking, "--outcome", "gain", "--json").json
    assert found["matched_by"] == "'id'" and found["p_value"] == 0.01
    assert 4 < found["interval"][0] < 5 < found["interval"][1] < 6
    assert "'new' less 'usual'" in cli(*asking, "--outcome", "gain").out
    assert cli(*asking, "--outcome", "gain", "--level", "0.999", "--json").json["interval"] == [None, None]
    grown = cli(*asking[:4], "arms.xlsx", *asking[5:], "--outcome", "gain").out
    assert "about arms.xlsx, less 'group', which" in grown and "p = 0.01" in grown and digest in grown
    assert cli("trial", "draw", "homes.cert.json", "--input", "homes.xlsx", "-o", "again.json").code == 2


def test_the_report_of_a_design_has_its_balance_and_a_methods_paragraph(cli, planned):
    assert cli("report", "homes.design.json").code == 0
    page = " ".join(Path("report.html").read_text().split())
    assert "beside complete randomisation" in page and "One allocation will be selected" in page
    assert "among all 400 that met the restrictions" in page and "share of the clusters in each of 2 strata" in page
    assert "The clusters were given by home. Randomisation was stratified by site." in page


def test_a_changed_design_or_table_is_not_drawn_from(cli, planned, people):
    people(60, homes=12, seed=1).to_excel("other.xlsx", index=False)
    assert cli("trial", "draw", "homes.design.json", "--input", "other.xlsx").code == 1
    document = json.loads(Path("homes.design.json").read_text())
    document["design"]["robustness"] = "1"
    Path("forged.json").write_text(json.dumps(document))
    assert cli("trial", "draw", "forged.json", "--input", "homes.xlsx").code == 1
    assert not list(Path().glob("*.cert.json")) and not list(Path().glob("*.groups.csv"))


def test_the_draw_from_a_detached_design_is_detached_too(cli, people):
    people(10).to_csv("ten.csv", index=False)
    assert cli("trial", "design", "ten.csv", "--detach").code == 0
    assert cli("trial", "draw", "ten.design.json", "--input", "ten.csv").code == 0
    assert cli("check", "ten.cert.json").code != 0 and cli("check", "ten.cert.json", "--input", "ten.csv").code == 0


def test_a_second_draw_is_warned_of_and_the_first_lot_is_not_lost(cli, people):
    people(10).to_csv("ten.csv", index=False)
    assert cli("trial", "design", "ten.csv").code == 0
    drawing = ("trial", "draw", "ten.design.json", "--input", "ten.csv")
    lot = cli(*drawing, "--json").json["lot"]
    assert "drawn once" not in cli(*drawing, "--lot", lot).err
    assert f"already, by the lot '{lot}'" in cli(*drawing, "--split", "other.csv", "-q").err
