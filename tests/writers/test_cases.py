"""Awkward inputs come back from the commands as they went in."""

import datetime as dt
import io
import json
import sys
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.worksheet.table import Table
from pyarrow import parquet

import certkit
from certkit.readers import ReadOptions, adapt, read
from certkit.writers import write_answer, write_split

QUICK = ("--effort", 0, "-q")


@pytest.fixture
def files(root):
    return root / "tests" / "cases" / "files"


def halves(dataset, path, **names):
    return write_split(dataset, path, [row % 2 for row in range(dataset.problem.n)], **names)


def test_groups_can_be_extended(cli, files):
    assert cli("assign", files / "genotypes.csv", *QUICK).code == 0
    for path in ("genotypes.groups.csv", files / "genotypes_extended.csv"):
        variables = read(path, ReadOptions(fixed="group")).variables
        assert sorted(variables[0].levels) == ["+/+", "+/-", "-/-"]
    assert cli("assign", files / "genotypes_extended.csv", "--fixed", "group", "--split", "o.csv", *QUICK).code == 0
    assert set(pd.read_csv("o.csv")["genotype"]) == {"'+/+", "'+/-", "'-/-"}


def test_a_thinned_graph_keeps_its_names(cli, files):
    assert cli("thin", files / "at_handles.csv", "--keep", 0.6, "--split", "o.csv", *QUICK).code == 0
    assert set(read("o.csv").row_keys) < set(read(files / "at_handles.csv").row_keys)


def test_a_label_that_looks_like_a_number_stays_text(cli, files):
    assert cli("assign", files / "dotted_plots.csv", "--together", "plot", "--split", "o.xlsx", *QUICK).code == 0
    _, *rows = openpyxl.load_workbook("o.xlsx").active.values
    before = pd.read_csv(files / "dotted_plots.csv", dtype={"plot": str})
    assert [row[:2] for row in rows] == list(before.itertuples(index=False)) and "1.10" in set(before["plot"])


def test_a_workbook_keeps_its_cells_and_formats(cli, files):
    outcome = cli("assign", files / "formats.xlsx", "--split", "o.xlsx", *QUICK)
    before, after = (
        [[(cell.value, cell.number_format) for cell in row] for row in openpyxl.load_workbook(path).active]
        for path in (files / "formats.xlsx", "o.xlsx")
    )
    assert [row[:-1] for row in after] == before and "does not keep" not in outcome.err
    outcome = cli("assign", files / "formats.xlsx", *QUICK)
    assert "the number format in" in outcome.err and "--split formats.groups.xlsx" in outcome.err
    assert "00:00:00" not in pd.read_csv("formats.groups.csv").to_csv()


@pytest.mark.parametrize(("name", "form"), [("dates.rds", r"\d{4}-\d\d-\d\d"), ("period.parquet", r"\d{4}-\d\d")])
def test_dates_and_months_are_written_as_such(cli, files, name, form):
    assert cli("assign", files / name, "--split", "o.csv", *QUICK).code == 0
    assert pd.read_csv("o.csv", dtype=str).apply(lambda cells: cells.str.fullmatch(form).all()).sum() == 1


def test_zones_stay(cli, files):
    assert cli("assign", files / "zoned.parquet", "--split", "o.parquet", *QUICK).code == 0
    assert parquet.read_table("o.parquet").drop_columns("group").equals(parquet.read_table(files / "zoned.parquet"))


@pytest.mark.parametrize(
    ("name", "flags"), [("string_ids.jsonl", ()), ("list_field.jsonl", ("--ignore", "tokens,meta"))]
)
def test_json_keeps_its_types_and_its_nesting(cli, files, tmp_path, name, flags):
    before = list(map(json.loads, (files / name).read_text().splitlines()))
    for target in ("o.json", "o.parquet"):
        assert cli("assign", files / name, *flags, "--split", target, *QUICK).code == 0
    for after in (json.loads((tmp_path / "o.json").read_text()), parquet.read_table("o.parquet").to_pylist()):
        assert {row.pop("group") for row in after} == {0, 1} and repr(after) == repr(before)


