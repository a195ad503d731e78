"""Each option of a request, from the input to a verdict that NumPy agrees with."""

import itertools
import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import certkit

ROWS = np.random.default_rng(0).standard_normal((40, 3))
QUICK = {"effort": 0.05}


@pytest.fixture
def people(tmp_path):
    rng = np.random.default_rng(1)
    table = pd.DataFrame({"age": rng.normal(50, 9, 60).round(1), "site": rng.choice(["north", "south"], 60)})
    table = table.assign(home=[f"H{k // 2}" for k in range(60)], arm=["train", "", "", "", "test", *[""] * 55])
    table.to_csv(tmp_path / "people.csv", index=False)
    return table


def test_an_answer_alone_is_small_and_says_so(relative_norm):
    whole, short = (certkit.sign(ROWS, proof=proof, **QUICK) for proof in ("walk", "answer"))
    assert (short.signs == whole.signs).all() and short.certificate["steps"] == []
    assert short.verdict.discrepancy_lower <= relative_norm(ROWS, short.signs) <= short.discrepancy
    assert (short.verdict.proof, short.verdict.ceiling, short.verdict.walk_discrepancy) == ("answer", None, None)
    assert "with no walk" in repr(short) and "with no walk" not in repr(whole)
    assert certkit.check(whole, require_walk=True) and certkit.check(short)
    assert certkit.check(short, require_walk=True).verdict == "rejected"


def test_a_detached_certificate_needs_its_input(cli, tmp_path):
    np.save("rows.npy", ROWS)
    np.save("other.npy", ROWS[::-1])
    made = cli("run", "rows.npy", "--detach", "--no-polish", "-o", "c.json", "--json")
    stated = json.loads((tmp_path / "c.json").read_text())["problem"]
    assert made.code == 0 and set(stated) == {"digest", "vectors", "dimension", "complex"}
    assert stated["digest"] == certkit.sign(ROWS, polish=False).verdict.digest
    alone = cli("check", "c.json")
    assert alone.code == 3 and "--input" in alone.out
    assert cli("check", "c.json", "--input", "rows.npy").code == 0
    assert cli("check", "c.json", "--input", "other.npy", "--json").json["rule"] == "input"
    assert cli("report", "c.json", "--input", "rows.npy").code == cli("show", "c.json").code == 0
    assert "detached" in cli("show", "c.json", "--step", 1).err


@pytest.mark.parametrize(("keep", "most"), [("0.25", 10), ("25%", 10), ("0.3", 12), ("1.0", 40), ("7", 7)])
def test_keep_takes_a_fraction(cli, keep, most):
    np.save("rows.npy", ROWS)
    assert most - 1 <= cli("thin", "rows.npy", "--keep", keep, "--no-polish", "--json").json["kept"] <= most


@pytest.mark.parametrize("keep", ["2.5", "0.0", "150%", "half", "nan%", "-1"])
def test_keep_refuses_what_is_neither(cli, keep):
    np.save("rows.npy", ROWS)
    outcome = cli("thin", "rows.npy", "--keep", keep)
    assert outcome.code == 2 and "--keep takes" in outcome.err


def test_the_walk_takes_shares_clusters_and_fixed_labels(relative_norm):
    together, fixed = np.arange(40) // 2, [1, None, 0, *[-1] * 37]
    result = certkit.sign(ROWS, shares=[3, 1], together=together, fixed=fixed, **QUICK)
    parts, verdict = result.assignment, result.verdict
    assert (parts[::2] == parts[1::2]).all() and parts[:4].tolist() == [1, 1, 0, 0]
    truth = max(relative_norm(ROWS, (parts == part) / share - 1) for part, share in enumerate((0.75, 0.25)))
    assert verdict.error_lower <= truth <= verdict.error and verdict.steps > 0
    assert (verdict.shares, verdict.constraints) == ((0.75, 0.25), ("sizes", "together", "fixed"))
    assert "Marcus" not in repr(result) and "times its share" in repr(result)


@pytest.mark.parametrize("proof", ["answer", "walk"])
def test_assign_meets_every_constraint_and_check_ties_them_to_the_input(cli, people, tmp_path, proof):
    flags = ["--shares", "train=80,test=20", "--together", "home", "--strata", "site", "--fixed", "arm"]
    outcome = cli("assign", "people.csv", *flags, "--proof", proof, "--effort", 0.05)
    groups = pd.read_csv("people.groups.csv")
    assert outcome.code == 0 and "p-values" in outcome.out and "age" in outcome.out
    assert groups.arm.value_counts().to_dict() == {"train": 48, "test": 12}
    assert groups.groupby("home").arm.nunique().max() == 1 and groups.arm[[0, 4]].tolist() == ["train", "test"]
    verdict = cli("check", "people.cert.json", "--input", "people.csv", "--write-split", "again.csv", "--json").json
    assert verdict["constraints"] == ["sizes", "together", "strata", "fixed"] and verdict["proof"] == proof
    assert not verdict["equal_sizes"] and [column["name"] for column in verdict["columns"]] == ["age", "site"]
    assert (tmp_path / "again.csv").read_bytes() == (tmp_path / "people.groups.csv").read_bytes()
    document = json.loads((tmp_path / "people.cert.json").read_text())
    for role in ("together", "strata", "fixed") if proof == "answer" else ():
        loosened = document | {"constraints": document["constraints"] | {role: None}}
        assert certkit.check(loosened) and certkit.check(loosened, input="people.csv").rule == "input"


