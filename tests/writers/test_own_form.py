"""A file opens again with the very call that opened the input."""

import io
import json

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pyreadstat
import pytest
from pyarrow import feather

from certkit.audits.given import given_answer
from certkit.readers import ReadOptions, read
from certkit.writers import write_split

GROUPS, FACTORS = [0, 1, 1, 0], [2.5, 0, 1.5, 0]
ONLY_X = ReadOptions(kind="table", columns=("x",))
FRAME = pd.DataFrame({"x": [0.5, 1.5, 4.25, 2.5], "site": list("abab")}, index=[7, 3, 12, 5])


def split_and_thin(source, options=ONLY_X):
    """The two files, in each of which the audit must find its answer."""
    dataset, split, thin = read(source, options), source.with_stem("split"), source.with_stem("thin")
    assert write_split(dataset, split, GROUPS) is None and write_split(dataset, thin, None, FACTORS) is None
    assert list(given_answer(dataset, answer=split, warn=print).parts) == GROUPS
    assert list(given_answer(dataset, kept=thin, warn=print).weights) == FACTORS
    return split, thin


def assert_tables(load, source, options=ONLY_X):
    before, split, thin = map(load, (source, *split_and_thin(source, options)))
    pd.testing.assert_frame_equal(split.drop(columns="group"), before)
    assert (list(split["group"]), list(thin["row"]), list(thin["weight"])) == (GROUPS, [1, 3], [2.5, 1.5])
    assert thin[list(before)].to_numpy().tolist() == before.iloc[[0, 2]].to_numpy().tolist()
    return thin


@pytest.mark.parametrize(("name", "delimiter"), [("g.edgelist", " "), ("g.txt", ";")])
def test_an_edge_list_with_dictionaries(tmp_path, name, delimiter):
    edges = [("a", "b", {"weight": 2, "tags": ["x", 1]}), ("a", "c", {}), ("b", "c", {"at": {"weight": 7}, "ok": True})]
    edges.append(("c", "d", {"note": "it's {so}", "weight": 0.5}))
    nx.write_edgelist(nx.Graph(edges), source := tmp_path / name, delimiter=delimiter)
    split, thin = (
        list(nx.read_edgelist(path, delimiter=delimiter).edges(data=True))
        for path in split_and_thin(source, ReadOptions(kind="graph"))
    )
    assert split == [(u, v, values | {"group": group}) for (u, v, values), group in zip(edges, GROUPS, strict=True)]
    assert thin == [("a", "b", edges[0][2] | {"weight": 5}), ("b", "c", edges[2][2] | {"weight": 1.5})]


@pytest.mark.parametrize("orient", ["split", "columns", "index", "table"])
def test_json_keeps_the_shape_that_pandas_gave_it(tmp_path, orient):
    FRAME.to_json(source := tmp_path / "in.json", orient=orient)
    thin = assert_tables(lambda path: pd.read_json(path, orient=orient), source)
    assert list(thin.index) == [7, 12]
    write_split(read(source, ONLY_X), tmp_path / "out.csv", GROUPS)
    assert list(pd.read_csv(tmp_path / "out.csv")["index"]) == list(FRAME.index)


def test_json_with_a_list_a_column(tmp_path):
    (source := tmp_path / "in.json").write_text(json.dumps(own := FRAME.to_dict("list")))
    assert json.loads(split_and_thin(source)[0].read_text()) == own | {"group": GROUPS}


@pytest.mark.parametrize(("name", "delimiter"), [("in.txt", "|"), ("in.txt", ","), ("in.csv", "\t")])
def test_text_keeps_its_delimiter(tmp_path, name, delimiter):
    FRAME.to_csv(source := tmp_path / name, sep=delimiter, index=False)
    assert_tables(lambda path: pd.read_csv(path, sep=delimiter), source)


def test_views_of_text_are_thinned(tmp_path):
    view = pa.string_view()
    nested = pa.array([{"s": site} for site in FRAME["site"]], pa.struct({"s": view}))
    table = pa.table({"x": list(FRAME["x"]), "site": pa.array(list(FRAME["site"]), view), "nested": nested})
    feather.write_feather(table, source := tmp_path / "in.arrow")
    after = feather.read_table(split_and_thin(source)[1]).select(table.column_names)
    assert after.schema == table.schema and after.to_pylist() == table.to_pylist()[::2]


def test_stata_keeps_its_narrow_types(tmp_path):
    own = {"byte": [-127, 100, 0, 1], "int": [-32767, 32740, 0, 1], "long": [5, 6, 7, 8], "float": [0.1, 1e38, 0, -3]}
    frame = pd.DataFrame(own).astype({"byte": "i1", "int": "i2", "long": "i4", "float": "f4"}).add_prefix("a_")
    frame = frame.assign(x=FRAME["x"].to_numpy(), site=pd.Categorical(list("abab")), note=["é" * 2000, "", "b", "c"])
    frame.to_stata(source := tmp_path / "in.dta", write_index=False, version=118, convert_strl=["note"])
    assert_tables(pd.read_stata, source)
    assert b"<release>118<" in (tmp_path / "split.dta").read_bytes()


def test_stata_keeps_the_missing_values_of_narrow_types(tmp_path):
    cells = {"b": np.int8([11, 12, 13, 14]), "f": np.float32([0.5, 1.5, 2.5, 3.5])}
    pd.DataFrame({"x": list(FRAME["x"]), **cells}).to_stata(file := io.BytesIO(), write_index=False, version=118)
    data = file.getvalue()
    for row, code in enumerate([0, 1, 26]):
        old = cells["b"][row].tobytes() + cells["f"][row].tobytes()
        data = data.replace(old, bytes([101 + code]) + np.uint32(0x7F000000 + 0x800 * code).tobytes())
    (source := tmp_path / "in.dta").write_bytes(data)
    after, about = pyreadstat.read_dta(split_and_thin(source)[0], user_missing=True)
    assert after[["b", "f"]].fillna(".").to_numpy().tolist() == [[".", "."], ["a", "a"], ["z", "z"], [14, 3.5]]
    assert [about.readstat_variable_types[name] for name in cells] == ["int8", "float"]


def test_new_weights_widen_a_narrow_column(tmp_path):
    edges = pd.DataFrame({"source": [1, 1, 2, 3], "target": [2, 3, 3, 4], "weight": [100, 1, 1, 1]}, dtype="i1")
    edges.to_stata(source := tmp_path / "in.dta", write_index=False)
    after = pd.read_stata(split_and_thin(source, ReadOptions(kind="graph"))[1])
    assert (after["source"].dtype, list(after["weight"])) == ("int8", [250, 1.5])


def test_a_transport_file_keeps_its_version_and_its_name(tmp_path):
    pyreadstat.write_xport(FRAME, source := tmp_path / "in.xpt", table_name="DM", file_format_version=5)
    split = split_and_thin(source)[0]
    assert split.read_bytes()[:48] == source.read_bytes()[:48] and pyreadstat.read_xport(split)[1].table_name == "DM"