def test_graphml_keeps_its_declared_types(cli, files):
    assert cli("thin", files / "typed_attrs.graphml", "--keep", 0.6, "--split", "o.graphml", *QUICK).code == 0
    before, after = nx.read_graphml(files / "typed_attrs.graphml"), nx.read_graphml("o.graphml")
    assert repr(after.nodes(data=True)) == repr(before.nodes(data=True)) and after.graph == before.graph
    for *ends, values in after.edges(data=True):
        assert values | {"weight": 0} == before.edges[ends] | {"weight": 0} and type(values["oneway"]) is bool


def test_a_terminal_need_not_show_every_character(cli, files, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        for name in ("stderr", "stdout"):
            patch.setattr(sys, name, terminal := io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True))
        assert cli("assign", files / "bands.csv", "--effort", 0).code == 0
    assert rb"\u226565" in terminal.buffer.getvalue()
    assert "≥65" in (tmp_path / "bands.groups.csv").read_text(encoding="utf-8")


def test_a_workbook_keeps_all_else_byte_for_byte(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.active
    for row in [["The trial"], [], ["dose", "twice"], *([row, f"=2*A{row + 3}"] for row in range(1, 7))]:
        sheet.append(row)
    sheet.add_table(Table(displayName="doses", ref="A3:B9"))
    chart = BarChart()
    chart.add_data(Reference(sheet, min_col=1, min_row=4, max_row=9))
    book.create_sheet("plots").add_chart(chart)
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as plain, zipfile.ZipFile(tmp_path / "in.xlsx", "w") as computed:
        for name in plain.namelist():
            computed.writestr(name, plain.read(name).replace(b"<v />", b"<v>7</v>").replace(b"<v/>", b"<v>7</v>"))
    assert (
        halves(dataset := read(tmp_path / "in.xlsx", presume_table=True), tmp_path / "out.xlsx", names=["=a", "b"])
        is None
    )
    with zipfile.ZipFile(tmp_path / "in.xlsx") as before, zipfile.ZipFile(tmp_path / "out.xlsx") as after:
        changed = [name for name in before.namelist() if before.read(name) != after.read(name)]
    assert changed == ["xl/worksheets/sheet1.xml", "xl/tables/table1.xml"]
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert list(sheet.values)[2:4] == [("dose", "twice", "group"), (1, "=2*A4", "=a")] and sheet["C4"].data_type == "s"
    table = sheet.tables["doses"]
    assert (table.ref, table.autoFilter.ref, table.column_names[-1]) == ("A3:C9", "A3:C9", "group")
    assert openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True).active["B4"].value == 7
    assert "formulas" in write_split(dataset, tmp_path / "out.xlsx", None, [2.0, 0, 0, 0, 2.0, 2.0])
    assert list(openpyxl.load_workbook(tmp_path / "out.xlsx").active.values)[1] == (1, 1, 7, 2)


def test_spss_codes_survive_in_every_format(tmp_path):
    frame = pd.DataFrame({"age": [30, 99, 41, 52], "sex": [1, 2, 2, 1], "arm": [1, None, 2, None]})
    labels = {"sex": {1: "f", 2: "m"}, "arm": {1: "drug", 2: "placebo"}}
    pyreadstat.write_sav(frame, tmp_path / "in.sav", missing_ranges={"age": [99]}, variable_value_labels=labels)
    dataset = read(tmp_path / "in.sav", ReadOptions(missing="mean", fixed="arm"))
    for suffix, load in {"csv": pd.read_csv, "dta": pd.read_stata, "parquet": pd.read_parquet}.items():
        lost = halves(dataset, tmp_path / f"out.{suffix}", names=["drug", "placebo"])
        after = load(tmp_path / f"out.{suffix}")
        assert (list(after["age"]), list(after["sex"])) == ([30, 99, 41, 52], list("fmmf"))
        assert "which codes mean missing in 'age'" in lost and "out.sav" in lost
    assert halves(dataset, tmp_path / "out.sav", names=["drug", "placebo"]) is None
    after, about = pyreadstat.read_sav(tmp_path / "out.sav")
    assert list(after["arm"]) == [1, 2, 1, 2] and about.variable_value_labels == labels


