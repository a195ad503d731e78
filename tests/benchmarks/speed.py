"""How fast things are, each as a ratio of two timings from the same run."""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from fractions import Fraction
from functools import partial
from pathlib import Path
from statistics import median
from timeit import repeat
from unittest import mock

import numpy as np
from flint import arb_mat, ctx
from threadpoolctl import threadpool_limits

import certkit
from certkit.certificate.steps import walk_documents
from certkit.core.atoms import Atoms
from certkit.paper import sdp
from certkit.potential import PAPER, Potential, tight
from certkit.walk import find_walk
from tests.benchmarks import inputs


def seconds(action, times=1):
    return median(repeat(action, number=1, repeat=times))


def timed(action):
    began = time.perf_counter()
    return action(), time.perf_counter() - began


@threadpool_limits.wrap(limits=1)
def _value_row(profile):
    atoms, x = Atoms(inputs.equal_norm(64, 16)), np.random.default_rng(0).uniform(-0.9, 0.9, 64)
    potential = Potential(atoms, profile)
    truth, runs = potential.value(x, 1e-12), []
    for solver, options in [("CLARABEL", {}), *(("SCS", {"eps": 10.0**-digits}) for digits in (6, 7, 8, 9))]:
        with mock.patch.dict(sdp._SOLVERS, {solver: options}, clear=True), mock.patch.object(sdp, "MAX_DIMENSION", 16):
            try:
                found, took = timed(lambda: sdp.primal_value(potential.position(x)))
            except certkit.SearchError:
                continue
        runs.append((abs(found - truth) > 1e-7, took, solver))
    _, theirs, solver = min(runs)
    ours = seconds(lambda: Potential(atoms, profile).value(x, 1e-7), 21)
    return {
        "profile": profile.name,
        "cvxpy's best": solver,
        "its seconds": theirs,
        "ms": 1e3 * ours,
        "times faster": round(theirs / ours),
    }


def value():
    return map(_value_row, (tight(Fraction(1, 2)), PAPER))


def walk():
    for n, m in ((20_000, 64), (4096, 256)):
        frame, x = inputs.whitened(inputs.gaussian(n, m)), np.random.default_rng(0).uniform(-1, 1, n)
        with threadpool_limits(1):
            product = seconds(lambda frame=frame, x=x: (frame.T * x) @ frame, 31)
            found, took = timed(partial(find_walk, Atoms(frame), Fraction(0), "tight", np.random.default_rng(0)))
            writing = seconds(partial(walk_documents, found, np.arange(n), found.vertex))
        ratios = {
            "walk, in products": round(took / product),
            "with its witnesses written": round((took + writing) / product),
        }
        yield {"size": f"{n} x {m}", "steps": len(found.stops) - 1, "seconds": took, **ratios}


@contextmanager
def stored(frame, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "cert.json.gz"
        certkit.sign(frame, check="none", **options).save(path)
        yield path


def checker():
    for n, m in ((512, 32), (4096, 64)):
        frame = inputs.equal_norm(n, m)
        with stored(frame, polish=False) as path, ctx.workprec(128):
            matrix = arb_mat(frame.tolist())
            product = seconds(partial(matrix.transpose().__mul__, matrix), 15)
            verdict, took = timed(partial(certkit.check, path))
            yield {
                "size": f"{n} x {m}",
                "verdict": verdict.verdict,
                "steps": verdict.steps,
                "seconds": took,
                "products a step": took / verdict.steps / product,
                "MB gzipped": path.stat().st_size / 1e6,
            }


def jobs():
    with stored(inputs.equal_norm(4096, 64), polish=False) as path:
        one, two = (_command("check", path, "--jobs", count)[1] for count in (1, 2))
        yield {"size": "4096 x 64", "seconds, one job": one, "two jobs": two, "times faster": one / two}


def scaling():
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for n in (10_000, 100_000):
            np.save(Path(folder) / "frame.npy", inputs.gaussian(n, 32))
            verdict, took, peak = _command(
                "run", Path(folder) / "frame.npy", "-o", Path(folder) / "c.json", "--jobs", 1
            )
            rows.append((took, peak))
            growth = {"time ratio": took / rows[0][0], "memory ratio": peak / rows[0][1]}
            yield {"size": f"{n} x 32", "verdict": verdict, "seconds": took, "peak GB": peak, **growth}


def _command(*arguments):
    """The verdict, the seconds and the peak gigabytes of one certkit process."""
    began = time.perf_counter()
    command = [sys.executable, "-m", "certkit", *map(str, arguments), "--json", "--quiet"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        verdict = json.loads(process.stdout.read())["verdict"]
        usage = os.wait4(process.pid, 0)[2]
    return verdict, time.perf_counter() - began, usage.ru_maxrss * 1024 / 1e9
