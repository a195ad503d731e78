import csv
import gzip
import io
import json
from pathlib import Path

import numpy as np
import pytest

SCRIPTED = {"verdict", "n", "m", "epsilon", "discrepancy", "walk_discrepancy", "ledger_start", "ceiling", "steps"}


@pytest.fixture
def frame(stored):
    return stored / "inputs" / "real.txt"


def test_run_writes_what_check_verifies(cli, frame):
    ran = cli("run", frame, "-o", "out.json.gz", "--json")
    assert ran.code == 0 and ran.json.keys() >= SCRIPTED
    assert "as vectors: n = 24" in ran.err and "Checking" in ran.err
    document = json.loads(gzip.decompress(Path("out.json.gz").read_bytes()))
    assert len(document["signs"]) == 24 and len(document["steps"]) == ran.json["steps"]
    checked = cli("check", "out.json.gz", "--input", frame, "--json")
    assert checked.code == 0 and checked.json["verdict"] == "verified"
    assert all(checked.json[key] == ran.json[key] for key in SCRIPTED)


def test_the_same_seed_gives_the_same_bytes(cli, frame):
    for name in ("a.json.gz", "b.json.gz"):
        cli("run", frame, "-o", name, "--seed", 5, "--check", "none")
    assert Path("a.json.gz").read_bytes() == Path("b.json.gz").read_bytes()


def test_the_summary_says_which_bounds_are_vacuous(cli, stored):
    small, large = (cli("check", stored / f"{name}.json").out for name in ("real", "paper"))
    assert small.count("vacuous for this input") == 2 and "Each half holds between" in small
    assert "vacuous" not in large and large.count("this signing beats") == 2


@pytest.mark.parametrize(("depth", "verdict"), [("final", "final-only"), ("none", "unchecked")])
def test_less_than_a_full_check_never_reads_as_verified(cli, frame, depth, verdict):
    assert cli("run", frame, "--check", depth, "--json").json["verdict"] == verdict
    outcome = cli("run", frame, "--check", depth)
    assert outcome.code == 0 and "verified" not in outcome.out


def test_quiet_and_piped_output(cli, frame):
    quiet, plain = cli("run", frame, "--quiet"), cli("run", frame)
    assert (quiet.code, quiet.out, quiet.err) == (0, "", "")
    assert "\x1b" not in plain.out + plain.err and plain.out.startswith("real.cert.json: verified")


def test_standard_input(cli, frame, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(frame.read_bytes())))
    assert cli("run", "-", "--no-polish").code == 0
    assert cli("check", "stdin.cert.json", "--input", frame).code == 0


@pytest.mark.parametrize(
    ("text", "place"),
    [("", "empty"), ("1.5 2\n3 4\n5\n", "ine 3"), ("1.5 2\n3 nan\n", "ine 2"), ("1.5 inf\n3 4\n", "ine 1")],
)
def test_bad_input_gets_one_sentence_and_no_file(cli, tmp_path, text, place):
    Path("bad.txt").write_text(text)
    outcome = cli("run", "bad.txt")
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (2, "", 1) and place in outcome.err
    assert [path.name for path in tmp_path.iterdir()] == ["bad.txt"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["-o", "in.csv"], "would overwrite"),
        (["--split", "in.csv"], "would overwrite"),
        (["-o", "same.json", "--split", "same.json"], "would overwrite"),
        (["-o", "missing/c.json"], "does not exist"),
        (["-o", "."], "not a regular file"),
        (["--max-steps", 3], "--literal"),
        (["--literal", "--parts", 3], "--literal"),
    ],
)
def test_nothing_is_lost_to_a_slip_in_the_options(cli, tmp_path, options, message):
    Path("in.csv").write_text("0.5,1\n1,2.5\n3,1\n")
    outcome = cli("run", "in.csv", *options)
    assert outcome.code == 2 and message in outcome.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["0.5,1\n1,2.5\n3,1\n"]


def test_wide_input_is_told_of_transpose(cli):
    np.save("wide.npy", np.random.default_rng(0).normal(size=(2, 9)))
    assert "--transpose" in cli("run", "wide.npy").err
    turned = cli("run", "wide.npy", "--transpose", "--json")
    assert (turned.json["n"], turned.json["m"]) == (9, 2)
    assert "--transpose" in cli("check", "wide.cert.json", "--input", "wide.npy").out


def test_a_table_goes_to_its_groups_in_one_command(cli, stored):
    table = stored / "inputs" / "plots.csv"
    assert cli("run", table, "--parts", 3, "--equal-sizes", "--effort", 0.05, "--split", "arms.csv").code == 0
    rows = list(csv.DictReader(Path("arms.csv").read_text().splitlines()))
    assert [int(row["group"]) for row in rows] == json.loads(Path("plots.cert.json").read_text())["parts"]
    assert rows[0]["plot_id"] == "P001"


def test_thin_reports_and_writes_its_weights(cli, frame):
    outcome = cli("thin", frame, "--keep", 9, "--split", "kept.csv", "--json", "--effort", 0.05)
    rows = list(csv.DictReader(Path("kept.csv").read_text().splitlines()))
    weights = json.loads(Path("real.cert.json").read_text())["weights"]
    assert outcome.code == 0 and outcome.json["kept"] == len(rows) <= 9 and outcome.json["error"] < 1
    assert [float(row["weight"]) for row in rows] == [weight for weight in weights if weight]


def test_thin_exits_3_when_it_falls_short(cli, frame):
    outcome = cli("thin", frame, "--keep", 3, "--error", 1e-6, "--json", "--effort", 0.05)
    assert (outcome.code, outcome.json["request_met"]) == (3, False) and "NOT met" in outcome.err
    assert cli("check", "real.cert.json").code == 0


def test_the_floor_in_a_warning_is_rounded_down(cli):
    Path("three.txt").write_text("5\n2\n1\n")
    outcome = cli("run", "three.txt")
    assert "No split can do better than 0.666," in outcome.err
    assert any(f"They have {counts}." in outcome.out for counts in ("1 and 2", "2 and 1"))


def test_a_large_error_keeps_few_vectors_and_gets_a_warning(cli, frame):
    outcome = cli("thin", frame, "--error", 10, "--json")
    assert "10% is 0.1" in outcome.err and outcome.json["kept"] == outcome.json["m"]


def test_a_dash_is_no_file_to_write(cli, frame):
    assert cli("run", frame, "-o", "-").code == 2 and not Path("-").exists()
