"""A verdict says whether the answer is any good, apart from whether its proof is valid."""

import json
import re
import shlex
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import certkit
from certkit.review.checking import input_reader, open_certificate, review
from certkit.review.rivals import Rivals
from proofs_check.checker import Settings
from proofs_check.limits import Limits


@pytest.fixture
def people(cli):
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"age": rng.normal(52, 12, 90).round(), "mass": rng.normal(75, 9, 90).round(1)})
    table = table.assign(smoker=rng.integers(0, 2, 90), adult=rng.choice(["Yes", "No"], 90))
    table.assign(site=rng.choice(["north", "south", "=east"], 90)).to_csv("people.csv", index=False)
    return pd.read_csv("people.csv")


def lines_of(text):
    return dict(re.findall(r"^  (\S+(?: \S+)?) +(.*)$", text, re.M))


@pytest.mark.parametrize("given", [[], ["--input", "people.csv"]])
def test_arms_sorted_by_age_are_verified_and_called_worse_than_random(cli, people, given):
    arms = people.age.rank(method="first").to_numpy(int) // 31
    certkit.audit(Path("people.csv"), answer=arms).save("c.json")
    outcome = cli("check", "c.json", *given)
    assert outcome.code == 0 and outcome.out.splitlines()[1].split(None, 1) == [
        "Quality",
        "Poor: worse than random splits",
    ]
    assert "worse than" in cli("check", "c.json", "-q", *given).err
    verdict, means = cli("check", "c.json", "--json", *given).json, people.age.groupby(arms).mean()
    assert (
        verdict["mean_gap"] == pytest.approx(np.ptp(means.to_numpy()) / people.age.std()) and verdict["distance"] == 1
    )
    assert "worse than" in verdict["warnings"][-1] and verdict["against_random"]["mean_gap"]["beats"] == 0
    assert cli("report", "c.json", *given).code == 0
    html = Path("report.html").read_text()
    assert '<header class="bad">' in html and "worse than" in re.search("<h1>(.*)</h1>", html)[1]
    assert "are balanced" not in html and "llustration" not in html[: html.index("The mathematics")]


@pytest.mark.parametrize(("parts", "columns"), [(2, ["age", "mass", "smoker", "site"]), (5, ["mass"] * 4)])
def test_missing_cells_are_named_as_the_cause_and_the_columns_lead(people, parts, columns):
    people = people.astype({"smoker": float})
    for row, column in enumerate(columns):
        people.loc[row, column] = None
    result = certkit.assign(people, parts, effort=0.1)
    said = lines_of(repr(result))
    assert result.error >= 1 and "better than random" in said["Quality"]
    assert f"'mass' is missing in {columns.count('mass')} row" in said["Note"]
    alone = certkit.check(result)
    assert (alone.mean_gap, alone.distance) == (result.verdict.mean_gap, result.verdict.distance)


def test_false_names_hide_no_rows_and_no_column(people):
    old = (people.age > 55).to_numpy(int)
    document = certkit.audit(people[["age"]].assign(flag=old), answer=old, reading=certkit.ReadOptions(kind="table"))
    document = document.certificate
    honest = certkit.check(document)
    document["source"]["coordinates"] = ["intercept", "age", "age is missing"]
    renamed = certkit.check(document)
    assert renamed.distance == honest.distance == 1 and renamed.mean_gap == honest.columns[0]["mean_gap"] > 1


def test_an_empty_group_has_no_figures_for_a_gate_to_pass(people):
    document = certkit.assign(people, effort=0).certificate
    document["parts"] = [0] * len(people)
    document["claims"] |= {"equal_sizes": False, "error": {"bounds": ["0", "1"], "witness": None}}
    verdict = certkit.check(document)
    assert verdict and verdict.mean_gap is verdict.distance is None and "1 part is empty" in verdict.warnings[0]


@pytest.mark.parametrize("name", ["table.csv", "table.xlsx"])
def test_table_1_is_saved_whole(cli, people, name):
    result = certkit.assign(Path("people.csv"), shares={"a": 1, "b": 1}, effort=0.05)
    result.save("c.json")
    result.write_table(f"own-{name}")
    assert cli("report", "c.json", "--input", "people.csv", "-o", name).code == 0
    read = pd.read_csv if name.endswith("csv") else partial(pd.read_excel, engine="openpyxl")
    table = read(name, index_col=0, dtype=str)
    assert table.equals(read(f"own-{name}", index_col=0, dtype=str))
    assert list(table.columns) == ["all", "a", "b", "mean gap", "distance"]
    smokers = people.smoker[result.groups == "b"]
    assert table.loc["smoker: 1", "b"] == f"{smokers.sum()} ({smokers.mean():.1%})"
    assert table.loc["adult: Yes", "all"].startswith(f"{(people.adult == 'Yes').sum()} (")
    assert table.loc["age", "all"] == f"{people.age.mean():.1f} ({people.age.std():.1f})"
    assert ("'  =east" if name.endswith("csv") else "  =east") in table.index


