import json
import os
from dataclasses import dataclass
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The tests run in parallel, on small matrices.

import numpy as np
import pytest

from certkit.cli import main


def pytest_make_parametrize_id(val, argname):
    """Packed bytes may hold the time, and parallel workers must agree on every test's name."""
    return argname if isinstance(val, bytes) else None


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parent.parent


@pytest.fixture(scope="session")
def relative_norm():
    """The least b with -bG <= sum k_i a_i a_i* <= bG, by NumPy alone."""

    def norm(rows, coefficients):
        rows = np.asarray(rows) / np.maximum(np.linalg.norm(rows, axis=0), 1e-300)
        left, values, _ = np.linalg.svd(rows, full_matrices=False)
        frame = left[:, values > 1e-12 * values[0]]
        return np.abs(np.linalg.eigvalsh(frame.conj().T * coefficients @ frame)).max(initial=0)

    return norm
