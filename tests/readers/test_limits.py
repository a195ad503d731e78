"""Inputs that would take too much memory or too many digits, and records that cannot be trusted."""

import gzip
import io
import subprocess
import sys
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

from certkit.core.errors import InputError
from certkit.readers import ReadOptions, adapt
from certkit.readers.values.matrix import require_room

MILLION = "%%MatrixMarket matrix coordinate pattern symmetric\n1000000 1000000 2\n2 1\n1000000 2\n"


@pytest.mark.parametrize("shape", [(100_000, 32), (4096, 256), (1_000_000, 64)])
def test_the_default_limit_leaves_room(shape):
    require_room(shape, np.dtype(float), ReadOptions())
    with pytest.raises(InputError, match=r"needs about [\d.]+ GB"):
        require_room(shape, np.dtype(float), ReadOptions(max_memory=0.01))


def test_huge_shapes_take_no_memory(load, refusal):
    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(header, {"descr": "<f8", "fortran_order": False, "shape": (10**8, 100)})
    load("1 2\n2 3\n", kind="graph")
    tracemalloc.start()
    try:
        assert "999,997 isolated vertices" in load(MILLION, max_memory=0.1).notes[-1]
        assert "GB" in refusal(MILLION, kind="vectors", max_memory=0.1)
        assert "100,000,000 vectors of length 100" in refusal(header.getvalue(), max_memory=0.1)
        with pytest.raises(InputError, match="GB"):
            adapt(scipy.sparse.coo_array((10**6, 10**5)))
        assert tracemalloc.get_traced_memory()[1] < 30e6
    finally:
        tracemalloc.stop()


def test_what_grows_on_reading_is_refused(refusal):
    assert "--ignore" in refusal("g,x\n" + "".join(f"g{k // 3},1\n" for k in range(3000)), max_memory=0.02)
    assert "--max-memory" in refusal(gzip.compress(b"1 " * 10**6), max_memory=0.01)
    assert "digits" in refusal("1e-3000\n" + "1\n" * 2000, max_memory=0.002)


def test_a_graph_costs_its_edges(tmp_path):
    (tmp_path / "path.edges").write_text("".join(f"{k} {k + 1}\n" for k in range(20_000)))
    problem = adapt(tmp_path / "path.edges", ReadOptions(max_memory=0.02)).problem
    assert (problem.d, problem.real.shape, problem.columns[-1].tolist()) == (20_001, (20_000, 2), [19_999, 20_000])


@pytest.mark.parametrize("form", [pytest.param(np.asarray, marks=pytest.mark.slow), pd.DataFrame])
@pytest.mark.parametrize("kind", ["vectors", "table"])
def test_floats_stay_in_arrays(form, kind):
    array = np.random.default_rng(0).normal(size=(40_000, 16))
    data = form(array)
    adapt(form(array[:9]), ReadOptions(kind=kind))
    tracemalloc.start()
    try:
        dataset = adapt(data, ReadOptions(kind=kind))
        assert tracemalloc.get_traced_memory()[1] < 4 * array.nbytes
    finally:
        tracemalloc.stop()
    assert (dataset.problem.real[:, -16:] / np.array(dataset.problem.denominators[-16:], dtype=float) == array).all()
    assert dataset.row_names[-1] == "row 40000"


@pytest.mark.parametrize(
    "content",
    [
        "1e999999999 1\n",
        "1e-999999999 1\n",
        "1e4000 1\n",
        "9" * 5000 + " 1\n",
        "1e3000 1\n1e-3000 1\n",
        "".join(f"1/{10**50 + k}\n" for k in range(500)),
        "[[1e999999999]]",
        f"[[{'9' * 5000}]]",
        "from,to,weight\na,b,1e3000\nb,c,1e-3000\n",
        "%%MatrixMarket matrix array real general\n1 1\n1e999999999\n",
    ],
    ids=lambda content: content[:20],
)
def test_long_numbers_are_refused(refusal, content):
    assert "4,000 digits" in refusal(content)


def test_long_numbers_in_memory(entries):
    assert entries(adapt([[10**3990]])) == [[10**3990]]
    with pytest.raises(InputError, match="4,000 digits"):
        adapt([[10**5000]])


@pytest.mark.parametrize(
    "record", [[], {"max_memory": "900"}, {"kind": "other"}, {"skip_rows": "-1"}, {"columns": "a"}, {"header": 1}]
)
def test_a_record_is_not_trusted(record):
    with pytest.raises(InputError):
        ReadOptions.from_record(record)


def test_a_raised_limit_is_not_recorded(load):
    assert load("1.5 2\n", max_memory=99).options.to_record() == {"kind": "vectors"}


@pytest.mark.parametrize("encoding", ["punycode", "zlib", "no such thing"])
def test_only_text_encodings_are_used(refusal, encoding):
    assert "encoding" in refusal("1.5 2\n", encoding=encoding)


def test_libraries_are_loaded_only_when_needed(tmp_path):
    np.save(tmp_path / "a.npy", np.eye(3))
    script = (
        "import sys, certkit.readers as readers; assert 'numpy' not in sys.modules; readers.read(sys.argv[1]); "
        "import certkit.writers; assert not {'pandas', 'networkx', 'scipy', 'openpyxl'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script, tmp_path / "a.npy"], check=False).returncode == 0
