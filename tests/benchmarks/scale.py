"""Whole runs on large inputs. Each is one process with one BLAS thread, and its time is that process's CPU time."""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from timeit import repeat

import networkx as nx
import numpy as np
from threadpoolctl import threadpool_limits

from certkit.core.memory import run_bytes
from tests.benchmarks import inputs

SMALL, BROAD, TALL = (20_000, 64), (8192, 768), (1_000_000, 64)

ONE_THREAD = os.environ | dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@dataclass(frozen=True)
class Run:
    verdict: dict
    seconds: float
    peak: float
    """In gigabytes."""
    proof: int
    """The certificate's bytes, the problem aside."""

    def cells(self, estimate):
        outcome = {"verdict": self.verdict["verdict"], "arithmetic": self.verdict["backend"]}
        return {
            **outcome,
            "seconds": round(self.seconds, 1),
            "peak GB": self.peak,
            "estimate GB": estimate / 1e9,
            "proof MB": self.proof / 1e6,
        }


def measure(path, *options):
    """Linux reports a child's peak as at least its parent's, so a small launcher stands between the two."""
    output = path.with_name("cert.json")
    command = [sys.executable, "-m", "certkit", "run", path, "-o", output, "--jobs", "1", "--json", "--quiet", *options]
    launcher = "import os, subprocess, sys; print(*os.wait4(subprocess.Popen(sys.argv[1:]).pid, 0)[2][:3])"
    done = subprocess.run([sys.executable, "-c", launcher, *command], stdout=subprocess.PIPE, env=ONE_THREAD, text=True)
    *verdict, usage = done.stdout.splitlines()
    user, system, kilobytes = map(float, usage.split())
    document = json.loads(output.read_bytes())
    proof = len(json.dumps(document | {"problem": None}, separators=(",", ":")))
    return Run(json.loads("".join(verdict)), user + system, kilobytes * 1024 / 1e9, proof)


@contextmanager
def _file(name):
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder) / name


@cache
def _gaussian_run(shape, *options):
    with _file("frame.npy") as path:
        np.save(path, inputs.gaussian(*shape))
        return measure(path, *options)


def _product(shape):
    frame, x = inputs.gaussian(*shape), np.random.default_rng(0).uniform(-1, 1, shape[0])
    with threadpool_limits(1):
        return float(np.median(repeat(lambda: (frame.T * x) @ frame, timer=time.process_time, number=1, repeat=7)))


def _name(shape):
    return f"{shape[0]:,} x {shape[1]}"


def products(shapes=(SMALL, BROAD, TALL)):
    """`run --no-polish` with its full check, in units of one (V.T * x) @ V."""
    for shape in shapes:
        run = _gaussian_run(shape, "--no-polish")
        cost = round(run.seconds / _product(shape))
        yield {"size": _name(shape), "steps": run.verdict["steps"], "products": cost, **run.cells(run_bytes(*shape))}


def polish(shapes=(BROAD, TALL)):
    for shape in shapes:
        plain, run = _gaussian_run(shape, "--no-polish"), _gaussian_run(shape)
        yield {
            "size": _name(shape),
            "time over --no-polish": run.seconds / plain.seconds,
            "discrepancy over the walk's": run.verdict["discrepancy"] / run.verdict["walk_discrepancy"],
            **run.cells(run_bytes(*shape)),
        }


def tenfold(shape=TALL):
    fewer = (shape[0] // 10, shape[1])
    small, large = (_gaussian_run(one, "--no-polish") for one in (fewer, shape))
    ratios = {"time ratio": large.seconds / small.seconds, "memory ratio": large.peak / small.peak}
    yield {"from": _name(fewer), "to": _name(shape), **ratios}


def graph(vertices=1000, edges=30_000):
    with _file("graph.edgelist") as path:
        nx.write_edgelist(nx.gnm_random_graph(vertices, edges, seed=0), path, data=False)
        cells = measure(path).cells(run_bytes(edges, vertices, entries_per_row=2))
    yield {"input": f"{vertices:,} vertices, {edges:,} edges", **cells}


def table(shape=(1_000_000, 20)):
    """Measurements with four decimals, whose means are far from 0."""
    with _file("table.csv") as path:
        header = ",".join(f"x{column}" for column in range(shape[1]))
        np.savetxt(path, 10 * inputs.gaussian(*shape) + 50, "%.4f", ",", header=header, comments="")
        cells = measure(path, "--as", "table").cells(run_bytes(shape[0], shape[1] + 1))
    yield {"input": f"CSV, {_name(shape)}", **cells}
