"""How fast things are, each as a ratio of two timings from the same run."""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from statistics import median
from timeit import repeat
from unittest import mock

import numpy as np
from threadpoolctl import threadpool_limits

import certkit
from certkit.core.atoms import Atoms
from certkit.paper import sdp
from certkit.potential import PAPER, Potential, tight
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


@contextmanager
def stored(frame, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "cert.json.gz"
        certkit.sign(frame, check="none", **options).save(path)
        yield path


def jobs():
    with stored(inputs.equal_norm(1024, 48), polish=False) as path:
        one, two = (_command("check", path, "--backend", "arb", "--jobs", count)[1] for count in (1, 2))
        yield {"size": "1,024 x 48", "seconds, one job": one, "two jobs": two, "times faster": one / two}


def _command(*arguments):
    """The verdict, the seconds and the peak gigabytes of one certkit process."""
    began = time.perf_counter()
    command = [sys.executable, "-m", "certkit", *map(str, arguments), "--json", "--quiet"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        verdict = json.loads(process.stdout.read())["verdict"]
        usage = os.wait4(process.pid, 0)[2]
    return verdict, time.perf_counter() - began, usage.ru_maxrss * 1024 / 1e9
