import os
import pty
import signal
import subprocess
import sys
import time

import numpy as np
import psutil
import pytest
from distributed import KilledWorker, LocalCluster, WorkerPlugin

import certkit
from certkit.cli import console
from certkit.cli.commands import app

CERTKIT = [sys.executable, "-m", "certkit"]


def test_help_loads_no_numerical_library():
    command = [sys.executable, "-X", "importtime", "-m", "certkit", "--help"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rsplit("|", 1)[-1].strip().split(".")[0] for line in log.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numpy", "scipy", "flint", "mpmath", "sympy", "cvxpy", "numba", "pandas", "matplotlib"}


def test_each_command_has_an_example_and_there_is_a_version(cli):
    for command in app.registered_commands:
        name = command.callback.__name__
        assert f"Example: certkit {name}" in cli(name, "--help").out
    assert cli("--version").out == f"certkit {certkit.__version__}\n"


@pytest.mark.parametrize(("setting", "coloured"), [({}, True), ({"NO_COLOR": "1"}, False)])
def test_colour_on_a_terminal(stored, setting, coloured):
    ours, theirs = pty.openpty()
    environment = {key: value for key, value in os.environ.items() if key != "NO_COLOR"} | {"TERM": "xterm"} | setting
    subprocess.run([*CERTKIT, "check", stored / "real.json"], stdout=theirs, env=environment, check=True)
    text = os.read(ours, 4096).decode()
    os.close(ours), os.close(theirs)
    assert "verified" in text and ("32m" in text) == coloured


def test_jobs_reach_the_same_verdicts(stored, forged):
    for path in (stored / "plots.json", forged):
        assert certkit.check(path, jobs=2) == certkit.check(path)


def test_a_dask_cluster_reaches_the_same_verdicts_and_a_lost_worker_none(stored, forged):
    class Fatal(WorkerPlugin):
        def transition(self, key, start, finish, **details):
            if finish == "executing":
                os._exit(1)

    local = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"allowed_failures": 0, "dashboard_address": "127.0.0.1:0"},
    }
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster:
        for path in (stored / "plots.json", forged):
            assert certkit.check(path, scheduler=cluster.scheduler_address) == certkit.check(path)
        with cluster.get_client() as client:
            client.register_plugin(Fatal())
            verdict = certkit.check(stored / "real.json", scheduler=cluster.scheduler_address)
    assert verdict.verdict == "undecided" and KilledWorker.__name__ in verdict.reason


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def workers_of(process):
    children = psutil.Process(process.pid).children()
    workers = [child for child in children if "spawn_main" in " ".join(child.cmdline())]
    return workers if len(workers) == 2 and all(worker.num_threads() > 1 for worker in workers) else None


@pytest.mark.parametrize("victim", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL, "worker"])
def test_an_interrupted_check_leaves_no_worker_and_no_verdict(stored, victim):
    command = [*CERTKIT, "check", stored / "paper.json", "--backend", "mpmath", "--jobs", "2"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        workers = wait_for(lambda: workers_of(process))
        workers[0].kill() if victim == "worker" else process.send_signal(victim)
        out, err = process.communicate()
    assert process.returncode not in (0, 1) and "verified" not in out and "Traceback" not in err
    wait_for(lambda: not any(map(alive, workers)))


def test_an_interrupted_run_keeps_the_old_certificate(cli, tmp_path, monkeypatch):
    def interrupt(document):
        yield b"half"
        raise KeyboardInterrupt

    np.save("in.npy", np.eye(2))
    (tmp_path / "cert.json").write_text("old")
    monkeypatch.setattr("certkit.certificate.storage._pieces", interrupt)
    assert cli("run", "in.npy", "-o", "cert.json").code == 130
    assert (tmp_path / "cert.json").read_text() == "old" and len(list(tmp_path.iterdir())) == 2


def test_ctrl_c_while_workers_start_prints_no_traceback(stored):
    command = [*CERTKIT, "check", stored / "paper.json", "--backend", "mpmath", "--jobs", "2"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True) as process:
        wait_for(lambda: len(psutil.Process(process.pid).children()) == 3)  # With the resource tracker.
        time.sleep(0.05)
        os.killpg(process.pid, signal.SIGINT)
        err = process.communicate()[1]
    assert process.returncode == 130 and "Traceback" not in err


def test_a_silent_stage_still_shows_progress_off_a_terminal(capsys, monkeypatch):
    monkeypatch.setattr(console, "_PERIOD", 0.01)
    heard, deadline = "", time.monotonic() + 60
    with console.progress_display(quiet=False) as progress:
        progress("Polishing", 3, 7)
        while "Polishing: 3 of 7, after" not in heard and time.monotonic() < deadline:
            time.sleep(0.01)
            heard += capsys.readouterr().err
    assert "Polishing...\n" in heard and "Polishing: 3 of 7, after" in heard
