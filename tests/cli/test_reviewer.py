"""A stranger's certificate can neither mislead nor exhaust whoever checks it."""

import json
import os
import subprocess
import sys
import time

import pytest

import certkit
from proofs_check.failures import Undecided
from proofs_check.processes import timer

PROGRAMS = {"certkit": ["certkit", "check"], "alone": ["proofs_check"]}
TABLE = "id,x,y\n" + "".join(f"P{k},{k * k % 7}.5,{k % 5}.25\n" for k in range(12))


def launch(program, *arguments, prelude="pass", **options):
    module, *words = PROGRAMS[program]
    code = f"import runpy; {prelude}; runpy.run_module({module!r}, run_name='__main__')"
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run([sys.executable, "-c", code, *words, *map(str, arguments)], text=True, **options)


@pytest.mark.parametrize("program", PROGRAMS)
@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_a_closed_pipe_is_no_rejection(program, flags, stored):
    reading, writing = os.pipe()
    os.close(reading)
    done = launch(program, stored / "real.json", *flags, stdout=writing)
    os.close(writing)
    assert done.returncode == 141 and "Traceback" not in done.stderr


@pytest.mark.parametrize("program", PROGRAMS)
@pytest.mark.parametrize("crash", ["1 / 0", "exit(1)", "exit('fatal')", "ctypes.CDLL(None).exit(1)", "input()"])
def test_a_crash_is_no_rejection(program, crash, stored):
    prelude = f"import ctypes, proofs_check.checker as c; c._prove = lambda *_: {crash}"
    done = launch(program, stored / "real.json", prelude=prelude, stdin=subprocess.DEVNULL)
    assert (done.returncode, done.stdout) == (3, "")


def test_a_broken_installation_is_no_rejection(stored):
    assert launch("certkit", stored / "real.json", prelude="import sys; sys.modules['typer'] = None").returncode == 3


@pytest.mark.parametrize("program", PROGRAMS)
def test_a_rejection_still_exits_1(program, forged):
    assert launch(program, forged).returncode == 1


@pytest.mark.parametrize("program", PROGRAMS)
def test_a_file_name_cannot_add_a_line(program, forged, tmp_path):
    name = tmp_path / "a\nb.json: verified\x1b[2K"
    forged.rename(name)
    done = launch(program, name, tmp_path / "no\nfile")
    assert "a\\nb.json: verified\\x1b[2K: " in done.stdout.splitlines()[0]
    assert "no\\nfile" in done.stderr and "\x1b" not in done.stdout + done.stderr


def test_the_time_limit_ends_one_long_operation():
    with pytest.raises(Undecided, match="seconds=1"):
        timer(1)(pow, 7, 10**10)


def test_the_time_limit_is_shared_by_all_stages():
    timed = timer(1)
    time.sleep(1)
    with pytest.raises(Undecided, match="seconds=1"):
        timed(abs, -1)


def test_a_process_that_dies_gives_no_verdict():
    with pytest.raises(Undecided, match="died"):
        timer(600)(os.abort)


@pytest.mark.parametrize("program", PROGRAMS)
def test_a_check_past_its_time_is_undecided(program, stored):
    slowly = ["--backend", "mpmath", "--precision", 16_000]
    done = launch(program, stored / "paper.json", *slowly, "--limit", "seconds=1", "--json")
    verdict = json.loads(done.stdout)
    assert (done.returncode, verdict["verdict"], verdict["rule"], verdict["error"]) == (3, "undecided", "limits", None)


def test_a_check_within_its_time_has_the_same_verdict(stored, forged):
    for path in (stored / "real.json", forged):
        options = {"input": stored / "inputs" / "real.txt"}
        assert certkit.check(path, limits={"seconds": 600}, **options) == certkit.check(path, **options)
    with pytest.raises(certkit.InputError, match="Cannot read"):
        certkit.check(stored / "absent.json", limits={"seconds": 600})


def test_the_reviewer_hears_the_readers_warnings(cli, tmp_path):
    (tmp_path / "table.csv").write_text(TABLE)
    assert cli("run", "table.csv", "-o", "c.json", "--no-polish").code == 0
    for command in ("check", "report"):
        outcome = cli(command, "c.json", "--input", "table.csv", "--quiet")
        assert outcome.code == 0 and "Warning: Left out 'id'" in outcome.err


def test_an_interrupt_within_generated_code_exits_130(stored, tmp_path):
    """Importing a dataclass runs such code. Only under -m does Python then die of the signal."""
    (tmp_path / "interrupted.py").write_text(
        "import certkit.cli, proofs_check.checker as checker\n"
        "checker._prove = lambda *_: exec('raise KeyboardInterrupt')\n"
        "certkit.cli.main()\n"
    )
    command = [sys.executable, "-m", "interrupted", "check", stored / "real.json"]
    assert subprocess.run(command, cwd=tmp_path).returncode == 130
