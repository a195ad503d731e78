"""Arrow's files, folders of Parquet parts, R's sparse classes, and where an input came from."""

import gzip
import io
import warnings

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pyarrow import feather

from certkit.core.errors import InputError
from certkit.readers import ReadOptions, adapt, read
from certkit.readers.formats import registry
from certkit.readers.formats.grids import r_data

TABLE = pa.table({"x": [1.5, 2, 3, 5], "site": ["a b", "a b", "c", None]})


def stream(table, file):
    with pa.ipc.new_stream(file, table.schema) as writer:
        writer.write_table(table, max_chunksize=3)


def first_feather(table, file):
    with warnings.catch_warnings(action="ignore"):
        feather.write_feather(table, file, version=1)


@pytest.mark.parametrize("write", [feather.write_feather, stream, first_feather])
def test_arrow_files(load, columns, refusal, write):
    write(TABLE, file := io.BytesIO())
    dataset = load(file.getvalue(), missing="mean")
    assert (columns(dataset), dataset.origin.format) == (TABLE.to_pydict(), "arrow")
    assert "not a readable Arrow" in refusal(file.getvalue()[:-30])


def test_a_packed_arrow_file_counts_at_its_full_size(refusal):
    feather.write_feather(pa.table({"x": np.zeros(10**6)}), file := io.BytesIO(), compression="zstd")
    assert "--max-memory" in refusal(file.getvalue(), max_memory=0.005)


def test_parts_follow_their_numbers(tmp_path, columns):
    pq.write_table(TABLE[:2], tmp_path / "part-2.parquet")
    pq.write_table(TABLE[2:].select(["site", "x"]), tmp_path / "part-10.parquet")
    for name in ("_SUCCESS", ".part-2.parquet.crc", "more.csv"):
        (tmp_path / name).write_text("1")
    dataset = read(tmp_path, presume_table=True)
    assert columns(dataset) == dataset.origin.load().to_pydict() == TABLE.to_pydict()
    assert dataset.warnings[0] == "Passed over 'more.csv' in the folder, as not Parquet."


def test_the_names_of_folders_are_a_column(tmp_path, columns):
    pq.write_to_dataset(TABLE, tmp_path, partition_cols=["site"])
    found = columns(read(tmp_path, presume_table=True))
    assert dict(zip(*found.values(), strict=True)) == dict(zip(*TABLE.to_pydict().values(), strict=True))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda folder: pq.write_table(TABLE.select(["x"]), folder / "b.parquet"), "one lacks 'site'"),
        (lambda folder: (folder / "b.parquet").write_text(""), "because of 'b.parquet'"),
        (lambda folder: (folder / "_delta_log").mkdir(), "withdrawn"),
    ],
)
def test_a_folder_that_is_not_one_table(tmp_path, spoil, message):
    pq.write_table(TABLE, tmp_path / "a.parquet")
    spoil(tmp_path)
    with pytest.raises(InputError, match=message):
        read(tmp_path, presume_table=True)


@pytest.mark.parametrize("error", [MemoryError(), pa.ArrowMemoryError("malloc"), OSError(12, "Cannot allocate memory")])
def test_out_of_memory_is_not_blamed_on_the_file(cli, tmp_path, monkeypatch, error):
    def fail(*_, **__):
        raise error

    pq.write_table(TABLE, tmp_path / "t.parquet")
    monkeypatch.setattr(pq.ParquetFile, "read_row_group", fail)
    outcome = cli("assign", "t.parquet")
    assert outcome.code == 3
    assert "Out of memory" in outcome.err


@pytest.mark.parametrize(
    ("name", "slots", "expected"),
    [
        ("dgRMatrix", {"j": [1, 0], "p": [0, 1, 2], "x": [2, 3]}, [[0, 2], [3, 0]]),
        ("dsTMatrix", {"i": [0, 0, 1], "j": [1, 1, 1], "x": [2, 3, 4]}, [[0, 5], [5, 4]]),
        ("ngTMatrix", {"i": [0, 0], "j": [1, 1]}, [[0, 1], [0, 0]]),
        ("dtCMatrix", {"i": [0], "p": [0, 0, 1], "x": [7], "diag": ["U"]}, [[1, 7], [0, 1]]),
        ("dgeMatrix", {"x": [1, 2, 3, 4]}, [[1, 3], [2, 4]]),
    ],
)
def test_the_classes_of_r_matrices(name, slots, expected):
    attributes = {slot: np.array(values) for slot, values in (slots | {"Dim": [2, 2]}).items()}
    assert (r_data._sparse(r_data._Tagged(name, None, attributes)) @ np.eye(2)).tolist() == expected


def test_a_long_file_is_not_held_but_read_again(tmp_path, monkeypatch):
    path = tmp_path / "t.csv.gz"
    path.write_bytes(gzip.compress(b"1.5,2\n"))
    held = read(path).origin
    monkeypatch.setattr(registry, "_MOST_BYTES_KEPT", 0)
    origin = read(path).origin
    assert (origin.format, origin.path, origin.load()) == ("text", path, b"1.5,2\n")
    path.write_bytes(b"1.5,3\n")
    assert held.load() == b"1.5,2\n"
    with pytest.raises(InputError, match="has changed"):
        origin.load()


def test_a_frame_is_kept_as_it_was_read():
    frame = TABLE.to_pandas()
    origin = adapt(frame, ReadOptions(missing="mean")).origin
    frame["x"] = frame["x"].to_numpy()[::-1]
    assert (origin.format, origin.load()["x"].tolist()) == ("pandas", [1.5, 2, 3, 5])


@pytest.mark.parametrize("name", ["t.parquet", "t.feather", "parts/0.parquet"])
def test_intervals_and_periods_read_alike_once_pandas_has_registered_them(tmp_path, columns, name):
    spans = pd.arrays.IntervalArray.from_breaks([0, 1, 3, 7])
    frame = pd.DataFrame({"span": spans, "month": pd.period_range("2020-01", periods=3, freq="M")})
    (path := tmp_path / name).parent.mkdir(exist_ok=True)
    getattr(frame, f"to_{path.suffix[1:]}")(path)
    dataset = read(tmp_path / name.partition("/")[0], ReadOptions(kind="table", recorded=True))
    assert columns(dataset) == {"span.left": [0, 1, 3], "span.right": [1, 3, 7], "month": [600, 601, 602]}


def test_nested_texts_in_several_row_groups(tmp_path, columns):
    tags, sites = [["a"], ["a", "b"], [], ["b"]], list("xyyx")
    table = pa.table({"tags": tags, "at": [{"site": site} for site in sites]})
    pq.write_table(table, tmp_path / "t.parquet", row_group_size=3)
    assert columns(read(tmp_path / "t.parquet")) == {"tags: a": [1, 1, 0, 0], "tags: b": [0, 1, 0, 1], "at.site": sites}
