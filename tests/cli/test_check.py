import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import certkit


def test_a_rejection_names_the_step_the_rule_and_the_numbers(cli, forged):
    outcome = cli("check", forged, "--quiet")
    assert outcome.code == 1 and "REJECTED (dual): step 3: U <= stated upper bound fails: 0." in outcome.out
    fields = cli("check", forged, "--json").json
    assert (fields["n"], len(fields["digest"]), fields["discrepancy"]) == (24, 64, None)


def test_any_failure_fails_the_call(cli, stored, forged):
    good = stored / "real.json"
    outcome = cli("check", good, forged, "absent.json", good, "--json")
    verdicts = [json.loads(line)["verdict"] for line in outcome.out.splitlines()]
    assert (outcome.code, verdicts) == (1, ["verified", "rejected", "undecided", "verified"])
    assert cli("check", good, "absent.json").code == 2
    assert cli("check", good, "--limit", "steps=2").code == 3
    assert cli("check", good, "--limit", "stairs=2").code == cli("check", good, "--precision", 0).code == 2


def test_the_precision_rises_by_itself(cli, stored):
    assert cli("check", stored / "real.json", "--precision", 8, "--json").json["precision"] > 8
    assert cli("check", stored / "real.json", "--precision", 8, "--limit", "precision=8").code == 3


def test_input_must_be_the_same_problem_exactly(cli, stored):
    text = (stored / "inputs" / "real.txt").read_text()
    Path("same.csv").write_text(text.replace(" ", "0,").replace("\n", "\r\n"))
    Path("other.txt").write_text(text.replace("\n", "00000000000000000001\n", 1))
    assert cli("check", stored / "real.json", "--input", "same.csv").code == 0
    outcome = cli("check", stored / "real.json", "--input", "other.txt", "--json")
    assert (outcome.code, outcome.json["rule"], outcome.json["input"]) == (1, "input", None)


def test_recorded_options_cannot_lift_a_limit(cli, stored, edited):
    path = edited("real", lambda document: document["source"]["options"].update(max_memory="999"))
    assert cli("check", path, "--input", stored / "inputs" / "real.txt", "--json").json["rule"] == "input"


def test_the_api_checks_paths_documents_and_inputs(stored, forged):
    rows = np.random.default_rng(0).normal(size=(10, 2))
    result = certkit.sign(rows)
    assert certkit.check(result.certificate, input=rows, backend="mpmath")
    assert not certkit.check(result.certificate, input=rows * 2)
    assert certkit.check(str(stored / "real.json")) and not certkit.check(forged)
    assert repr(result).startswith("verified") and "<table>" in result._repr_html_()
    with pytest.raises(certkit.InputError, match="Cannot read"):
        certkit.check(stored / "absent.json")


def test_the_gate_fails_on_a_forgery_and_on_an_empty_folder(root, stored, forged, tmp_path):
    def gate():
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        command = ["bash", root / ".ci" / "check-certificates", folder]
        return subprocess.run(command, env=os.environ | {"PATH": path}, capture_output=True).returncode

    folder = tmp_path / "gated"
    shutil.copytree(stored / "inputs", folder / "inputs")
    assert gate() == 1
    shutil.copy(stored / "complex.json", folder)
    assert gate() == 0
    shutil.copy(forged, folder / "real.json")
    assert gate() == 1


@pytest.mark.parametrize(
    ("rows", "weights", "cause"),
    [
        ([[0.1, 2], [3, 4]], None, "it has 2 vectors of length 2, not 3 of length 2"),
        ([[3, 4], [0.1, 2], [5, 7]], None, "the same vectors in another order"),
        ([["0.1", 2], [3, 4], [5, 7]], None, "differ by rounding alone"),
        ([[0.1, 2], [3, 4j], [6, 7]], None, "2 of its vectors differ, first row 2, in 'column 2'"),
        ([[0.1, 2], [3, 4], [5, 7]], [1, 1, 2], "first row 3, in its weight"),
    ],
)
def test_another_input_is_told_how_it_differs(rows, weights, cause):
    verdict = certkit.check(certkit.sign([[0.1, 2], [3, 4], [5, 7]], weights=weights), input=rows)
    assert (verdict.verdict, verdict.rule) == ("rejected", "input") and cause in verdict.reason


@pytest.mark.parametrize("task", [("run", "--share-above", 0.5), ("thin", "--keep", 40)])
def test_check_writes_the_same_split_again(cli, stored, task):
    source = stored / "inputs" / "network.edgelist"
    assert cli(task[0], source, *task[1:], "--no-polish", "-o", "c.json", "--split", "sent.csv").code == 0
    assert cli("check", "c.json", "--input", source, "--write-split", "again.csv").code == 0
    assert Path("again.csv").read_bytes() == Path("sent.csv").read_bytes()


def test_no_split_is_written_from_a_failed_check(cli, stored, forged):
    assert cli("check", forged, "--input", stored / "inputs" / "real.txt", "--write-split", "out.csv").code == 1
    assert cli("check", stored / "real.json", "--write-split", "out.csv").code == 2
    assert not Path("out.csv").exists()


def test_a_split_file_as_the_input_does_not_pass_for_checked(cli):
    Path("g.csv").write_text("source,target\na,b\nb,c\nc,a\nc,d\nd,a\n")
    cli("run", "g.csv", "-o", "c.json", "--split", "sent.csv")
    assert "NOT compared" in cli("check", "c.json", "--input", "sent.csv").out
    assert "NOT compared" not in cli("check", "c.json", "--input", "g.csv").out


def test_the_api_shows_the_options_that_the_certificate_chose():
    rows = [[0.5, 1], [2, 3], [4, 1]]
    result = certkit.sign(rows, reading=certkit.ReadOptions(columns=["1"]))
    assert certkit.check(result, input=rows).read_with == "--as vectors --columns 1"
    assert certkit.check(result).read_with is None


def test_a_partial_walk_says_that_it_has_no_split(cli, root):
    folder = root / "tests" / "formats" / "version-1"
    source = folder / "inputs" / "partial.txt"
    outcome = cli("check", folder / "partial.json", "--allow-partial", "--input", source, "--write-split", "out.csv")
    assert outcome.code == 0 and "was not written" in outcome.err and not Path("out.csv").exists()
