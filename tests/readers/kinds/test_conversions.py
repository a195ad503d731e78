"""Dates, units, codes for missing values, and rows that are not data."""

from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest

from certkit.readers import ReadOptions, adapt, read


def table(*cells):
    return "x;y\n" + "".join(f"{cell};{row % 2}\n" for row, cell in enumerate(cells))


@pytest.mark.parametrize(
    "cells",
    [
        ("1970-01-02", "1970-02-13"),
        ("1970/1/2", "1970.02.13 00:00"),
        ("02/01/1970", "13/02/1970"),
        ("1/2/70", "2/13/70 12:00 AM"),
        ("2.1.1970", "13. 2. 1970"),
        ("02-Jan-70", "13FEB1970"),
        ("Jan 2, 1970", "February 13th 1970"),
        ("1970-01-02T00:00:00Z", "1970-02-12T19:30:00-04:30"),
    ],
)
def test_dates_are_days(load, columns, cells):
    assert columns(load(table(*cells)))["x"] == [1, 43]


def test_times_and_gaps_among_dates(load, entries):
    dataset = load(table("1970-01-01 08:00", "NA", "1970-01-02"), missing="mean")
    assert [row[1] for row in entries(dataset)] == [F(1, 3), F(2, 3), 1]
    frame = pd.DataFrame({"at": pd.to_datetime(["1970-01-03", None, "1970-01-05"])})
    assert [row[1] for row in entries(adapt(frame, ReadOptions(missing="mean")))] == [2, 3, 4]


def test_an_order_in_doubt_is_not_guessed(load, columns):
    text = table("01/02/1970", "02/01/1970")
    assert "--dates dmy or --dates mdy" in load(text).warnings[0]
    assert columns(load(text))["x"] == ["01/02/1970", "02/01/1970"]
    assert columns(load(text, dates="mdy"))["x"] == [1, 31]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (("72.5 kg", "-3kg"), [72.5, -3]),
        (("72,5 €", "1.200,25 €"), [72.5, 1200.25]),
        (("$1,200.50", "($3)", "-$4"), [1200.5, -3, -4]),
        (("12%", "7.5 %"), [12, 7.5]),
        (("1 year", "2 years"), [1, 2]),
        (("5 mg/dL", "6 mg/dL"), [5, 6]),
        (("21°C", "-4 °C"), [21, -4]),
        (("12B", "7B"), ["12B", "7B"]),
        (("4th", "5th"), ["4th", "5th"]),
    ],
)
def test_numbers_with_one_unit(load, columns, cells, values):
    assert columns(load(table(*cells)))["x"] == values


def test_mixed_units_are_named(load):
    assert "mixes the units 'kg' and 'lb'" in load(table("70 kg", "150 lb")).warnings[0]


@pytest.mark.parametrize("cells", [("2024-01-02", "2024-01-03"), ("1 kg", "2 kg")])
def test_a_record_converts_nothing_that_it_does_not_name(tmp_path, columns, cells):
    (tmp_path / "a.csv").write_text(table(*cells))
    for options in (ReadOptions.from_record({"kind": "table"}), ReadOptions(categorical=("x",))):
        assert columns(read(tmp_path / "a.csv", options))["x"] == list(cells)


@pytest.mark.parametrize("code", ["-999.0", "9999", "-99", "-9"])
def test_codes_for_missing_values(load, columns, code):
    text, whole = table(21.5, code, 60, 35), code.removesuffix(".0")
    assert f"--missing-codes {whole}." in load(text, kind="table").warnings[0]
    options = {"missing_codes": (f"{whole},unknown",), "missing": "mean"}
    assert columns(load(text, **options))["x"] == [21.5, None, 60, 35]
    array = np.array([[21.5], [float(code)], [60]])
    assert columns(adapt(array, ReadOptions(**options)))["column 1"] == [21.5, None, 60]


def test_numbers_that_may_be_categories(load):
    assert "--categorical x" in load(table(*[1, 2, 3] * 3), kind="table").warnings[0]
    assert load(table(*[20, 99, 65] * 3), kind="table").warnings == ()


VALUES = np.random.default_rng(0).normal(50, 9, size=(20, 2)).round(1)
BODY = "g,a,b\n" + "".join(f"{'uv'[row % 2]},{a},{b}\n" for row, (a, b) in enumerate(VALUES))


@pytest.mark.parametrize(
    "statistics",
    [
        [np.sum],
        [np.min, np.max, np.median],
        [np.var, np.mean, np.max],
        *(pytest.param(each, marks=pytest.mark.slow) for each in ([np.mean], [np.mean, np.std])),
    ],
)
def test_summary_rows_whatever_their_label(load, refusal, statistics):
    rows = ["{:.2f},{:.2f}\n".format(*statistic(VALUES, axis=0)) for statistic in statistics]
    text, remedy = BODY + "".join(f"u,{row}" for row in rows), f"--skip-last {len(rows)}"
    assert load(text).warnings[0].startswith("Line 22") and remedy in load(text).warnings[0]
    assert remedy in refusal(BODY + "".join(f",{row}" for row in rows))
    assert load(text, skip_last=len(rows)).problem.digest == load(BODY).problem.digest


@pytest.mark.slow
def test_ordinary_last_rows_are_no_summary():
    random = np.random.default_rng(1)
    tables = [random.normal(50, 9, (12, 3)).round(1) for _ in range(50)] + [
        random.integers(0, 6, (12, 3)) for _ in range(50)
    ]
    said = [adapt(table.astype(str).tolist(), ReadOptions(kind="table")).warnings for table in tables]
    assert sum("summary" in " ".join(warnings) for warnings in said) <= 1


def test_headers_of_several_rows(load, refusal):
    head, _, body = BODY.partition("\n")
    survey = f"{head}\nWhich?,How old?,How tall?\n" + ",".join(['"{""ImportId"":""QID1""}"'] * 3) + f"\n{body}"
    assert load(survey).problem.digest == load(BODY).problem.digest
    units = f"{head}\n-,years,cm\n{body}"
    assert "--header-rows 2" in refusal(units)
    assert load(units, header_rows=2).problem.digest == load(BODY).problem.digest
