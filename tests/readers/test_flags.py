"""The flags that a reviewer is shown give the certificate's problem, and what that leaves out is named."""

import io
import json
import re
import zipfile

import numpy as np
import openpyxl
import pytest

from certkit.readers import ReadOptions, read


@pytest.mark.parametrize(
    ("original", "name", "flag", "left_out"),
    [
        ("narrow.csv", "gained_dose.csv", "--no-units", "'dose'"),
        ("narrow.csv", "gained_dates.csv", "--dates text", "'enrolled'"),
        ("unweighted.json", "gained_weights.json", "--weight none", "'value'"),
    ],
)
def test_a_file_that_has_gained_a_column(cli, root, typed, original, name, flag, left_out):
    original, gained = (root / "tests/cases/verdicts" / file for file in (original, name))
    verdict = cli("check", original.with_suffix(".cert.json"), "--input", gained, "--json").json
    assert verdict["verdict"] == "verified"
    assert flag in verdict["read_with"]
    assert any("does not cover" in warning and left_out in warning for warning in verdict["warnings"])
    printed = typed(verdict["read_with"])
    digest = read(original, ReadOptions(kind=printed.kind)).problem.digest
    assert read(gained, printed).problem.digest == digest != read(gained).problem.digest


@pytest.mark.parametrize(
    ("text", "name", "flags"),
    [
        ("1 2 3\n2 3 4\n3 1 5\n4 1 2\n", "g.adjlist", "--format text"),
        ("a b {}\nb c {}\n", "g.adjlist", "--format edgelist"),
        ("source,target,cost\na,b,3\nb,c,4\n", "g.csv", "--weight none"),
        ("North Gate R1\nNorth Gate R2\nOld Mill R1\nOld Mill R2\n", "g.txt", "--columns 1,2"),
    ],
)
def test_a_choice_that_a_record_suppresses_is_a_flag(as_recorded, tmp_path, text, name, flags):
    (tmp_path / name).write_text(text)
    assert as_recorded(tmp_path / name, {"kind": "graph"}).options.describe() == f"--as graph {flags}"


def test_two_names_are_not_printed_as_a_third(as_recorded, tmp_path):
    (tmp_path / "t.csv").write_text('a,b,"a,b"\n1.5,2,3\n2,4,1\n')
    assert as_recorded(tmp_path / "t.csv", {"kind": "table", "ignore": ["a", "b"]}).coordinates == ("intercept", "a,b")


def test_lists_of_columns_add_up(typed):
    options = typed("--ignore a --ignore b,c --labels d --labels e --together f --together g")
    assert (options.ignore, options.labels, options.together) == (("a", "b,c"), ("d", "e"), ("f", "g"))


def named(dataset):
    return [re.fullmatch(r"The proof does not cover (.*)\.", sentence)[1] for sentence in dataset.uncovered]


def test_what_a_table_leaves_out(load):
    text = "# made up\nTitle\nid,a,b,c\n,kg,,\n1,1.5,x,5\n# note\n2,,y,6\n3,2.5,x,8\n4,2,y,8\nend,,,\n"
    dataset = load(text, ignore="c", skip_rows=1, header_rows=2, skip_last=1, missing="drop")
    assert named(dataset) == [
        "line 2 (above the data)",
        "line 4 (in the header)",
        "line 10 (below the data)",
        "lines 1 and 6 (comments)",
        "the columns 'id' and 'c'",
        "line 7 (dropped for missing cells)",
    ]
    assert named(load("a,b\n1.5,x\n2,y\n3,x\n", together="b")) == []


def test_every_column_is_named_however_many(load):
    names = [f"x{index}" for index in range(30)]
    text = "\n".join([",".join(names), ",".join(["1.5"] * 30), ",".join(["2"] * 30)])
    for kind in ("table", "vectors"):
        [sentence] = load(text, kind=kind, columns="x0").uncovered
        assert re.findall(r"x\d+", sentence) == names[1:]


def test_what_a_graph_leaves_out(load):
    nodes = [{"id": name, "size": 1} for name in "abcd"]
    links = [{"source": a, "target": b, "weight": 2, "colour": "red"} for a, b in ("ab", "bc", "cc")]
    assert named(load(json.dumps({"directed": True, "nodes": nodes, "links": links}))) == [
        "the edges' attribute 'colour'",
        "the vertices' attribute 'size'",
        "the directions of the edges",
        "the loop at 'c'",
        "the isolated vertex 'd'",
    ]


def test_other_sheets_arrays_and_members_are_named(load):
    book, files = openpyxl.Workbook(), [io.BytesIO() for _ in range(3)]
    book.active.append([1.5, 2])
    book.create_sheet("late").append([3, 4])
    book.save(files[0])
    np.savez(files[1], a=np.ones((2, 3)), b=np.ones((2, 3)))
    with zipfile.ZipFile(files[2], "w") as archive:
        archive.writestr("a.txt", "1.5 2\n")
        archive.writestr("b.txt", "3 4\n")
    assert named(load(files[0].getvalue(), variable="Sheet")) == ["the sheet 'late'"]
    assert named(load(files[1].getvalue(), variable="a", ignore="2")) == ["the array 'b'", "the column number 2"]
    assert named(load(files[2].getvalue(), member="a.txt")) == ["the archive's file 'b.txt'"]
