import json
from fractions import Fraction

import numpy as np
import pytest


def test_the_ledger_table_has_a_row_for_each_state(cli, stored):
    text, fields = cli("show", stored / "plots.json").out, cli("show", stored / "plots.json", "--json").json
    assert fields["verdict"] == "unchecked" and "UNCHECKED" in text and "margin" in text
    assert len(fields["ledger"]) == fields["steps"] + fields["walks"]
    assert all(row["margin"] >= 0 for row in fields["ledger"] if row["step"])


@pytest.mark.parametrize("step", [0, 1, 3])
def test_a_steps_tuple_is_dual_feasible_for_the_users_vectors(cli, stored, step):
    record = cli("show", stored / "complex.json", "--step", step, "--json").json
    document = json.loads((stored / "complex.json").read_text())

    def numbers(stored_matrix):
        return sum(
            unit * np.array(" ".join(np.atleast_1d(stored_matrix[key])).split(), dtype=float).reshape(-1, 2)
            for key, unit in (("real", 1), ("imag", 1j))
        )

    matrix = document["whitening"]["matrix"]
    vectors = numbers(document["problem"]) @ numbers(matrix).T * 2.0 ** matrix["exponent"]
    atoms, x = np.einsum("ij,ik->ijk", vectors, vectors.conj()), np.array(record["x"])
    level, weight = record["dual"]["lambda"], float(Fraction(document["walks"][0]["profile"]["weight"]))
    p, z, q, r = (
        np.array([np.array(m["real"]) + 1j * np.array(m["imag"]) for m in record["dual"][name].values()])
        for name in "PZQR"
    )
    source = np.einsum("i,ijk,kj,iab->ab", weight * (1 - x * x), atoms, z.sum(axis=0), atoms)
    centre = np.einsum("i,ijk->jk", x, atoms) * np.array([1, -1])[:, None, None]
    assert p + q + centre + source == pytest.approx(np.array([level * np.eye(2)] * 2), abs=1e-9)
    assert p @ z == pytest.approx(q @ r / record["theta"] ** 2, abs=1e-9)
    assert level + np.einsum("sii", r).real.sum() == pytest.approx(record["computed_potential"][1])
    assert min(record["dual_margin"], record["primal_margin"]) >= 0
    assert (record["curvature"] is not None, record["segment"] is not None) == (step == 1, step > 0)


def test_a_step_as_text_and_steps_that_cannot_be_shown(cli, stored, forged):
    assert "dual R - (least eigenvalue" in cli("show", stored / "real.json", "--step", 1).out
    assert cli("show", stored / "real.json", "--step", 999).code == 2
    assert cli("show", forged, "--step", 3).code == 1


def test_a_design_shows_the_digest_to_lodge(cli, root):
    path = root / "tests/formats/version-3/drawn.json"
    stated, out = cli("show", path, "--json").json, cli("show", path).out
    assert f"Design       {stated['design_digest']}" in out and f"picks allocation {stated['pick']}" in out
