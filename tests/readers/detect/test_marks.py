"""Marks that may be data: # at the start of a line, quotation marks, and the apostrophe that guards a formula."""

import csv
import io
import random

import openpyxl
import pytest

from certkit.readers.formats.grids import delimited
from certkit.readers.guard import guarded, unguarded


@pytest.mark.parametrize(
    ("text", "name", "line"),
    [
        ("a,b\nx,1.5\n# y,2\nx,3\ny,4\n", "t.csv", 3),
        ("# y,2\nx,1.5\nx,3\ny,4\n", "t.csv", 1),
        ("a\tb\nx\t1.5\n```y\t2\nx\t3\ny\t4\n", "t.tsv", 3),
        ("a b\n#c a\nb d\nd a\n", "g.edges", 2),
        ("a b {}\n#c a {}\nb d {}\nd a {}\n", "g.edges", 2),
        ("#run.py\n# GMT Mon\n# \na b #c\nb d\nd a\n", "g.adjlist", 4),
    ],
)
def test_a_comment_that_looks_like_a_row(load, text, name, line):
    options = {"header": text[0] == "a"} if name[0] == "t" else {}
    doubted, read, skipped = (load(text, name, hash_rows=choice, **options) for choice in (None, True, False))
    assert (doubted.problem.n, read.problem.n, skipped.problem.n) == (3, 4, 3)
    assert f"at line {line}; if that is data, add --hash-rows" in doubted.warnings[0]
    assert not any("--hash-rows" in warning for warning in read.warnings + skipped.warnings)


@pytest.mark.parametrize("text", ["1 2\n2 3\n# 3 4\n3 1\n", "1 2 {}\n2 3 {}\n# 3 4 {}\n3 1 {}\n"])
def test_a_row_that_was_commented_out(load, text):
    assert "the row in the comment at line 3" in load(text, "g.edges").warnings[0]


@pytest.mark.parametrize(
    "text",
    ["# a,b\n1.5,2\n# first, and second\n3,4\n", "#my graph\nsource target\na #b\nc #b\n", 'a,b\n"x\ny",1.5\nz,2\n'],
)
def test_plain_comments_and_line_breaks_raise_no_doubt(load, text):
    dataset = load(text)
    assert dataset.problem.n == 2
    assert not any("line" in warning for warning in dataset.warnings)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("a,b,c\nx,1.5,2\n#12,2.5\nx,3,1\ny,4,7\n", "t.csv"),
        ("a,b\nx,1.5\n# 7, Main St,2\nx,3\ny,4\n", "t.csv"),
        ("a b\nb c\n#c a 2\nc a\n", "g.edges"),
        ("a b {}\nb c {}\n#c d a {}\nc a {}\n", "g.edges"),
    ],
)
def test_a_ragged_row_that_begins_like_a_comment(load, remarks, text, name):
    for choice in (None, True, False):
        dataset = load(text, name, hash_rows=choice)
        assert (dataset.problem.n, "Skipped line 3 as a comment" in remarks(dataset)) == (3, choice is not False)


def test_rows_inside_quotation_marks(load):
    text = 'a,b\nx,1.5\n"y,2\nx,3\nz",4\nx,5\n'
    assert "makes line 4 and 5 part of a cell" in load(text).warnings[0]
    assert (load(text).problem.n, load(text, quotes=False).problem.n) == (3, 5)
    assert not any("quotation" in warning for warning in load(text, quotes=True).warnings)


def test_a_remedy_counts_lines_as_its_message_does(refusal, load):
    text = "Survey\n\n# note\nage\n1.5\n2\n"
    assert "Line 4 has text" in (message := refusal(text))
    assert "--skip-lines 3" in message
    assert load(text, skip_lines=3, kind="table").coordinates == ("intercept", "age")
    assert load('say "\n"oops\n1.5,2\n3,4\n', skip_lines=2).problem.n == 2
    assert "leaves no data" in refusal(text, skip_lines=9)


def test_the_guard_is_undone_exactly():
    r = random.Random(0)
    for _ in range(2000):
        text = "".join(r.choices("'''=+-@ \t1a\uff1d", k=r.randint(0, 5)))
        assert unguarded(guarded(text)) == text
        assert not guarded(text).lstrip().startswith(("=", "@", "\uff1d"))
    assert [guarded(text) for text in ("-1.5", "'t Hooft", "'=x", "+ve")] == ["-1.5", "'t Hooft", "''=x", "'+ve"]


@pytest.mark.parametrize("long_text", [0, 10**9])
def test_guarded_cells_read_back(load, monkeypatch, long_text):
    monkeypatch.setattr(delimited, "LONG_TEXT", long_text)
    rows = [["=a", "b"], *([["x", "1.5"]] * 1000), *([text, "-2"] for text in ("+ve", "'+ve", "'t", "@x"))]
    csv.writer(file := io.StringIO(), lineterminator="\n").writerows(map(guarded, row) for row in rows)
    dataset = load(file.getvalue())
    assert [list(dataset.records.names), *map(list, dataset.records.rows())] == rows


def test_a_long_text_without_quoting(load, monkeypatch):
    monkeypatch.setattr(delimited, "LONG_TEXT", 0)
    dataset = load('a\tb\n"x" y\t2\n' + "x\t1.5\n" * 1000 + '"z"\t3\n')
    assert dataset.variables[0].levels == ('"x" y', "x", '"z"')


def test_merged_titles_stay_titles(load, columns):
    book = openpyxl.Workbook()
    for row in [["Title"], ["site", "a", "b"], ["x", 1.5, 2], [None, 3, None], ["y", 4, 5]]:
        book.active.append([None, *row])
    for cells in ("B1:D1", "B3:B4", "C4:D4"):
        book.active.merge_cells(cells)
    book.save(file := io.BytesIO())
    dataset = load(file.getvalue())
    assert columns(dataset) == {"site": ["x", "x", "y"], "a": [1.5, 3, 4], "b": [2, 3, 5]}
    layout = dataset.records.layout
    assert (layout.sheet, layout.header, [*layout.lines], [*layout.columns]) == ("Sheet", (2,), [3, 4, 5], [1, 2, 3])


def test_dotted_vertices_among_whole_ones(load, refusal):
    assert load("2104.0010 2104.001\n2104.001 9905111\n9905111 2104.0100\n", "g.edges").problem.d == 4
    assert "--text-vertices" in refusal("1 2\n2 3\n3 1.5\n", "g.edges")
    assert load("1 2\n2 1.0\n3 1.5\n", "g.edges", text_vertices=True).problem.d == 5


def test_records_below_a_fence(refusal):
    assert "Line 1, column 1 is not valid JSON" in refusal('```json\n{"a": 1, "b": 2}\n```\n')
