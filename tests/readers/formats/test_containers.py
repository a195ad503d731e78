"""Arrays and files that lie within something else."""

import gzip
import io
import json
import tarfile
import zipfile

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

ADJACENCY = scipy.sparse.csr_array(np.array([[0, 2.0, 3], [2, 0, 0], [3, 0, 0]]))
MARKET = b"%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 2\n3 1 3\n"


def saved(write, *given, **named):
    stream = io.BytesIO()
    write(stream, *given, **named)
    return stream.getvalue()


def tarred(stream, files):
    with tarfile.open(fileobj=stream, mode="w:gz") as archive:
        for name, data in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))


def zipped(stream, files):
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)


@pytest.mark.parametrize("pack", [tarred, zipped])
def test_archives(load, refusal, edges, pack, tmp_path):
    for files in (
        {"README.md": b"Read me", "__MACOSX/._a": b"x", "../a.edgelist.gz": gzip.compress(b"1 2 2\n1 3 3\n")},
        {"toy/toy_coord.mtx": b"x", "toy/toy.mtx": MARKET},
    ):
        assert edges(load(saved(pack, files))) == {"1~2": 2, "1~3": 3}
    assert sorted(path.name for path in tmp_path.iterdir()) == ["input.txt", "renamed"]
    two = saved(pack, {"a.csv": b"1.5,2\n", "b.mtx": MARKET})
    assert "--member a.csv" in refusal(two)
    assert "'a.csv' and 'b.mtx'" in refusal(two, member="c")
    assert load(two, member="b.mtx").kind == "graph"
    assert "--max-memory" in refusal(saved(pack, {"a.csv": b"1," * 10**6}), max_memory=0.001)
    assert "--member does not apply" in refusal(MARKET, member="a")


def test_matlab_structs_and_cells(load, refusal, edges, entries):
    problem = {"name": "toy", "A": ADJACENCY, "aux": {"coord": np.ones((3, 2))}}
    assert edges(load(saved(scipy.io.savemat, {"Problem": problem}))) == {"1~2": 2, "1~3": 3}
    cell = np.empty(2, dtype=object)
    cell[:] = ["text", np.array([[1.5, 2]])]
    data = saved(scipy.io.savemat, {"G": {"inner": {"W": ADJACENCY}}, "xy": np.ones((3, 2)), "C": cell})
    assert "'xy' (3 x 2), 'G.inner.W' (3 x 3) and 'C{2}' (1 x 2)" in refusal(data)
    assert edges(load(data, variable="G.inner.W")) == {"1~2": 2, "1~3": 3}
    assert entries(load(data, variable="C{2}")) == [[1.5, 2]]
    beside = load(saved(scipy.io.savemat, {"xy": np.ones((3, 2)), "settings": {"range": [0, 1]}}))
    assert "Read 'xy', and not 'settings.range' (1 x 2); --variable" in beside.warnings[0]
    packed = saved(scipy.io.savemat, {"S": {"A": np.zeros((500, 500))}}, do_compression=True)
    assert "--max-memory" in refusal(packed, max_memory=0.001)


@pytest.mark.parametrize("prefix", ["", "adj_"])
@pytest.mark.parametrize("parts", ["data indices indptr shape", "data row col shape"])
def test_a_sparse_matrix_in_parts(load, edges, prefix, parts):
    matrix = ADJACENCY.tocoo() if "row" in parts else ADJACENCY
    data = saved(np.savez, **{prefix + part: getattr(matrix, part) for part in parts.split()})
    assert edges(load(data)) == {"0~1": 2, "0~2": 3}


def test_json_at_any_depth(load, refusal, entries):
    nested = json.dumps({"run": {"frame": [[0.5, 2], [3, 4]]}, "sizes": [2, 2]})
    assert "--variable run.frame" in refusal(nested)
    assert entries(load(nested, variable="run.frame")) == [[0.5, 2], [3, 4]]


@pytest.mark.parametrize("orient", ["columns", "index", "records", "split"])
def test_a_data_frame_as_json(load, entries, orient):
    text = pd.DataFrame({"x": [0.5, 2, 3], "g": ["a", "b", "a"]}).to_json(orient=orient)
    assert entries(load(text)) == [[1, 0.5, 0], [1, 2, 1], [1, 3, 0]]
