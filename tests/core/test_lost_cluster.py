"""A real Dask cluster on loopback dies under a search or a check. Each ends soon, and names the cause."""

import json
import re
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest
from distributed import Client

from certkit.core import executors
from certkit.core.errors import CertkitError

DIES_AT_ITS_FIRST_TASK = """
import os, signal, time
from distributed import WorkerPlugin

class Fatal(WorkerPlugin):
    def transition(self, key, start, finish, **_):
        if finish == "executing":
            os.kill({victim}, signal.{signal})
            time.sleep(600)

async def dask_setup(worker):
    await worker.plugin_add(plugin=Fatal())
"""
FATES = {
    "workers": ("SIGKILL", "has lost all its workers"),
    "scheduler": ("SIGKILL", "scheduler at tcp://127.0.0.1:.* was lost"),
    "frozen": ("SIGSTOP", "scheduler at tcp://127.0.0.1:.* was lost"),
}


@pytest.fixture
def doomed(request, tmp_path, monkeypatch):
    """The address of a cluster that fails once work arrives, and the words for that."""
    monkeypatch.setattr(executors, "_LOOK", 0.2)
    monkeypatch.setattr(executors, "_PATIENCE", 3)
    monkeypatch.setenv("DASK_TEMPORARY_DIRECTORY", str(tmp_path))
    signal, words = FATES[request.param]
    with ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
            command += ["--dashboard-address", "127.0.0.1:0"]
            process = subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL)
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        scheduler, deadline = start("scheduler", "--port", "0", "--scheduler-file", "s.json"), time.monotonic() + 120
        while not (path := tmp_path / "s.json").exists() or not path.read_text().rstrip().endswith("}"):
            assert time.monotonic() < deadline
            time.sleep(0.05)
        address = json.loads(path.read_text())["address"]
        victim = "os.getpid()" if request.param == "workers" else scheduler.pid
        (tmp_path / "fatal.py").write_text(DIES_AT_ITS_FIRST_TASK.format(victim=victim, signal=signal))
        start("worker", address, "--no-nanny", "--nthreads", "1", "--preload", "fatal.py")
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(1, timeout=120)
        yield address, words


@pytest.mark.parametrize(
    "doomed", ["workers", "scheduler", pytest.param("frozen", marks=pytest.mark.slow)], indirect=True
)
def test_a_check_is_undecided(cli, stored, doomed):
    outcome = cli("check", stored / "real.json", "--scheduler", doomed[0], "--json")
    assert (outcome.code, outcome.json["verdict"]) == (3, "undecided") and re.search(doomed[1], outcome.json["reason"])
    assert "Traceback" not in outcome.err and "memory" not in outcome.out


@pytest.mark.slow
@pytest.mark.parametrize("doomed", FATES, indirect=True)
def test_a_search_stops(doomed):
    with pytest.raises(CertkitError, match=doomed[1]), executors.open_executor(1, doomed[0]) as executor:
        list(executors.completed(executor, abs, [(1,)] * 20))
