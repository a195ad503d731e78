"""The checker's speed, each figure a ratio of whole processes on one thread."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import networkx as nx
import numpy as np

import certkit
from proofs_check.checker import read_certificate
from proofs_check.limits import Limits
from proofs_check.plan import plan
from proofs_check.verifier import FLOATS
from tests.benchmarks import inputs
from tests.benchmarks.scale import ONE_THREAD
from tests.benchmarks.speed import timed


def _process(*arguments, times=3):
    command = [sys.executable, "-m", "certkit", *map(str, arguments), "--jobs", "1", "--json", "--quiet"]
    runs = [timed(lambda: subprocess.check_output(command, env=ONE_THREAD)) for _ in range(times)]
    return json.loads(runs[0][0]), min(seconds for _, seconds in runs)


def checker():
    """`certkit check`, beside the run that made the certificate and beside Arb."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        np.save(folder / "2,048 x 128.npy", inputs.gaussian(2048, 128))
        np.save(folder / "complex 1,024 x 64.npy", inputs.gaussian(1024, 128).view(complex))
        nx.write_edgelist(nx.gnm_random_graph(200, 3000, seed=0), folder / "200 vertices, 3,000 edges.edgelist")
        for path in sorted(folder.iterdir()):
            _, running = _process("run", path, "--no-polish", "--check", "none", "-o", folder / "c.json")
            verdict, checking = _process("check", folder / "c.json")
            is_first = path.name.startswith("2,048")
            arb = _process("check", folder / "c.json", "--backend", "arb", times=1)[1] / checking if is_first else ""
            figures = {"run, s": running, "check, s": checking, "check over run": checking / running}
            yield {"input": path.stem, "arithmetic": verdict["backend"], **figures, "Arb over check": arb}


def decided():
    """How many states floats decide with no help from Arb."""
    for name, data in inputs.for_halves():
        document = certkit.sign(data, polish=False, check="none").certificate
        verifier, tasks = plan(read_certificate(json.dumps(document).encode(), Limits()), "float", 128, Limits())
        final, *states = (verifier.run(task) == FLOATS for task in tasks)
        yield {"input": name, "states": len(states), "in floats": sum(states), "final claims in floats": final}
