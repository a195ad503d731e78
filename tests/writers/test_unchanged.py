"""For generated tables and graphs, the output less its new column is the input, as the format's library reads both."""

import csv
import datetime as dt
import json
import random
import warnings
from decimal import Decimal

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyreadstat
import pytest
import rdata
from pyarrow import feather, parquet

from certkit.audits.given import given_answer
from certkit.readers import ReadOptions, adapt, read
from certkit.readers.guard import unguarded
from certkit.writers import write_answer

N = 12
TEXTS = ["007", "1.10", "13", "1e5", "=1+1", "+/+", "@u", "'=x", "a,b", 'say "x"', "two\nlines", "Zoé ≥", "<&>", "#1"]
TEXTS += [" lead", "trail ", "TRUE", "2020-01-02", "a\tb", "x;y"]
ONLY_X = ReadOptions(kind="table", columns=("x",))
seeds = pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 8))])
tasks = pytest.mark.parametrize("thins", [False, True], ids=["split", "thin"])


def columns(seed):
    """A column of each plain type, most with gaps."""
    rng = random.Random(seed)

    def drawn(make):
        return [None if row > 1 and rng.random() < 0.2 else make() for row in range(N)]

    return {
        "x": [rng.gauss(0, 1) for _ in range(N)],
        "words": ["plain", *rng.sample(TEXTS, N - 1)],
        "digits": [str(rng.randrange(100)) for _ in range(N)],
        "count": drawn(lambda: rng.randrange(-(10**6), 10**6)),
        "size": drawn(lambda: rng.random() * 10 ** rng.randrange(-20, 20)),
        "flag": drawn(lambda: rng.random() < 0.5),
        "day": drawn(lambda: dt.date(2020, 1, 1) + dt.timedelta(rng.randrange(999))),
        "moment": drawn(lambda: dt.datetime(2020, 1, 1) + dt.timedelta(seconds=rng.randrange(10**8))),
    }


