"""The same bytes here, in processes, and on the cluster that docs/blocks.md starts."""

import json
import os
import re
import shlex
import subprocess
import sys
import time
from contextlib import ExitStack
from fractions import Fraction

import networkx as nx
import numpy as np
import psutil
import pytest
from distributed import Client

import certkit
from certkit.core.errors import CertkitError
from certkit.core.executors import completed, open_executor
from certkit.core.problem import Problem
from certkit.thinning.blocks import thin

ENDS = np.sort(np.array(nx.ring_of_cliques(5, 14).edges), axis=1)
PROBLEM = Problem.from_edges(ENDS, 70, (Fraction(1),) * len(ENDS))


def outcome(workshop):
    found = thin(PROBLEM, workshop, 300, None)
    return json.dumps([found.answer.weights.tolist(), [(labels.tolist(), block) for labels, block in found.blocks]])


def killing(victims):
    """A progress function that kills a worker once the blocks are under way."""

    def progress(stage, done, total):
        if stage == "Thinning blocks" and done == 1 and victims:
            victims.pop().kill()

    return progress


@pytest.mark.slow
def test_processes_give_the_same_bytes_though_one_is_lost(workshop):
    with open_executor(2, None, retries=1) as executor:
        victims = [psutil.Process(executor.submit(os.getpid).result())]
        assert outcome(workshop(executor=executor, progress=killing(victims))) == outcome(workshop())
    assert not victims


@pytest.fixture
def cluster(root, tmp_path):
    """The scheduler's client, and a function that starts a worker, each by the manual's command."""
    commands = dict(re.findall(r"^dask (scheduler|worker) (.*?)(?: &)?$", (root / "docs/blocks.md").read_text(), re.M))
    environment = os.environ | {"PYTHONPATH": str(root), "DASK_TEMPORARY_DIRECTORY": str(tmp_path)}
    with ExitStack() as stack:

        def start(role, arguments, *more):
            command = [sys.executable, "-m", "dask", role, *shlex.split(arguments), *more]
            process = subprocess.Popen(command, cwd=tmp_path, env=environment, stderr=subprocess.DEVNULL)
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        start("scheduler", commands["scheduler"].replace("8786", "0"), "--scheduler-file", "scheduler.json")
        deadline = time.monotonic() + 120
        while not (path := tmp_path / "scheduler.json").exists() or not path.read_text().rstrip().endswith("}"):
            assert time.monotonic() < deadline
            time.sleep(0.05)
        address = json.loads(path.read_text())["address"]
        assert address.startswith("tcp://127.0.0.1:")
        client = stack.enter_context(Client(address, set_as_default=False))

        def add_worker(*more):
            count = len(client.nthreads()) + 1
            process = start("worker", commands["worker"].replace("tcp://127.0.0.1:8786", address), "--no-nanny", *more)
            client.wait_for_workers(count, timeout=120)
            return process

        yield address, add_worker


def test_a_cluster_gives_the_same_bytes_survives_a_loss_and_refuses_another_version(cluster, workshop, tmp_path):
    address, add_worker = cluster
    victims, expected = [add_worker(), add_worker()][1:], outcome(workshop())
    with open_executor(1, address) as executor:
        assert outcome(workshop(executor=executor, progress=killing(victims))) == expected and not victims
        (tmp_path / "older.py").write_text("import certkit\ncertkit.__version__ = '0.0.1'\n")
        add_worker("--preload", "older.py")
        refusal = f"has certkit 0.0.1, but this is certkit {certkit.__version__}"
        with pytest.raises(CertkitError, match=refusal):
            list(completed(executor, time.sleep, [(0.2,)] * 40))
    with pytest.raises(CertkitError, match=f"Refused the worker at tcp://127.0.0.1.*{refusal}"), ExitStack() as stack:
        stack.enter_context(open_executor(1, address))