@pytest.mark.parametrize("name", ["dates.rds", "scaled.rds", "ascii.rds", "withfun.RData"])
def test_r_files_come_back(files, tmp_path, name):
    dataset, target = read(files / name, ReadOptions(variable="df" if "Data" in name else None)), tmp_path / name
    lost = halves(dataset, target)
    after = read(target, ReadOptions(variable=dataset.options.variable, ignore=("group",)))
    assert after.problem.digest == dataset.problem.digest and bool(lost) == ("Data" in name)
    assert [row[:-1] for row in after.records.rows()] == list(map(tuple, dataset.records.rows()))
    write_answer(dataset, tmp_path / "thin.rds", None, [row % 2 * 2.0 for row in range(dataset.problem.n)])
    thinned = read(tmp_path / "thin.rds").records.rows()
    assert [row[1:-1] for row in thinned] == list(map(tuple, dataset.records.rows()))[1::2]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1", "2.5", "NA"], [1, 2.5, None]),
        (["1.50", "2.25", "3.00"], [1.5, 2.25, 3]),
        (["1.1", "1.10", "2"], None),
        (["12E3", "1E5", "2"], None),
        (["007", "8", "9"], None),
        (["3", "<5", "4"], None),
    ],
)
def test_a_typed_column_is_numbers_only_if_that_changes_no_cell(load, tmp_path, cells, values):
    dataset = load("x,other\n" + "".join(f"{x},{cell}\n" for x, cell in enumerate(cells)), kind="table", columns=("x",))
    halves(dataset, tmp_path / "out.parquet")
    assert parquet.read_table(tmp_path / "out.parquet")["other"].to_pylist() == (values or cells)


@pytest.mark.parametrize("suffix", ["csv", "edgelist"])
def test_a_row_is_not_written_as_a_comment(tmp_path, suffix):
    dataset = adapt(nx.Graph([("# a", "b"), ("%c", "b"), ("#d", "b")]))
    write_split(dataset, tmp_path / f"out.{suffix}", None, [1.0] * 3)
    assert read(tmp_path / f"out.{suffix}").problem.digest == dataset.problem.digest


def test_a_frame_with_odd_columns(tmp_path):
    frame = pd.DataFrame({0: [1.5, 2, 3, 4], 1: [1, "a", dt.date(2020, 1, 2), None]}, pd.RangeIndex(4, name="unit"))
    result = certkit.assign(frame, reading=ReadOptions(columns=("0",)), effort=0)
    frame[0] = 0.0
    with pytest.warns(UserWarning, match="does not keep the types in '1'"):
        result.write_split(tmp_path / "out.parquet")
    after = pd.read_parquet(tmp_path / "out.parquet")
    assert (after.index.name, list(after["0"]), list(after["1"][:3])) == (
        "unit",
        [1.5, 2, 3, 4],
        ["1", "a", "2020-01-02"],
    )
    assert np.array_equal(after["group"], result.assignment)


def test_json_of_other_shapes(load, tmp_path):
    rows = [{"x": 1.5, "id": "7"}, {"x": 2, "id": "8"}]
    halves(load(json.dumps({"about": {"n": 2}, "data": rows}), "a.json"), tmp_path / "out.json")
    expected = [row | {"group": group} for group, row in enumerate(rows)]
    assert json.loads((tmp_path / "out.json").read_text()) == {"about": {"n": 2}, "data": expected}
    for orient in ("columns", "index", "split"):
        halves(load(pd.DataFrame(rows, [5, 9]).to_json(orient=orient), "a.json"), tmp_path / "out.jsonl")
        after = list(map(json.loads, (tmp_path / "out.jsonl").read_text().splitlines()))
        assert [int(row.pop("index")) for row in after] == [5, 9] and after == expected


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet", "sav"])
def test_bins_are_written_as_they_are_shown(tmp_path, suffix):
    frame = pd.DataFrame({"x": [1.5, 2, 3, 4], "band": pd.cut([1, 1, 7, 7], [0, 5, 10])})
    halves(adapt(frame), tmp_path / f"out.{suffix}")
    assert [row[1] for row in read(tmp_path / f"out.{suffix}").records.rows()] == list(map(str, frame["band"]))


def test_a_split_with_merged_cells_can_be_audited(files, tmp_path):
    result = certkit.assign(files / "merged_cages.xlsx", effort=0)
    result.write_split(tmp_path / "out.xlsx")
    assert openpyxl.load_workbook(tmp_path / "out.xlsx").active.merged_cells.ranges
    audited = certkit.audit(files / "merged_cages.xlsx", answer=tmp_path / "out.xlsx")
    assert np.array_equal(audited.assignment, result.assignment)