def test_assign_in_python(people):
    table = people[["age", "site"]]
    result = certkit.assign(table, shares=[1, 1, 1], together=people.home, strata=["site"], **QUICK)
    assert np.bincount(result.assignment).tolist() == [20, 20, 20] and result.verdict.equal_sizes
    assert result.verdict.columns[0]["mean"] == pytest.approx(table.age.groupby(result.assignment).mean().tolist())
    assert "age" in result.balance.index and set(result.signs) == {1, -1}
    with pytest.raises(certkit.InputError, match="--shares gives 3"):
        certkit.assign(table, 2, shares=[1, 1, 1])


def test_a_floor_is_below_every_signing(relative_norm):
    rows = np.random.default_rng(2).standard_normal((11, 4))
    best = min(relative_norm(rows, np.array([1, *signs])) for signs in itertools.product([1, -1], repeat=10))
    result = certkit.sign(rows, prove_floor=True)
    assert certkit.sign(rows).verdict.floor < result.verdict.floor <= best
    assert "% better" in repr(result)
    assert "only for two halves" in " ".join(certkit.partition(rows, 3, prove_floor=True, **QUICK).warnings)


def test_blocks_give_back_a_graph(relative_norm):
    graph = nx.connected_caveman_graph(3, 16)
    result = certkit.thin(graph, keep=0.6, blocks=True, **QUICK)
    incidence = nx.incidence_matrix(graph, oriented=True, edgelist=result.keys).toarray().T
    assert result.verdict.blocks > 0 and relative_norm(incidence, result.weights - 1) <= result.error < 1
    assert result.graph.number_of_edges() == result.verdict.kept <= 0.6 * graph.number_of_edges()
    with pytest.raises(certkit.InputError, match="--blocks does not go with --shares"):
        certkit.sign(graph, blocks=True, shares=[2, 1])


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        ("".join(f"{k} {k + 1}\n" for k in range(5000)), ["--as", "graph", "--no-blocks"], "5,001 vertices"),
        ("g,x\n" + "".join(f"g{k // 3},1\n" for k in range(3000)), ["--max-memory", 1], "--ignore"),
        ("1.5 " * 5000, [], "--transpose"),
    ],
    ids=["graph", "table", "vectors"],
)
def test_a_run_with_no_room_names_the_remedy(cli, tmp_path, text, flags, words):
    (tmp_path / "input.txt").write_text(text)
    outcome = cli("run", "input.txt", *flags)
    assert outcome.code == 2 and words in outcome.err and "--max-memory" in outcome.err


def test_a_walk_with_no_state_does_not_meet_require_walk():
    result = certkit.sign(np.zeros((3, 2)))
    assert result.verdict.proof == "answer" and certkit.check(result, require_walk=True).verdict == "rejected"


def test_a_loose_whitening_lowers_the_leverage_that_heavy_vectors_are_said_to_have():
    document = certkit.sign(nx.lollipop_graph(9, 1), proof="answer", **QUICK).certificate
    stated = float(document["claims"]["rest_above"])
    document["whitening"]["error"], document["claims"]["epsilon"] = "0.5", ["0", "9"]
    assert certkit.check(document).rest_above == pytest.approx(stated / 1.5)


@pytest.mark.parametrize("heavy", [2.0, 4.0, 50.0])
def test_the_floor_under_unequal_shares_counts_what_the_other_parts_lack(relative_norm, heavy):
    rows = np.array([[heavy], *[[0.25]] * 7])
    leverage, verdict = heavy**2 / (heavy**2 + 7 / 16), certkit.sign(rows, shares=[4, 1], **QUICK).verdict
    splits = map(np.array, itertools.product([0, 1], repeat=8))
    best = min(
        max(relative_norm(rows, (parts == k) / share - 1) for k, share in enumerate((0.8, 0.2))) for parts in splits
    )
    assert verdict.floor == pytest.approx((leverage - 0.8) / 0.2) == pytest.approx(best)


def test_together_takes_several_names_or_a_different_word_for_each_row(root):
    table = pd.read_csv(root / "tests/cases/groups/two_together.csv")
    result = certkit.assign(table, together=["protein", "ligand"], effort=0)
    assert all(table.assign(g=result.assignment).groupby(name).g.nunique().max() == 1 for name in ("protein", "ligand"))
    alone = certkit.sign(ROWS[:4], together=["a", "b", "c", "d"], polish=False)
    assert alone.verdict.constraints == ("together",) and set(alone.assignment) == {0, 1}
    with pytest.raises(certkit.InputError, match="lignd"):
        certkit.assign(table, together=["protein", "lignd"])


def test_assign_takes_an_outcome_and_slack(people):
    result = certkit.assign(people[["age", "site", "home"]], together="home", outcome="age", slack=2, **QUICK)
    assert [column.get("outcome") for column in result.verdict.columns] == [None, True]
    assert result.verdict.mean_gap is None and max(result.verdict.sizes) <= 32
