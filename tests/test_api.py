"""What the Python API makes of its arguments, and how its arrays line up with them."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import certkit


@pytest.fixture
def gappy():
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(20, 2)), columns=["x", "y"], index=range(100, 120))
    table.loc[[102, 105], "y"] = np.nan
    return table


def test_dropped_rows_keep_their_positions(gappy, relative_norm):
    weights = np.arange(1, 21)
    result = certkit.sign(gappy, weights=weights, reading=certkit.ReadOptions(missing="drop"))
    assert result.keys == list(gappy.index)
    for dropped in (result.signs == 0, result.assignment == -1, result.weights == 0):
        assert np.flatnonzero(dropped).tolist() == [2, 5]
    kept = np.concatenate(result.parts)
    rows = np.c_[np.ones(20), gappy][kept] * np.sqrt(weights[kept, None])
    assert relative_norm(rows, result.signs[kept]) == pytest.approx(result.discrepancy, abs=1e-9)


def test_messages_say_how_flags_are_passed(gappy):
    with pytest.raises(certkit.InputError, match=r"(?s)--missing mean.*reading=certkit\.ReadOptions"):
        certkit.sign(gappy)


def test_arguments_of_the_wrong_type_are_named(gappy):
    with pytest.raises(certkit.InputError, match="ReadOptions, not a dict"):
        certkit.sign(gappy, reading={"missing": "mean"})
    with pytest.raises(certkit.InputError, match="not a DataFrame"):
        certkit.check(gappy)


def test_the_public_names_are_listed_but_loaded_on_first_use():
    program = "import sys, certkit.cli; print(*dir(certkit)); assert 'certkit.api' not in sys.modules"
    listed = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert set(certkit.__all__) <= set(listed)
    assert [getattr(certkit, name).__name__ for name in certkit.__all__] == certkit.__all__
    assert not hasattr(certkit, "sing")
