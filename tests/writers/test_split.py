"""Splits, read back by other libraries."""

import csv
import errno
import json
from fractions import Fraction as F

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pyarrow.parquet
import pytest
import scipy.io

from certkit.core.errors import InputError
from certkit.readers import adapt, read
from certkit.writers import check_split_target, write_answer, write_split

TABLE = "id,=note,x,group\n007,=1+1,-1.50,a\n008,@home,NA,a\n12345678901234567890,-2+3,3,b\n"
GRAPH = "source;target;weight\nZoé;@b;0,5\n@b;Zoé;1\nc;c;2\n@b;c;1e-30\n"


def cells(path, delimiter=","):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.reader(stream, delimiter=delimiter))


@pytest.fixture
def table(load):
    return load(TABLE, columns=("x",), missing="drop")


@pytest.mark.parametrize(("name", "delimiter"), [("out.csv", ","), ("out.TSV", "\t")])
def test_text_keeps_the_rows_and_holds_no_formula(table, tmp_path, name, delimiter):
    write_split(table, tmp_path / name, [1, "shared"])
    assert cells(tmp_path / name, delimiter) == [
        ["id", "'=note", "x", "group", "certkit_group"],
        ["007", "'=1+1", "-1.50", "a", "1"],
        ["008", "'@home", "NA", "a", ""],
        ["12345678901234567890", "'-2+3", "3", "b", "shared"],
    ]


def test_a_workbook_keeps_text_as_text(table, tmp_path):
    write_split(table, tmp_path / "out.xlsx", np.array([1, 2]))
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert {cell.data_type for row in sheet.rows for cell in row} == {"s", "n"}
    assert list(sheet.values)[1::2] == [("007", "=1+1", -1.5, "a", 1), ("12345678901234567890", "-2+3", 3, "b", 2)]


def test_thinning_a_table(table, tmp_path):
    write_split(table, tmp_path / "out.json", None, [F(0), F(5, 2)])
    assert json.loads((tmp_path / "out.json").read_text()) == [
        {"row": 3, "id": 12345678901234567890, "=note": "-2+3", "x": 3, "group": "b", "weight": 2.5}
    ]


def test_a_data_frame_keeps_its_index(tmp_path):
    write_split(
        adapt(pd.DataFrame({"x": [0.1, 2]}, index=pd.Index(["p", "q"], name="who"))), tmp_path / "o.csv", [2, 1]
    )
    assert cells(tmp_path / "o.csv") == [["who", "x", "group"], ["p", "0.1", "2"], ["q", "2.0", "1"]]


@pytest.mark.parametrize(("name", "parse"), [("out.npz", np.load), ("out.mat", scipy.io.loadmat)])
def test_arrays(load, tmp_path, name, parse):
    write_split(load("1+2j 0.5\n3 4\n5 6\n"), tmp_path / name, [2, "shared", 1])
    assert parse(tmp_path / name)["group"].ravel().tolist() == [2, -1, 1]
    assert parse(tmp_path / name)["vectors"].tolist() == [[1 + 2j, 0.5], [3, 4], [5, 6]]
    write_split(adapt(np.eye(3), weights=[1, 1, 3]), tmp_path / name, None, [F(1), F(0), F(1, 2)])
    assert [parse(tmp_path / name)[key].ravel().tolist() for key in ("row", "weight")] == [[1, 3], [1, 1.5]]


def test_transposed_and_packed_vectors(load, tmp_path):
    write_split(load("1.5 2 3\n4 5 6\n", transpose=True), tmp_path / "out.csv", [1, 2, 1])
    assert cells(tmp_path / "out.csv")[1] == ["1", "1.5", "4", "1"]
    write_split(load("-1\n2\n3\n-4\n", shape="1x2"), tmp_path / "out.csv", [1, 2])
    assert cells(tmp_path / "out.csv")[1:] == [["1", "-1+3j", "1"], ["2", "2-4j", "2"]]


@pytest.mark.parametrize(("name", "parse"), [("out.graphml", nx.read_graphml), ("out.gml", nx.read_gml)])
def test_networkx_reads_the_groups(load, tmp_path, name, parse):
    write_split(load(GRAPH), tmp_path / name, [1, 2])
    edges = [({u, v}, data["weight"], data.get("group")) for u, v, data in parse(tmp_path / name).edges(data=True)]
    assert edges == [({"Zoé", "@b"}, 0.5, 1), ({"Zoé", "@b"}, 1, 1), ({"@b", "c"}, 1e-30, 2), ({"c"}, 2, None)]


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx", "json", "edgelist", "graphml", "gml"])
def test_a_graph_reads_back_as_itself_or_its_sparsifier(load, tmp_path, suffix):
    path, graph = tmp_path / f"out.{suffix}", load(GRAPH)
    write_split(graph, path, [1, "shared"])
    assert read(path).problem.digest == graph.problem.digest
    write_split(graph, path, None, [F(5, 4), F(2)])
    assert read(path).problem.weights == (F(15, 8), F(2, 10**30))
    write_split(load("1 2\n2 3\n", kind="graph"), path, None, [F(0), F(3)])
    assert (read(path).row_keys, read(path).problem.weights) == ([(2, 3)], (3,))


