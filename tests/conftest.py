import json
import os
from dataclasses import dataclass
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The tests run in parallel, on small matrices.

import numpy as np
import pytest

from certkit.cli import main
from certkit.readers import ReadOptions, read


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


@pytest.fixture
def load(tmp_path):
    """Read text or bytes as a file, and check that the recorded options read it alike under any name."""

    def load(content, name="input.txt", **options):
        data = content.encode() if isinstance(content, str) else content
        for path in (tmp_path / name, tmp_path / "renamed"):
            path.write_bytes(data)
        dataset = read(tmp_path / name, ReadOptions(**options))
        again = read(tmp_path / "renamed", ReadOptions.from_record(dataset.options.to_record()))
        assert again.problem.digest == dataset.problem.digest
        assert len(dataset.coordinates) == dataset.problem.d
        assert (len(dataset.row_names), len(dataset.row_keys)) == (dataset.problem.n, len(dataset.slots))
        return dataset

    return load


@pytest.fixture(scope="session")
def stored(root):
    return root / "certificates"


@pytest.fixture
def edited(stored, tmp_path):
    """A copy of a stored certificate, changed by a function."""

    def edit(name, change):
        document = json.loads((stored / f"{name}.json").read_text())
        change(document)
        path = tmp_path / f"edited-{name}.json"
        path.write_text(json.dumps(document))
        return path

    return edit


@pytest.fixture
def forged(edited):
    """Wrong only in the upper bound of its third step."""

    def understate(document):
        potential = document["steps"][2]["state"]["ledger"]["potential"]
        potential[1] = potential[0]

    return edited("real", understate)


@pytest.fixture(params=[float, complex])
def frame(request):
    """Makes Parseval frames, real in one run of a test and complex in another."""

    def make(n, m, seed=0):
        rng = np.random.default_rng(seed)
        rows = rng.normal(size=(n, m)) + (1j * rng.normal(size=(n, m)) if request.param is complex else 0)
        return np.linalg.qr(rows)[0]

    return make
