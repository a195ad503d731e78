"""Tables whose files have types: Parquet, Arrow, Stata, SPSS, SAS, R and .xls."""

import datetime
import io
from decimal import Decimal
from fractions import Fraction as F
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import pytest
import rdata

from certkit.readers import ReadOptions, adapt, read

SAMPLES = Path(__file__).parent / "samples"
CELLS = {"x": [0.1, None, 3.0, 4.5], "arm": ["b", "a", None, "b"], "day": [1.0, 2.0, -1.0, 1.0]}
DAYS = [datetime.date(1970, 1, 1) + datetime.timedelta(days) for days in CELLS["day"]]
FRAME = pd.DataFrame(CELLS | {"day": DAYS})


def parquet(table, **settings):
    stream = io.BytesIO()
    pq.write_table(pa.table(table), stream, **settings)
    return stream.getvalue()


@pytest.mark.parametrize("name", ["table.xls", "table.rda"])
def test_stored_samples(load, columns, name):
    assert columns(load((SAMPLES / name).read_bytes())) == columns(read(SAMPLES / "clean.csv"))


WRITERS = {
    "parquet": lambda path: FRAME.to_parquet(path),
    "dta": lambda path: pyreadstat.write_dta(FRAME, str(path)),
    "sav": lambda path: pyreadstat.write_sav(FRAME, str(path)),
    "zsav": lambda path: pyreadstat.write_sav(FRAME, str(path), compress=True),
    "xpt": lambda path: pyreadstat.write_xport(FRAME, str(path)),
    "rds": lambda path: rdata.write_rds(path, pd.DataFrame(CELLS).astype({"arm": "category"})),
}


@pytest.mark.parametrize("form", WRITERS)
def test_numbers_gaps_categories_and_dates(load, refusal, columns, tmp_path, form):
    WRITERS[form](tmp_path / "table")
    data = (tmp_path / "table").read_bytes()
    assert columns(load(data, missing="mean")) == CELLS
    assert "not a readable" in refusal(data[: len(data) // 3])
    assert "--max-memory" in refusal(data, max_memory=1e-7)


@pytest.mark.parametrize("form", [pl.DataFrame, pa.table, pa.record_batch])
def test_tables_in_memory(columns, form):
    assert columns(adapt(form(CELLS | {"day": DAYS}), ReadOptions(missing="mean"))) == CELLS


@pytest.mark.parametrize("write", [pyreadstat.write_dta, pyreadstat.write_sav])
def test_value_labels(load, columns, tmp_path, write):
    frame = pd.DataFrame({"site": [1, 2, 3, 4, 1], "mood": [1, 3, 5, 3, 3]})
    labels = {"site": {1: "north", 2: "other", 3: "other", 4: "NA"}, "mood": {1: "low", 5: "high"}}
    write(frame, str(tmp_path / "table"), variable_value_labels=labels)
    dataset = load((tmp_path / "table").read_bytes())
    assert columns(dataset) == {"site": ["north", "other (2)", "other (3)", "NA (4)", "north"], "mood": [1, 3, 5, 3, 3]}
    assert "only some have labels (1 is 'low' and 5 is 'high')" in dataset.warnings[0]


def test_values_that_spss_declares_missing(load, columns, tmp_path):
    pyreadstat.write_sav(pd.DataFrame({"x": [1.5, 77, 2]}), str(tmp_path / "table"), missing_ranges={"x": [77]})
    assert columns(load((tmp_path / "table").read_bytes(), missing="mean")) == {"x": [1.5, None, 2]}


def test_parquet_keeps_every_digit(load, entries):
    table = {
        "long": [2**62 + 1, None, 1],
        "unsigned": pa.array([2**64 - 1, 0, 7], pa.uint64()),
        "money": [Decimal("0.10"), Decimal("2.50"), Decimal("0.10")],
        "at": pa.array([0, 43200, 86400], pa.timestamp("s", "Asia/Tokyo")),
    }
    assert entries(load(parquet(table), missing="mean")) == [
        [1, 2**62 + 1, 2**64 - 1, F(1, 10), 0],
        [1, 2**61 + 1, 0, F(5, 2), F(1, 2)],
        [1, 1, 7, F(1, 10), 1],
    ]


def test_parquet_with_an_index_categories_and_embeddings(load, columns):
    frame = pd.DataFrame({"arm": pd.Categorical([5, 7, 5]), "v": [[1.0, 2], [3, 4], [5, 7]]}, index=[30, 10, 25])
    dataset = load(frame.to_parquet())
    assert columns(dataset) == {"arm": ["5", "7", "5"], "v[0]": [1, 3, 5], "v[1]": [2, 4, 7]}
    assert dataset.row_keys == [30, 10, 25]


def test_a_small_file_of_many_rows_is_refused(refusal, tmp_path):
    assert "500,000 rows" in refusal(parquet({"x": np.zeros(500_000)}), max_memory=0.005)
    rdata.write_rds(tmp_path / "table", pd.DataFrame({"x": np.zeros(500_000)}))
    assert "--max-memory" in refusal((tmp_path / "table").read_bytes(), max_memory=0.005)


def test_an_r_workspace(load, refusal, entries, tmp_path):
    frame = pd.DataFrame({"n": pd.array([1, None, 5], "Int32")}, index=pd.Index(["p", "q", "r"], dtype=object))
    rdata.write_rda(tmp_path / "all", {"trial": frame, "fit": {"basis": np.array([[1.5, 2, 3], [4, 5, 6]])}})
    data = (tmp_path / "all").read_bytes()
    assert "'trial' (3 x 1) and 'fit$basis' (2 x 3)" in refusal(data)
    assert entries(load(data, variable="fit$basis")) == [[1.5, 2, 3], [4, 5, 6]]
    trial = load(data, variable="trial", missing="mean")
    assert (entries(trial), trial.row_keys) == ([[1, 1], [1, 3], [1, 5]], ["p", "q", "r"])


@pytest.mark.parametrize(("start", "name"), [(b"ARROW1\0\0", "Feather"), (b"\x80\x04\x95", "pickle")])
def test_what_is_not_read_is_named(refusal, start, name):
    assert name in refusal(start + bytes(20))


def test_json_whose_rows_cannot_be_told_from_its_columns(refusal):
    assert "orient='split'" in refusal('{"x": {"p": 1.5, "q": 2}, "y": {"p": 3, "q": 4}}', "t.json")
