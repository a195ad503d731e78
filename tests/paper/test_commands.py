"""The paper's commands and options, as a user types them."""

import json

import numpy as np
import pytest

from certkit.cli import main, paper
from proofs_check.lemmas.constants import curvature_margin


@pytest.fixture
def certkit(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "frame.txt").write_text("1 0\n0 1\n0.6 0.8\n-0.8 0.6\n")
    monkeypatch.setattr(paper, "prove_algebra", lambda: [curvature_margin()])  # The others have their own tests.

    def run(line):
        with pytest.raises(SystemExit) as stop:
            main(line.split())
        return stop.value.code, *capsys.readouterr()

    return run


def test_scales_sets_the_papers_parameters_beside_the_default_walks(certkit):
    code, output, _ = certkit("scales frame.txt --json")
    rows = {row["symbol"]: row for row in json.loads(output)["scales"]}
    assert code == 0
    assert (rows["h"]["paper"], rows["T"]["paper"], rows["steps"]["paper"]) == ("1.29e-145", "3.86e+291", "102336")
    assert int(rows["steps"]["default"]) < 100
    assert float(rows["W(0)"]["default"]) < 3 < float(rows["W(0)"]["paper"])
    assert "3.67e-294" in certkit("scales frame.txt")[1]


def test_lemmas_says_how_each_statement_was_checked(certkit):
    code, output, _ = certkit("lemmas frame.txt --states 2")
    assert code == 0
    assert "holds     ball-arithmetic proof  curvature margin" in output
    assert "holds     numerical test         legal-pair bound" in output
    assert "9 hold, 0 fail, 0 untested." in output


def test_a_failing_lemma_is_reported_with_exit_code_1(certkit, monkeypatch):
    monkeypatch.setattr(paper, "prove_algebra", lambda: [curvature_margin(), curvature_margin(limit=28)])
    code, output, _ = certkit("lemmas --quiet")
    assert (code, output.split()[0], output.count("curvature margin")) == (1, "FAILS", 1)
    assert [entry["holds"] for entry in json.loads(certkit("lemmas --json")[1])["lemmas"]] == [True, False]


@pytest.mark.parametrize("command", ["scales", "lemmas"])
def test_zero_vectors_have_no_scales_and_no_walk(certkit, command):
    np.save("zero.npy", np.zeros((3, 2)))
    code, _, errors = certkit(f"{command} zero.npy")
    assert code == 2
    assert "Every vector is zero" in errors


def test_a_partial_literal_walk_from_a_file(certkit, tmp_path):
    (tmp_path / "start.txt").write_text("1/3 -0.1 1 0\n")
    assert certkit("run frame.txt --literal --start start.txt --max-steps 2 -o c.json")[0] == 0
    [walk] = json.loads((tmp_path / "c.json").read_text())["walks"]
    assert (walk["denominator"], walk["start"]["x"]) == ("76800", "25600 -7680 76800 0")
    assert certkit("check c.json")[0] == 1
    assert certkit("check c.json --allow-partial")[0] == 0


@pytest.mark.parametrize(
    ("text", "message"), [("0 0\n0 0\n", "one row or one column"), ("0 x 0 0\n", "Line 1, column 2")]
)
def test_an_unusable_start_is_refused(certkit, tmp_path, text, message):
    (tmp_path / "start.txt").write_text(text)
    code, _, errors = certkit("run frame.txt --literal --start start.txt --max-steps 1")
    assert code == 2
    assert message in errors


def test_the_cvxpy_solver_from_the_command_line(certkit):
    code, output, _ = certkit("run frame.txt --solver cvxpy --json")
    assert (code, json.loads(output)["verdict"]) == (0, "verified")