@pytest.mark.parametrize("name", ["out.graphml", "out.npz", "out", "absent/out.csv"])
def test_a_target_that_does_not_fit(table, tmp_path, name):
    with pytest.raises(InputError, match="Cannot write"):
        check_split_target(table, tmp_path / name)


def test_a_failure_leaves_the_old_file(table, tmp_path, monkeypatch):
    def full(*_, **__):
        raise OSError(28, "No space left on device")

    (tmp_path / "out.csv").write_text("old")
    before = set(tmp_path.iterdir())
    monkeypatch.setattr(csv, "writer", full)
    with pytest.raises(InputError, match="No space"):
        write_split(table, tmp_path / "out.csv", [1, 2])
    assert (tmp_path / "out.csv").read_text() == "old"
    assert set(tmp_path.iterdir()) == before


def parquet(path):
    return pyarrow.parquet.read_table(path).to_pydict()


def test_parquet_has_numbers_only_where_they_change_no_cell(load, table, tmp_path):
    write_split(table, tmp_path / "out.parquet", [1, "shared"])
    assert parquet(tmp_path / "out.parquet") == {
        "id": ["007", "008", "12345678901234567890"],
        "=note": ["=1+1", "@home", "-2+3"],
        "x": [-1.5, None, 3.0],
        "group": ["a", "a", "b"],
        "certkit_group": [1, None, -1],
    }
    rows = "a,b,c\n9007199254740993,0.12345678901234567890123,1e-3\n2,1,0.30000000000000004\n"
    write_split(load(rows, kind="table"), tmp_path / "out.parquet", [0, 1])
    assert [parquet(tmp_path / "out.parquet")[name] for name in "abc"] == [
        [9007199254740993, 2],
        ["0.12345678901234567890123", "1"],
        [0.001, 0.1 + 0.2],
    ]


def test_parquet_holds_graphs_arrays_and_frames(load, tmp_path):
    path = tmp_path / "out.parquet"
    write_split(load(GRAPH), path, None, [F(5, 4), F(0)])
    assert parquet(path) == {"source": ["Zoé", "@b"], "target": ["@b", "Zoé"], "weight": [0.625, 1.25]}
    write_split(adapt(np.array([[1.5, 2], [3, 4]])), path, None, [F(0), F(2)])
    assert parquet(path) == {"row": [2], "column 1": [3], "column 2": [4], "weight": [2]}
    write_split(adapt(np.array([[1j], [3]])), path, [0, 1])
    assert parquet(path)["column 1"] == ["1j", "3+0j"]
    frame = pd.DataFrame({"x": [0.1, 2], "code": ["1", "2"], "flag": [True, False]})
    write_split(adapt(frame), path, [1, 0])
    assert parquet(path) == frame.to_dict("list") | {"group": [1, 0]}


def test_parts_are_written_under_their_names(load, tmp_path):
    vectors, names = load("1,5;2\n3;4\n5;6,5\n", decimal=","), ["v1.0", "2"]
    for suffix in ("csv", "json", "parquet", "npz"):
        write_answer(vectors, tmp_path / f"out.{suffix}", [1, -1, 0], None, names=names)
    groups = ["2", "shared", "v1.0"]
    assert [row[-1] for row in cells(tmp_path / "out.csv", ";")[1:]] == groups
    assert [row["group"] for row in json.loads((tmp_path / "out.json").read_text())] == groups
    assert parquet(tmp_path / "out.parquet")["group"] == groups
    assert [np.load(tmp_path / "out.npz")[key].tolist() for key in ("group", "names")] == [[1, -1, 0], names]
    with pytest.raises(InputError, match="names that differ"):
        write_answer(vectors, tmp_path / "out.csv", [1, -1, 0], None, names=["shared", "other"])


def test_out_of_memory_is_not_blamed_on_the_target(table, tmp_path, monkeypatch):
    def exhausted(*_, **__):
        raise OSError(errno.ENOMEM, "Cannot allocate memory")

    monkeypatch.setattr(csv, "writer", exhausted)
    with pytest.raises(MemoryError):
        write_split(table, tmp_path / "out.csv", [0] * table.problem.n)
