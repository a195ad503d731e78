import subprocess
import sys

import numpy as np
import pytest

from certkit.core.memory import run_bytes


def test_the_estimate_loads_no_numerical_library():
    code = "import sys, certkit.core.memory; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_whatever_takes_room_raises_the_estimate():
    plain = run_bytes(10**5, 100)
    assert run_bytes(10**5, 100, entries_per_row=2) < plain
    assert all(run_bytes(10**5, 100, **more) > plain for more in ({"is_complex": True}, {"digits": 30}, {"parts": 5}))


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="The peak is read in Linux's units.")
@pytest.mark.parametrize("shape", [(150_000, 24), (2048, 192)])
def test_the_estimate_is_near_the_measured_peak(shape, tmp_path):
    from tests.benchmarks.scale import measure

    np.save(tmp_path / "frame.npy", np.random.default_rng(0).normal(size=shape))
    assert 1 / 1.5 < 1e9 * measure(tmp_path / "frame.npy", "--effort", "0.05").peak / run_bytes(*shape) < 1.5