def rich_frame(seed):
    own = columns(seed)
    frame = pd.DataFrame(own).astype({"count": "Int32", "flag": "boolean"})
    frame["zoned"] = frame["moment"].dt.tz_localize("UTC").dt.tz_convert("Europe/Paris")
    frame["level"] = pd.Categorical(["low", "high"] * (N // 2), ["low", "unused", "high"], ordered=True)
    frame["month"] = pd.period_range("2020-01", periods=N, freq="M")
    frame["wait"] = pd.to_timedelta(range(N), unit="h")
    frame["price"] = [Decimal(row) / 4 for row in range(N)]
    frame["embedding"] = list(np.random.default_rng(seed).normal(size=(N, 3)).astype(np.float32))
    frame["meta"] = [{"tags": ["a"] * row, "n": row} for row in range(N)]
    frame["raw"] = [bytes([row, 255]) for row in range(N)]
    indices = [pd.RangeIndex(5, 5 + N, name="unit"), pd.Index([f"p{row}" for row in range(N)]), pd.RangeIndex(N)]
    return frame.set_axis([*indices, pd.MultiIndex.from_product([[1, 2], range(N // 2)])][seed % 4])


def write(dataset, path, thins, seed=0):
    """The rows that were kept, and the warnings. The audit must find the same answer in the file."""
    n, said = dataset.problem.n, []
    parts = np.random.default_rng(seed).permutation(n) % 2
    write_answer(
        dataset, path, *((None, (parts * 2.5).tolist()) if thins else (parts.tolist(), None)), warn=said.append
    )
    found = given_answer(dataset, **{"kept" if thins else "answer": path}, warn=lambda message: None)
    assert (found.weights if thins else found.parts) == pytest.approx(parts * (2.5 if thins else 1))
    return np.flatnonzero(parts | (not thins)).tolist(), said


def added(thins):
    return ["row", "weight"] if thins else ["group"]


@seeds
@tasks
@pytest.mark.parametrize("suffix", ["parquet", "feather"])
def test_arrow(tmp_path, suffix, thins, seed):
    module = {"parquet": parquet, "feather": feather}[suffix]
    table = pa.Table.from_pandas(frame := rich_frame(seed))
    (parquet.write_table if module is parquet else feather.write_feather)(table, source := tmp_path / f"in.{suffix}")
    before = module.read_table(source)
    for dataset in (read(source, ONLY_X), adapt(frame, ONLY_X)):
        kept, said = write(dataset, tmp_path / f"out.{suffix}", thins, seed)
        after = module.read_table(tmp_path / f"out.{suffix}")
        assert after.select(before.column_names).equals(before.take(kept)) and not said
        expected = before.to_pandas().iloc[kept]
        expected = expected.reset_index(drop=True) if frame.index.equals(pd.RangeIndex(N)) else expected
        pd.testing.assert_frame_equal(after.to_pandas().drop(columns=added(thins)), expected)


@seeds
@tasks
@pytest.mark.parametrize(("suffix", "delimiter"), [("csv", ","), ("csv", ";"), ("tsv", "\t")])
def test_text(tmp_path, suffix, delimiter, thins, seed):
    own = columns(seed)
    own = {"words  again\n": own["words"][::-1], **own}
    with (source := tmp_path / f"in.{suffix}").open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream, delimiter=delimiter).writerows([list(own), *zip(*own.values(), strict=True)])
    options = ReadOptions(kind="table", columns=("x",), unguard=False)
    kept, said = write(read(source, options), tmp_path / f"out.{suffix}", thins, seed)
    before, after = (
        pd.read_csv(path, sep=delimiter, dtype=str, keep_default_na=False)
        for path in (source, tmp_path / f"out.{suffix}")
    )
    pd.testing.assert_frame_equal(
        after.drop(columns=added(thins)).map(unguarded), before.iloc[kept].reset_index(drop=True)
    )
    assert not said and not after.map(lambda cell: cell[:1] in ("=", "+", "@")).any(axis=None)


@seeds
@tasks
@pytest.mark.parametrize("suffix", ["json", "jsonl"])
def test_json(tmp_path, suffix, thins, seed):
    own = {name: cells for name, cells in columns(seed).items() if name not in ("day", "moment")}
    rows = [
        dict(zip(own, row, strict=True)) | {"meta": {"ids": ["1", 1, 1.0, 10**30]}}
        for row in zip(*own.values(), strict=True)
    ]
    del rows[3]["count"]
    (source := tmp_path / f"in.{suffix}").write_text(
        json.dumps(rows) if suffix == "json" else "\n".join(map(json.dumps, rows))
    )
    kept, said = write(read(source, ONLY_X), tmp_path / f"out.{suffix}", thins, seed)
    written = (tmp_path / f"out.{suffix}").read_text(encoding="utf-8")
    after = json.loads(written) if suffix == "json" else list(map(json.loads, written.splitlines()))
    less = [{name: cell for name, cell in row.items() if name not in added(thins)} for row in after]
    assert json.dumps(less) == json.dumps([rows[row] for row in kept]) and not said


@seeds
@tasks
def test_workbook(tmp_path, thins, seed):
    own, book = columns(seed), openpyxl.Workbook()
    book.active.append(["A note", 3])
    sheet = book.create_sheet("data")
    for row in [list(own), *zip(*own.values(), strict=True)]:
        sheet.append(row)
    for row in sheet.iter_rows(min_row=2):
        row[1].data_type, row[3].number_format, row[4].number_format = "s", "00000", "0.0%"
    book.save(source := tmp_path / "in.xlsx")
    dataset = read(source, ReadOptions(kind="table", columns=("x",), variable="data"))
    kept, said = write(dataset, tmp_path / "out.xlsx", thins, seed)
    before, after = map(openpyxl.load_workbook, (source, tmp_path / "out.xlsx"))

    def cells(rows):
        return [[(cell.value, cell.data_type, cell.number_format) for cell in row] for row in rows]

    assert after.sheetnames == before.sheetnames and cells(after["Sheet"]) == cells(before["Sheet"]) and not said
    assert [row[thins:-1] for row in cells(after["data"])] == [cells(before["data"])[r + 1] for r in (-1, *kept)]


@seeds
@tasks
@pytest.mark.parametrize("suffix", ["sav", "zsav", "dta", "xpt"])
def test_statistics(tmp_path, suffix, thins, seed):
    kind = {"zsav": "sav", "xpt": "xport"}.get(suffix, suffix)
    frame = pd.DataFrame(columns(seed)).drop(columns="flag").assign(score=[1, 2, 99] * (N // 3))
    settings = {"column_labels": {"x": "The dose"}, "file_label": "A study"}
    if kind != "xport":
        settings["variable_value_labels"] = {"score": {1: "low", 2: "high"}}
    if kind == "sav":
        settings |= {"missing_ranges": {"score": [99]}, "variable_measure": {"score": "ordinal"}, "note": "Draft"}
    if kind == "dta":
        frame["score"], settings["missing_user_values"] = [1, 2, "a"] * (N // 3), {"score": ["a"]}
    getattr(pyreadstat, f"write_{kind}")(frame, source := tmp_path / f"in.{suffix}", **settings)
    kept, said = write(read(source, ONLY_X), tmp_path / f"out.{suffix}", thins, seed)
    reader, settings = getattr(pyreadstat, f"read_{kind}"), {} if kind == "xport" else {"user_missing": True}
    (before, old), (after, new) = (reader(path, **settings) for path in (source, tmp_path / f"out.{suffix}"))
    expected = before.iloc[kept].reset_index(drop=True).infer_objects()
    pd.testing.assert_frame_equal(after.drop(columns=added(thins)).infer_objects(), expected)
    assert (new.file_label, new.notes, new.missing_ranges, said) == (old.file_label, old.notes, old.missing_ranges, [])
    for name in ("column_names_to_labels", "variable_value_labels", "variable_measure"):
        assert getattr(old, name).items() <= getattr(new, name).items()
    for name in ("x", "day", "moment"):
        assert old.original_variable_types[name] == new.original_variable_types[name]


@seeds
@tasks
@pytest.mark.parametrize("suffix", ["rds", "rda"])
def test_r(tmp_path, suffix, thins, seed):
    frame = rich_frame(seed)[["x", "words", "count", "flag", "level"]].astype({"words": object})
    frame.index = pd.Index([f"p{row}" for row in range(N)], dtype=object) if seed % 2 else pd.RangeIndex(1, N + 1)
    source, target = tmp_path / f"in.{suffix}", tmp_path / f"out.{suffix}"
    rdata.write_rds(source, frame) if suffix == "rds" else rdata.write_rda(source, {"note": "Draft", "df": frame})
    kept, said = write(read(source, ONLY_X), target, thins, seed)
    before, after = map(getattr(rdata, f"read_{suffix}"), (source, target))
    if suffix == "rda":
        assert after["note"] == before["note"]
        before, after = before["df"], after["df"]
    pd.testing.assert_frame_equal(after[list(before)], before.iloc[kept], check_index_type=False)
    assert not said and len(list(after)) == len(list(before)) + len(added(thins))


def network(seed):
    rng = random.Random(seed)
    graph = nx.relabel_nodes(nx.gnm_random_graph(8, N, seed), dict(enumerate(rng.sample(TEXTS[:10], 8))))
    graph.add_node("alone")
    graph.graph["title"] = "roads"
    for _, values in graph.nodes(data=True):
        values.update(zip=f"{rng.randrange(99):05}", hub=rng.random() < 0.5, height=float(rng.randrange(9)))
    for *_, values in graph.edges(data=True):
        values.update(weight=rng.randrange(1, 9) / 8, ref=str(rng.randrange(9)), lanes=2, oneway=rng.random() < 0.5)
    return graph


GRAPHS = {
    "graphml": (nx.write_graphml, nx.read_graphml),
    "gexf": (nx.write_gexf, nx.read_gexf),
    "gml": (nx.write_gml, nx.read_gml),
    "json": (
        lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph, edges="links"))),
        lambda path: nx.node_link_graph(json.loads(path.read_text(encoding="utf-8")), edges="links"),
    ),
}


def contents(graph, without=()):
    """As text, in which True is not 1, nor 1 1.0."""
    edges = {frozenset(ends): values for *ends, values in graph.edges(data=True)}
    return {
        key: repr(sorted(pair for pair in values.items() if pair[0] not in without))
        for key, values in {**dict(graph.nodes(data=True)), **edges}.items()
    }


@seeds
@tasks
@pytest.mark.parametrize("suffix", GRAPHS)
def test_graphs(tmp_path, suffix, thins, seed):
    save, load = GRAPHS[suffix]
    save(network(seed), source := tmp_path / f"in.{suffix}")
    kept, said = write(read(source), tmp_path / f"out.{suffix}", thins, seed)
    before, after = load(source), load(tmp_path / f"out.{suffix}")
    for row, (*ends, values) in enumerate(list(before.edges(data=True))):
        values["weight"] *= 2.5 if thins else 1
        if row not in kept:
            before.remove_edge(*ends)
    assert contents(after, ["group"]) == contents(before) and after.graph == before.graph and not said


@seeds
@pytest.mark.parametrize("source", ["memory", "graphml", "gexf", "json"])
@pytest.mark.parametrize("suffix", ["graphml", "gexf"])
def test_graphs_across_formats(tmp_path, source, suffix, seed):
    graph = network(seed)
    if source != "memory":
        GRAPHS[source][0](graph, tmp_path / f"in.{source}")
    write(adapt(graph) if source == "memory" else read(tmp_path / f"in.{source}"), tmp_path / f"out.{suffix}", False)
    after = GRAPHS[suffix][1](tmp_path / f"out.{suffix}")
    assert contents(after, ["group", "label", "id"]) == contents(graph)
    assert after.graph.get("title") == (None if "gexf" in (source, suffix) else "roads")


def number(cell):
    return float(cell or "nan")


def read_r(path):
    with warnings.catch_warnings(action="ignore"):
        frame = rdata.read_rds(path)
    return frame.assign(day=pd.to_datetime(frame["day"], unit="D"), moment=pd.to_datetime(frame["moment"], unit="s"))


TABLES = {
    "csv": lambda path: pd.read_csv(path, converters={"words": unguarded, "digits": str, "x": float, "size": number}),
    "xlsx": lambda path: pd.read_excel(path, dtype=object, engine="openpyxl"),
    "json": lambda path: pd.DataFrame(json.loads(path.read_text(encoding="utf-8"))),
    "jsonl": lambda path: pd.DataFrame(map(json.loads, path.read_text(encoding="utf-8").splitlines())),
    "feather": pd.read_feather,
    "sav": lambda path: pyreadstat.read_sav(path)[0],
    "dta": lambda path: pyreadstat.read_dta(path)[0],
    "xpt": lambda path: pyreadstat.read_xport(path)[0],
    "rds": read_r,
}


@seeds
@pytest.mark.parametrize("suffix", TABLES)
def test_tables_across_formats(tmp_path, suffix, seed):
    frame = rich_frame(seed)
    frame.to_parquet(source := tmp_path / "in.parquet")
    _, said = write(read(source, ONLY_X), tmp_path / f"out.{suffix}", False, seed)
    after = TABLES[suffix](tmp_path / f"out.{suffix}")
    if suffix == "feather":
        return pd.testing.assert_frame_equal(after.drop(columns="group"), pd.read_parquet(source))
    trim = str.rstrip if suffix in ("sav", "dta", "xpt") else str
    for name, convert in {
        "words": trim,
        "digits": str,
        "level": str,
        "month": str,
        "count": int,
        "size": float,
    }.items():
        assert [convert(cell) for cell in after[name].dropna()] == [convert(cell) for cell in frame[name].dropna()]
    assert list(pd.to_datetime(after["day"]).dropna()) == list(pd.to_datetime(frame["day"]).dropna())
    assert list(after["digits"]) == list(frame["digits"]) and list(after["x"]) == list(frame["x"])
    nested = [json.loads(cell) if isinstance(cell, str) else cell for cell in after["meta"]]
    assert nested == list(frame["meta"]) and (seed % 4 or list(after["unit"]) == list(frame.index))
    assert "'raw'" in said[0] and f"--split {tmp_path}/out.parquet" in said[0]
    assert ("'embedding'" in said[0]) != suffix.startswith("json")
