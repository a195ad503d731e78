"""minimal.py stands alone, agrees with the checker, and proves no bound that is below the truth."""

import ast
import gzip
import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from proofs_check import minimal
from tests.checker.forge import FOLDER, HAIR, parsed, put, sample
from tests.checker.forgeries import HONEST
from tests.checker.spelling import packed, sparse

ROOT = Path(__file__).parents[2]
STORED = sorted([*ROOT.glob("certificates/*.json"), *ROOT.glob("tests/formats/*/*.json"), *FOLDER.glob("*.json")])
HALVES = ROOT / "tests/formats/version-1/halves.json"


@pytest.fixture
def run(tmp_path, capsys):
    def outcome(document, rows=None):
        (tmp_path / "c.json").write_bytes(document if isinstance(document, bytes) else json.dumps(document).encode())
        (tmp_path / "v.csv").write_text(rows or "")
        code = minimal.main([str(tmp_path / "c.json"), *[str(tmp_path / "v.csv")] * (rows is not None)])
        return code, capsys.readouterr().out

    return outcome


def true_error(document):
    """In floats, from the checker's reading of the file."""
    certificate = parsed(document)
    problem = certificate.problem
    rows = np.array([problem.row(label) for label in range(problem.n)], dtype=float)
    rows = rows[:, : problem.dimension] + 1j * rows[:, problem.dimension :] if problem.is_complex else rows
    rows = rows * np.sqrt(np.array(problem.weights, dtype=float))[:, None]
    basis, values, _ = np.linalg.svd(rows / np.abs(rows).max(axis=0).clip(1), full_matrices=False)
    basis, parts = basis[:, values > 1e-11 * values[0]], np.array(certificate.parts)
    sums = [(parts == part) / float(share) - (parts >= 0) for part, share in enumerate(certificate.shares)]
    sums = sums or [np.array(certificate.weights, dtype=float) - 1]
    return max(np.abs(np.linalg.eigvalsh(basis.conj().T * k @ basis)).max(initial=0) for k in sums)


