"""Tables in text, in workbooks and in data frames."""

import csv
import io
from fractions import Fraction as F

import numpy as np
import openpyxl
import pandas as pd
import pytest
from sklearn.datasets import load_digits

from certkit.core.errors import InputError
from certkit.readers import ReadOptions, adapt

TABLE = 'id,site,dose\np1,Köln,.1\np2,"Bonn, Süd",2\np3,Köln,-3\np4,Ulm,4.5\n'
ROWS = [[1, 0, 0, F(1, 10)], [1, 1, 0, 2], [1, 0, 0, -3], [1, 0, 1, F(9, 2)]]
GAPS = "x,site\n1,a\nNA,b\n4,\n2,a\n"


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


CELLS = [[*row[:2], row[2] if row[0] == "id" else float(row[2])] for row in csv.reader(io.StringIO(TABLE))]
SAME = {
    "plain": TABLE,
    "utf-16": TABLE.encode("utf-16"),
    "decomposed accent": TABLE.replace("ö", "o\u0308", 1),
    "padding": TABLE.replace("p3,Köln", "p3, Köln\u00a0"),
    "semicolons": "id;site;dose\np1;Köln;0,1\np2;Bonn, Süd;2\np3;Köln;-3\np4;Ulm;4,5\n",
    "title": "Trial 7, first wave\nExported,2024\n\n" + TABLE,
    "no header": TABLE.partition("\n")[2],
    "line break in a cell": TABLE.replace("Bonn, ", "Bonn,\n\n# "),
    "row names of R": '"site" "dose"\n"1" "Köln" 0.1\n"2" "Bonn, Süd" 2\n"3" "Köln" -3\n"4" "Ulm" 4.5\n',
    "workbook": workbook(data=CELLS),
    "workbook with margins": workbook(data=[[None, "Trial 7"], [], *([None, *row] for row in CELLS)]),
}


@pytest.mark.parametrize("form", SAME)
def test_every_saving_gives_the_same_rows(load, entries, form):
    dataset = load(SAME[form], kind="table" if form == "no header" else None)
    assert dataset.kind == "table"
    assert entries(dataset) == ROWS
    assert dataset.warnings[0].startswith("Left out")


def test_a_code_page_is_guessed_aloud(load, refusal, entries):
    guessed = load(TABLE.encode("cp1252"))
    assert (entries(guessed), guessed.options.encoding) == (ROWS, "cp1252")
    assert "guessed" in guessed.warnings[0]
    assert "--encoding cp1252" in refusal(TABLE.encode("cp1252"), recorded=True)
    dataset = load(TABLE.encode("cp1252"), encoding="cp1252")
    assert entries(dataset) == ROWS
    assert dataset.coordinates == ("intercept", "site=Bonn, Süd", "site=Ulm", "dose")
    assert dataset.row_names[1] == "row 2 (line 3, id p2)"


def test_choosing_columns(load, refusal):
    assert load(TABLE, columns=("DOSE",)).coordinates == ("intercept", "dose")
    assert load(TABLE, ignore=("2",)).coordinates == ("intercept", "dose")
    assert load(TABLE, columns=("site",), no_intercept=True).problem.d == 3
    assert load(TABLE, categorical=("dose",), ignore=("site",)).problem.d == 4
    assert load(TABLE, columns=("id",)).problem.d == 4
    assert "'id', 'site' and 'dose'" in refusal(TABLE, ignore=("age",))


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("", "3 9 4 1 7"),
        ("Unnamed: 0", "3 9 4 1 7"),
        ("patientId", "31 92 31 14 75"),
        ("Sample Number", "1 2 1 2 3"),
        ("subject", "31 92 43 14 75"),
        ("k", "3 5 4 1 2"),
        ("who", "ann bob cy dee eve"),
    ],
)
def test_identifiers_are_left_out_aloud(load, name, values):
    text = f"{name},x\n" + "".join(f"{value},{row}.5\n" for row, value in enumerate(values.split()))
    dataset = load(text, kind="table")
    assert dataset.coordinates == ("intercept", "x")
    assert dataset.warnings[0].startswith("Left out")


def test_measurements_are_not_identifiers(load):
    text = "paid,index,valid\n" + "".join(f"{7 * row % 11},{row}.5,{row % 2}\n" for row in range(9))
    assert load(text, kind="table").coordinates == ("intercept", "paid", "index", "valid")


def test_missing_cells(load, refusal, entries):
    assert refusal(GAPS).startswith("2 rows (lines 3 and 4) have missing cells, in 'x' (1) and 'site' (1)")
    assert entries(load(GAPS, missing="mean")) == [[1, 1, 0, 0], [1, F(7, 3), 1, 0], [1, 4, 0, 1], [1, 2, 0, 0]]
    assert [row[2] for row in entries(load(GAPS, missing="indicator"))] == [0, 1, 0, 0]
    dropped = load(GAPS, missing="drop")
    assert entries(dropped) == [[1, 1], [1, 2]]
    assert dropped.records.members == [0, None, None, 1]
    assert "Dropped 2 rows (lines 3 and 4)" in dropped.warnings[-1]


def test_one_column_may_have_a_name_of_two_words(load):
    assert load("body mass\n1.5\n2\n", kind="table").coordinates == ("intercept", "body mass")