def test_the_seed_is_shown_as_the_authors_word(cli, people):
    cli("assign", "people.csv", "--seed", 7, "--effort", 0.05, "-o", "c.json")
    words = f"seed 7, effort 0.05, version {certkit.__version__}: the author"
    assert words in cli("show", "c.json").out
    assert cli("report", "c.json").code == 0 and words in Path("report.html").read_text()


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("keeps_nothing", "Unusable: no edge is kept"),
        ("one_part", "between 0 and 2"),
        ("near_halves", "unequal shares"),
    ],
)
def test_true_but_empty_claims_do_not_look_good(cli, root, name, words):
    outcome = cli("check", root / "tests/cases/verdicts" / f"{name}.json")
    assert outcome.code == 0 and words in outcome.out and "Good" not in outcome.out and "Each half" not in outcome.out


def test_the_manuals_gates_fail_a_thinning_that_keeps_nothing(cli, root, stored):
    gates = re.findall(
        r"^certkit check \S+ --input \S+ (.*--require.*)$", (root / "docs/reviewing.md").read_text(), re.M
    )
    empty, source = root / "tests/cases/verdicts/keeps_nothing.json", stored / "inputs/network.edgelist"
    assert cli("check", empty, "--input", source).code == 0 and len(gates) == 3
    assert [cli("check", empty, "--input", source, *shlex.split(gate)).code for gate in gates] == [1, 1, 1]


@pytest.mark.parametrize("kind", ["real", "complex", "graph", "thin"])
def test_random_rivals_have_the_errors_that_numpy_finds(kind, relative_norm):
    rng, graph = np.random.default_rng(0), nx.complete_graph(9)
    rows = rng.normal(size=(36, 4)) + (1j * rng.normal(size=(36, 4)) if kind == "complex" else 0)
    rows = nx.incidence_matrix(graph, oriented=True).toarray().T if kind == "graph" else rows
    data, quick = graph if kind == "graph" else rows, {"polish": False, "proof": "answer"}
    result = certkit.thin(data, keep=18, **quick) if kind == "thin" else certkit.partition(data, 3, **quick)
    rivals = Rivals(open_certificate(result.certificate, Limits()))
    parts, weights = rivals.drawn(rng)
    sums = [weights - 1] if kind == "thin" else [3.0 * (parts == part) - 1 for part in range(3)]
    truth = max(relative_norm(rows, each) for each in sums)
    assert np.abs(rivals.deviations(parts, weights)).max() == pytest.approx(truth)
    along_coordinates = Rivals(rivals.certificate)
    vars(along_coordinates)["vectors"] = None
    assert 0 < np.abs(along_coordinates.deviations(parts, weights)).max() <= truth


def test_a_lowered_lower_bound_and_a_chosen_rest_do_not_make_a_bad_split_good():
    rows = np.r_[np.linspace(1, 3, 200), np.full(20, 0.1)][:, None]
    document = certkit.audit(rows, answer=np.r_[np.arange(200) // 100, np.arange(20) % 2]).certificate
    claims = document["claims"]
    claims["error"] = {"bounds": ["0", claims["error"]["bounds"][1]], "witness": None}
    claims |= {"rest_above": "0.0001", "rest_error": {"bounds": ["0", "1e-12"], "witness": None}}
    account = review(document, Settings()).account
    assert account.verdict.rest_count == 200 and account.tone == "fair" and "not shown" in account.title


def test_clusters_that_the_input_does_not_give_are_a_warning(people):
    result = certkit.assign(Path("people.csv"), together=np.arange(90) // 3, effort=0.05)
    assert not result.verdict.warnings and "of the same clusters" in repr(result)
    account = review(result.certificate, Settings(), input_reader(Path("people.csv"))).account
    assert "constraint together" in account.verdict.warnings[0] and account.tone != "good"


def test_a_repeated_flag_does_not_pass_in_silence(cli, stored):
    outcome = cli("check", stored / "real.json", "--backend", "mpmath", "--backend", "arb", "-q", "-q", "--json")
    assert outcome.err == "Warning: --backend is given 2 times; only the last, arb, counts.\n"
    assert json.loads(outcome.out)["backend"] == "arb"
