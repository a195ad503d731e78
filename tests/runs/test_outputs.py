"""A run's files are all old or all new, and no earlier groups, permissions or inputs are lost."""

import itertools
import os
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import certkit
from certkit.tables.request import Assign

ASSIGN = ("assign", "t.csv", "--effort", 0, "-q")
STEPS = [(os, name) for name in ("open", "fsync", "link", "unlink", "replace")] + [(shutil, "copyfile")]


@pytest.fixture(autouse=True)
def table(tmp_path):
    pd.DataFrame(np.random.default_rng(0).normal(size=(20, 2)), columns=["a", "b"]).to_csv(
        tmp_path / "t.csv", index=False
    )


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def restore(folder, state):
    for name in contents(folder):
        (folder / name).unlink()
    for name, content in state.items():
        (folder / name).write_bytes(content)


@pytest.mark.parametrize(
    ("failure", "is_first"),
    [
        (KeyboardInterrupt(), False),
        pytest.param(KeyboardInterrupt(), True, marks=pytest.mark.slow),
        *(pytest.param(OSError(28, "No space left"), is_first, marks=pytest.mark.slow) for is_first in (False, True)),
    ],
)
def test_a_run_that_fails_at_any_write(cli, tmp_path, monkeypatch, failure, is_first):
    if not is_first:
        cli(*ASSIGN)
    old = contents(tmp_path)
    cli(*ASSIGN, "--seed", 1)
    new, outcomes = contents(tmp_path), []
    for fatal in itertools.count():
        restore(tmp_path, old)
        calls = itertools.count()

        def failing(function, fatal=fatal, calls=calls):
            def step(*arguments, **settings):
                is_ours = isinstance(arguments[0], int) or str(tmp_path) in str(arguments)
                if is_ours and next(calls) == fatal:
                    raise failure
                return function(*arguments, **settings)

            return step

        with monkeypatch.context() as patch:
            for module, name in STEPS:
                patch.setattr(module, name, failing(getattr(module, name)))
            code = cli(*ASSIGN, "--seed", 1).code
        found = contents(tmp_path)
        shown = {name: content for name, content in found.items() if not name.startswith(".")}
        assert found == old if shown != new else code in (0, 130)
        assert code or shown == new
        outcomes.append(shown == new)
        if next(calls) <= fatal:
            break
    assert outcomes.count(False) >= 6 and outcomes[-1]


KILLED = """
import itertools, os, signal, sys
from pathlib import Path
sys.path.insert(0, sys.argv[3])
from certkit.core.files import Transaction

calls = itertools.count()
def dying(function):
    def step(*arguments):
        if next(calls) == int(sys.argv[1]):
            os.kill(os.getpid(), signal.SIGKILL)
        return function(*arguments)
    return step
for name in ("fsync", "link", "unlink", "replace"):
    setattr(os, name, dying(getattr(os, name)))
if sys.argv[2] == "alone":
    sys.executable = ""
with Transaction() as files:
    for name in ("certificate", "groups"):
        with files.writing(Path(name)) as staged:
            staged.write_text("new")
        files.keep(Path(name), Path(name + ".previous"))
"""


@pytest.mark.parametrize("company", ["finisher", pytest.param("alone", marks=pytest.mark.slow)])
def test_a_transaction_that_is_killed_at_any_step(root, tmp_path, company):
    """Alone, as when the power fails, a file may be missing under its name, but none is lost or mismatched."""
    old, outcomes = {"certificate": b"old", "groups": b"old"}, set()
    new = dict.fromkeys(old, b"new") | {f"{name}.previous": b"old" for name in old}
    for fatal in itertools.count():
        restore(tmp_path, old)
        command = [sys.executable, "-S", "-c", KILLED, str(fatal), company, root]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True)
        found = contents(tmp_path)
        shown = {name: content for name, content in found.items() if not name.startswith(".")}
        if company == "finisher":
            assert shown in (old, new)
        assert len({shown[name] for name in old if name in shown}) == 1 and list(found.values()).count(b"old") >= 2
        outcomes.add(shown == new)
        if done.returncode >= 0:
            break
    assert done.returncode == 0 and found == new and outcomes == {False, True} and fatal > 10