def test_none_is_a_category(load):
    assert load("drug,x\nNone,1\nA,2\nNone,3\nA,5\n").coordinates == ("intercept", "drug=A", "x")


def test_constant_and_duplicated_columns(load, remarks):
    dataset = load("a,b,c,d\n1,5,1,x\n2,5,2,x\n7,5,7,x\n")
    assert np.linalg.matrix_rank(dataset.problem.real.astype(float)) == 2
    assert "'c' repeats 'a'" in remarks(dataset)
    assert "Constant, which does no harm: 'b'" in remarks(dataset)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("g,x\na,1\na,about 2\nb,3\n", "Line 3, column 2 ('x') holds 'about 2'"),
        ("g,x\na,1\na,2j\nb,3\n", "Line 3, column 2 ('x') holds '2j'"),
        ("g,x\na,1\na,inf\nb,3\n", "Line 3, column 2 ('x') is 'inf'"),
        ("g,x\na,$1\na,$2\nb,1\n", "'$1'"),
        ("g,x\na,120/80\na,130/85\n", "fraction"),
        ("g,x\nmale,1\nMale,2\nmale,3\n", "--categorical g"),
        ("g,x\na,1\na,2\nTotal,3\n", "row of totals"),
        ("land,2019,2020\nPeru,1.5,2\nChad,3,4\n", "--header or --no-header"),
        ("id\na\nb\nc\n", "--header"),
        (workbook(data=[["x", "y"], [1, "=A2*2"], [2, "=A3*2"]]), "Cell B2 is a formula"),
        (workbook(notes=[["Read me"]], data=CELLS), "--variable data"),
        (workbook(), "is empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "workbook",
)
def test_refusals_name_the_cause(refusal, content, expected):
    assert expected in refusal(content)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("zip,x\n00501,1.5\n10001,2\n00501,3\n", "--categorical zip"),
        ("day,x\n2024-01-02,1\n2024-01-02,2\n", "date"),
        ("x,y\n1 kg,1\n2 kg,2\n2 kg,3\n", "mixed with text"),
        ("date,x\n45300,1\n45300,2\n", "spreadsheet's dates"),
        ("a,b\n1.5,2\n3,4\n2,9\n4,1\n10.5,16\n", "sum of the rows above"),
        ("k,x\n11,1.5\n14,2\n20,3\n21,1\n30,2\n", "like an index"),
    ],
)
def test_warnings(load, text, expected):
    assert expected in " ".join(load(text, kind="table", dates="text", units=False).warnings)


def test_a_sheet_is_chosen_by_name(load, entries):
    assert entries(load(workbook(notes=[["Read me"]], data=CELLS), variable="data")) == ROWS


def test_data_frames(entries):
    frame = pd.DataFrame(
        {"x": [0.1, 2, 3], "n": pd.array([1, None, 2**60 + 1]), "arm": pd.Categorical([5, 7, 5]), "ok": [True] * 3},
        index=["p", "q", "r"],
    )
    with pytest.raises(InputError, match=r"1 row \(row 2\) has missing cells, in 'n'"):
        adapt(frame)
    dataset = adapt(frame, ReadOptions(missing="mean"))
    assert entries(dataset) == [[1, F(0.1), 1, 0, 1], [1, 2, 2**59 + 1, 1, 1], [1, 3, 2**60 + 1, 0, 1]]
    dropped = adapt(frame, ReadOptions(missing="drop"))
    assert (dropped.row_keys, dropped.slots) == (["p", "q", "r"], [0, None, 1])


def test_digits_keep_their_rank_and_their_heavy_row():
    rows = adapt(load_digits(as_frame=True).data).problem.real.astype(float)
    rank = np.linalg.matrix_rank(rows)
    assert rank == 62
    assert (np.linalg.svd(rows, full_matrices=False)[0][:, :rank] ** 2).sum(axis=1).max() == pytest.approx(1)


def test_remarks_describe_the_rows_that_are_kept(load, remarks):
    rows = "x,site\n0.5,a\n,b\n1.5,a\n2.25,c\n,c\n0.1,a\n"
    said = remarks(load(rows, missing="drop"))
    assert "'site' (2)" in said and "1 category of one row" in said
    assert "of one row" not in remarks(load(rows.replace("\n,c", "\n4,c"), missing="drop"))


@pytest.mark.parametrize("first", [0, 1])
def test_numbered_rows_need_no_header_cell(load, first):
    rows = "".join(f"{first + index} {value} 1.5\n" for index, value in enumerate((0.5, 7, 2)))
    assert load("age mass\n" + rows, kind="table").coordinates == ("intercept", "age", "mass")


def test_a_missing_cell_is_no_rare_category(load, remarks):
    assert "of one row" not in remarks(load("x,site\n0.5,a\n2,b\n1.5,a\n2.25,\n0.1,b\n", missing="indicator"))


def test_times_of_day_are_named_as_such(load, remarks):
    assert "each time in 'at' as a category" in remarks(load("x,at\n0.5,9:30\n2,14:00\n1.5,9:30\n0.1,14:00\n"))


def test_a_note_below_the_data(refusal):
    assert "--skip-last" in refusal("x,site\n0.5,a\n2,b\n1.5,a\n2.25,b\n0.1,b\nSource: lab,\n", missing="mean")