@pytest.mark.parametrize("path", STORED, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_stored_certificate_is_proved_and_no_lower_bound_is(path, run):
    document = json.loads(path.read_text())
    code, text = run(path.read_bytes())
    if "digest" in document["problem"] or document["claims"]["error"] is None:
        assert code == 3 and ("detached" in text or document["claims"]["task"] in text)
        return
    assert code == 0 and document["claims"]["error"]["bounds"][1] in text and "Not proved here" in text
    truth = true_error(document)
    truth = Fraction(truth if truth > 1e-6 else document["claims"]["error"]["bounds"][0])  # Floats lose a small one.
    code, text = run(put(document, "claims.error.bounds.1", truth * Fraction(999_999, 10**6)))
    assert (code, "exceeds" in text) == ((1, True) if truth else (0, False))


def test_bound_that_is_met_with_equality_is_proved(run):
    assert run(put(sample("thin"), "claims.error.bounds.1", "9/20"))[0] == 0
    assert run(put(sample("thin"), "claims.error.bounds.1", Fraction(9, 20) - HAIR))[0] == 1


def test_elimination_agrees_with_the_eigenvalues_on_singular_matrices():
    generator, outcomes = np.random.default_rng(0), []
    for _ in range(2000):
        factor = generator.integers(-1, 2, (size := generator.integers(1, 6), generator.integers(1, 5)))
        matrix = factor * generator.choice([1, 1, 2, -1], factor.shape[1]) @ factor.T
        outcomes.append(minimal.is_semidefinite([matrix[i, i:].tolist() for i in range(size)]))
        assert outcomes[-1] == (np.linalg.eigvalsh(matrix)[0] > -1e-9), matrix
    assert 500 < sum(outcomes) < 1500


@pytest.mark.parametrize(
    ("name", "path", "value", "words"),
    [
        ("answer_alone-real", "version", 4, "unknown format"),
        ("answer_alone-real", "parts.0", 2, "out of range"),
        ("answer_alone-real", "parts", [0, 1], "another length"),
        ("answer_alone-real", "problem.weights", "-1 1 1 1 1", "negative"),
        ("answer_alone-real", "problem.real.0", "1", "lengths disagree"),
        ("answer_alone-real", "claims.error", None, "malformed"),
        ("answer_alone-unequal", "constraints.shares.0", "1/1000", "sum to 1"),
        ("answer_alone-thin", "weights.0", -1, "negative"),
        ("whole-thin", "blocks.1.labels", "0", "overlap"),
        ("whole-thin", "blocks.1.labels", "-1", "do not exist"),
    ],
)
def test_damage_is_rejected(name, path, value, words, run):
    code, text = run(put(json.loads(json.dumps(HONEST[name]())), path, value))
    assert code == 1 and words in text


def test_vectors_outside_all_blocks_are_held_to_the_bound(run):
    document = json.loads(json.dumps(HONEST["whole-thin"]()))
    assert run(document | {"blocks": [], "weights": [0] * len(document["weights"])})[0] == 1


def test_bytes_that_are_no_certificate_are_rejected(run):
    whole = HALVES.read_bytes()
    assert run(gzip.compress(whole))[0] == 0
    damaged = [whole[:-9], gzip.compress(whole)[:-9], b"\x1f\x8b???", b"\xff", b"[]", b'{"parts":0,' + whole[1:]]
    assert [run(data)[0] for data in damaged] == [1] * len(damaged)
    assert minimal.main([str(ROOT / "absent.json")]) == minimal.main([]) == 2


def test_large_problem_is_refused_by_name(run):
    n, document = 3000, sparse(sample("thin")) | {"weights": [2, 0] * 1500}
    document["problem"] |= {"real": packed([1] * n, [n, 1]), "columns": packed(range(n))}
    document["problem"] |= dict.fromkeys(["denominators", "weights"], packed([1] * n))
    assert run(document) == (3, "undecided: a matrix of side 3000 is too large for this file\n")


def test_input_is_compared_exactly(run):
    document = HONEST["answer_alone-real"]()
    problem = {"real": ["5 1", "10 -1", "0 2", "-15 0"], "denominators": "10 1", "weights": "3 3 3 3"}
    document = document | {"parts": [0, 0, 1, 1], "problem": {**problem, "imag": None, "weight_denominator": "3"}}
    document["claims"] = document["claims"] | {"error": {"bounds": ["0", "1"]}}
    rows = "0.5,1\n1,-1\n0,2e0\n-1.5,0\n"
    assert [run(document, text)[0] for text in (rows, f"x,y\n{rows}")] == [0, 0]
    others = [rows.replace("0.5", "0.50000000000000000001"), rows + "0,0\n", "1,1\n" + rows, rows.replace("\n", ",0\n")]
    assert [run(document, text)[0] for text in others] == [1] * len(others)
    assert run(document, rows.replace("2e0", "two"))[0] == 3
    assert run(put(document, "problem.weights", "3 3 3 6"), rows)[0] == 1


def test_it_is_short_and_runs_alone(tmp_path):
    text = Path(minimal.__file__).read_text()
    imports = [node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Import | ast.ImportFrom)]
    assert {getattr(node, "module", node.names[0].name) for node in imports} <= sys.stdlib_module_names
    assert len(text.splitlines()) <= 200
    (copy := tmp_path / "copy.py").write_text(text)
    arguments = [
        sys.executable,
        "-I",
        "-S",
        copy,
        ROOT / "certificates/frame.json",
        ROOT / "certificates/inputs/frame.csv",
    ]
    assert (
        "The vectors are the input's rows."
        in subprocess.run(arguments, capture_output=True, text=True, check=True).stdout
    )


@pytest.mark.parametrize(("weights", "denominator"), [("0 0", "0"), ("0 1", "0 1"), ("1 2", "1")])
def test_weights_cannot_hide_the_inputs_rows(run, weights, denominator):
    problem = {"real": ["1", "2"], "imag": None, "denominators": "1", "weights": "1 1", "weight_denominator": "1"}
    claims = {"task": "split", "parts": 2, "error": {"bounds": ["0", "1"]}}
    document = {"format": "certkit-certificate", "version": 3, "problem": problem, "claims": claims, "parts": [0, 1]}
    assert run(document, "1\n2\n")[0] == 0
    problem |= {"weights": weights, "weight_denominator": denominator}
    assert run(document, "1\n2\n")[0] == 1