@pytest.mark.parametrize("name", ["t.groups.csv", "arms.xlsx", pytest.param("arms.sav", marks=pytest.mark.slow)])
def test_earlier_groups_are_kept_with_their_certificate_and_their_permissions(cli, tmp_path, name):
    run = (*ASSIGN, "-o", "c.json.gz", *(() if "groups" in name else ("--split", name)))
    cli(*run)
    (tmp_path / name).chmod(0o600)
    (tmp_path / "c.json.gz").chmod(0o640)
    assert not cli(*run).err and len(old := contents(tmp_path)) == 3
    stem, suffix = name.rsplit(".", 1)
    copies = {name: f"{stem}.previous.{suffix}", "c.json.gz": "c.previous.json.gz"}
    outcome = cli(*(word for word in run if word != "-q"), "--seed", 1)
    assert ("Warning: Replaced" in outcome.err) == ("groups" in name)
    for (own, copy), mode in zip(copies.items(), (0o600, 0o640), strict=True):
        assert copy in outcome.out and (tmp_path / copy).read_bytes() == old[own] != (tmp_path / own).read_bytes()
        assert {(tmp_path / each).stat().st_mode & 0o777 for each in (own, copy)} == {mode}


def test_a_certificate_that_fails_its_check_replaces_nothing(cli, tmp_path, monkeypatch):
    cli(*ASSIGN)
    old = contents(tmp_path)
    certify = Assign.certify

    def one_sided(*arguments):
        return certify(*arguments) | {"parts": [0] * 10 + [1] * 10}

    monkeypatch.setattr(Assign, "certify", one_sided)
    outcome = cli(*ASSIGN, "--seed", 1)
    found = contents(tmp_path)
    assert outcome.code == 1 and "t.cert.unverified.json" in outcome.err
    assert found.pop("t.cert.unverified.json") and found == old


def test_nothing_overwrites_the_input(cli, tmp_path, monkeypatch):
    before, result = contents(tmp_path), certkit.assign(tmp_path / "t.csv", effort=0)
    (tmp_path / "soft.csv").symlink_to("t.csv")
    (tmp_path / "hard.csv").hardlink_to("t.csv")
    for name, write in itertools.product(("t.csv", "soft.csv", "hard.csv"), (result.write_split, result.save)):
        with pytest.raises(certkit.InputError, match="would overwrite"):
            write(name)
    kept = os.dup(0)
    with open("t.csv") as stream:
        os.dup2(stream.fileno(), 0)
        monkeypatch.setattr(sys, "stdin", stream)
        try:
            outcomes = [cli("assign", "-", flag, "t.csv") for flag in ("-o", "--split")]
        finally:
            os.dup2(kept, 0)
            os.close(kept)
    assert all(outcome.code == 2 and "standard input" in outcome.err for outcome in outcomes)
    assert (tmp_path / "t.csv").read_bytes() == before["t.csv"]


@pytest.mark.parametrize("stem", ["a" * 247, pytest.param("é" * 125, marks=pytest.mark.slow)])
def test_long_names(cli, tmp_path, stem):
    shutil.copy(tmp_path / "t.csv", tmp_path / f"{stem}.csv")
    for seed, flags in itertools.product((0, 1), ((), ("--split", f"{stem}.tsv"))):
        assert cli("assign", f"{stem}.csv", *ASSIGN[2:], "--seed", seed, *flags).code == 0
    assert len(list(tmp_path.glob("*.previous*.?sv"))) == 2
    outcome = cli(*ASSIGN, "--split", f"{stem * 2}.csv")
    assert outcome.code == 2 and "name too long" in outcome.err


def test_a_sparsifier_is_written_from_its_packed_weights(cli, stored, tmp_path):
    source = stored / "inputs" / "network.edgelist"
    assert cli("sparsify", source, "--keep", 45, "--split", "a.csv", "-o", "c.json", "--effort", 0).code == 0
    assert cli("check", "c.json", "--input", source, "--write-split", "b.csv").code == 0
    assert (tmp_path / "a.csv").read_text() == (tmp_path / "b.csv").read_text()
    assert 0 < len(pd.read_csv("a.csv")) <= 45
