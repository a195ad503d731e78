"""Delimited text: one set of numbers, saved in many ways."""

import bz2
import gzip
import io
import lzma
from fractions import Fraction as F
from pathlib import Path

import pytest

from certkit.core.errors import InputError
from certkit.readers import adapt, read

PLAIN = "0.1,-2,1234.5\n3,0.25,-7\n-1.5,8,0\n2,2,2\n"
ROWS = [[F(1, 10), -2, F(2469, 2)], [3, F(1, 4), -7], [F(-3, 2), 8, 0], [2, 2, 2]]
GERMAN = PLAIN.replace(",", ";").replace(".", ",")
SAME = {
    "plain": PLAIN,
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "utf-16": PLAIN.encode("utf-16"),
    "utf-16 unmarked": PLAIN.encode("utf-16-be"),
    "utf-32": PLAIN.encode("utf-32"),
    "code page in a comment": ("# Größe\n" + PLAIN).encode("cp1252"),
    "crlf": PLAIN.replace("\n", "\r\n"),
    "cr": PLAIN.replace("\n", "\r"),
    "blank lines": "\n" + PLAIN.replace("\n", "\n  \n"),
    "tabs": PLAIN.replace(",", "\t"),
    "aligned": "  " + PLAIN.replace(",", " \t "),
    "comma and space": PLAIN.replace(",", ", "),
    "bars": PLAIN.replace(",", "|"),
    "semicolons": PLAIN.replace(",", ";"),
    "decimal commas": GERMAN,
    "decimal commas and spaces": GERMAN.replace(";", " "),
    "thousands points": GERMAN.replace("1234", "1.234"),
    "thousands commas": PLAIN.replace("1234.5", '"1,234.5"'),
    "trailing separators": PLAIN.replace("\n", ",\n") + ",,,\n",
    "title": "Frame of May\n\n" + PLAIN,
    "padded title": "Frame of May,,\n,,\n" + PLAIN,
    "names in a comment": "# x,y,z\n" + PLAIN,
    "separator line": "sep=;\n" + GERMAN,
    "fenced": f"```\n{PLAIN}```\n",
    "spellings": PLAIN.replace("0.1,-2", "1e-1,\u22122.0").replace("3,0.25", "+3.0D+00,1/4"),
    "gzip": gzip.compress(PLAIN.encode()),
    "bzip2": bz2.compress(PLAIN.encode()),
    "xz": lzma.compress(PLAIN.encode()),
}


@pytest.mark.parametrize("form", SAME)
def test_every_saving_gives_the_typed_decimals(load, entries, form):
    dataset = load(SAME[form])
    assert dataset.kind == "vectors"
    assert entries(dataset) == ROWS
    assert dataset.problem.digest == adapt(ROWS).problem.digest


@pytest.mark.parametrize("top", ["a,b,c\n", "Export\nRows,4\n\na,b,c\n", "#a,b,c\n", "i,j,k\n"])
def test_numbers_under_a_header_need_their_kind(load, refusal, entries, top):
    assert "--as table" in refusal(top + PLAIN)
    assert entries(load(top + PLAIN, kind="vectors")) == ROWS


def test_standard_input(monkeypatch, entries):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(PLAIN.encode()))))
    assert entries(read(Path("-"))) == ROWS


@pytest.mark.parametrize(
    "text",
    [
        "1+2j,0.1\n-i,3-0.5j\n",
        "1+2i 0.1\n-1i 3-.5i\n",
        " (1e0+2e0j) (1e-1+0j)\n (0-1j) (3+-0.5j)\n",
        "1.0 + 2.0i   0.1 + 0.0i\n0.0 - 1.0i   3.0 - 0.5i\n",
        "1+2i;0,1\n-i;3-0,5i\n",
        "x,y\n1+2j,0.1\n-j,3-0.5j\n",
    ],
)
def test_complex_spellings(load, entries, text):
    dataset = load(text)
    assert entries(dataset) == [[1, F(1, 10)], [0, 3]]
    assert entries(dataset, "imag") == [[2, 0], [-1, F(-1, 2)]]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("", "is empty"),
        (" \n\n", "is empty"),
        ("# nothing\n", "no data"),
        ("a,b\n", "Line 1 is a header"),
        ("1,2,3\n4,5\n6,7,8\n", "Line 2 has 2 cells, but line 1 has 3"),
        ("1 2\n3 4 5\n6 7 8\n", "Line 1 has 2 cells"),
        ("1 2\n\n3 4\n5 6 7\n", "Line 4 has 3 cells"),
        ("1,2\n3,nan\n", "Line 2, column 2 is 'nan'"),
        ("NaN,2\n3,4\n", "Line 1, column 1 is 'NaN'"),
        ("1,2\n-inf,4\n", "Line 2, column 1 is '-inf'"),
        ("1,2\n,4\n", "Line 2, column 1 is empty"),
        ("0.5,2\n#N/A,4\n", "Line 2, column 1 is '#N/A'"),
        ("0.5,2\n3,4x\n1,1\n", "Line 2, column 2 holds '4x'"),
        ("0.5,1_000\n3,4\n", "'1_000'"),
        ("0.5,2\n3,10\u00b2\n", "Line 2, column 2"),
        ("0.5,2\n3,1/0\n", "Line 2, column 2"),
        ('0.5,2\n"3,4\n5,6\n', "Line 2 has a quotation mark"),
        ("1,234;5\n2,500;6\n", "--decimal"),
        ("1.234;5\n2.500;6\n", "--decimal"),
        ("1,5;2.5\n3;4\n", "one decimal mark"),
        ("mass\n1,5\n2,25\n", "one number or two"),
        ("1,05\n-2,25\n", "one number or two"),
        ("0,1,2,3\n.5,.5,.5,.5\n", "--header or --no-header"),
        ("a,b\nkg,m\n1.5,2\n3,4\n", "--skip-rows 1"),
        ("3 2\n1.5 2\n3 4\n5 6\n", "may give the sizes"),
        ("Survey\nage\n1.5\n2\n", "--skip-rows 1"),
        ("a,b\n-,-\n1.5,2\n3,4\n", "Line 2 has no values"),
        ("a,b\n1.5,2\na,b\n3,4\n", "Line 3 repeats the header"),
        ("x,y\nJosé,1\n".encode("cp1252") + "Zoë,2\n".encode(), "Line 2 is not UTF-8 text (byte 0xE9)"),
        (bytes(range(256)), "neither text nor"),
        (b"<stata_dta><header>\xff", "not a readable Stata file"),
        ('{"format": "certkit-certificate", "steps": [1]}', "`certkit check`"),
        (gzip.compress(PLAIN.encode())[:-9], "not a readable compressed file"),
        ("# name: a\n1.5 2\n# name: b\n3 4\n", "Octave"),
    ],
)
def test_refusals_name_the_cause(refusal, content, expected):
    assert expected in refusal(content)


def test_options_settle_what_is_ambiguous(load, entries):
    assert entries(load("1,234;5\n", decimal=",")) == [[F(617, 500), 5]]
    assert entries(load("1,234;5\n", decimal=".")) == [[1234, 5]]
    assert entries(load("1,05\n-2,25\n", decimal=",")) == [[F(21, 20)], [F(-9, 4)]]
    assert entries(load("1,05\n-2,25\n", delimiter=",")) == [[1, 5], [-2, 25]]
    assert load("0,1,2,3\n.5,.5,.5,.5\n", header=False).problem.n == 2
    assert load("0,1,2,3\n.5,.5,.5,.5\n", header=True, kind="vectors").problem.n == 1
    assert entries(load("2024 5\n" + PLAIN, skip_rows=1)) == ROWS


def test_transpose_and_columns(load, entries):
    assert entries(load(PLAIN, transpose=True)) == [list(column) for column in zip(*ROWS, strict=True)]
    assert entries(load(PLAIN, columns=("3,1",))) == [[row[2], row[0]] for row in ROWS]


def test_an_index_is_never_a_silent_coordinate(load, entries):
    indexed = "".join(f"{number},{line}\n" for number, line in enumerate(PLAIN.split()))
    assert entries(load(",0,1,2\n" + indexed, kind="vectors")) == ROWS
    assert "--ignore 1" in load(indexed + "4,1,1,1\n").warnings[0]


def test_small_integer_frames_are_not_edge_lists(load):
    assert {load(text).kind for text in ("1 0\n0 1\n", "1 1\n1 -1\n2 0\n", "3 4\n", "1\n2\n3\n")} == {"vectors"}


PACKING = "".join(f"{value}\n" for value in [1, 0, 0, 0.6, 0.6, 0, 0, 0, 0, -0.8, 0, 0.8])


def test_game_of_sloanes(load, entries):
    dataset = load(PACKING, "2x3_abc.txt")
    assert entries(dataset) == [[1, 0], [0, F(3, 5)], [F(3, 5), 0]]
    assert entries(dataset, "imag") == [[0, 0], [0, F(-4, 5)], [0, F(4, 5)]]
    assert dataset.options.shape == "2x3"
    assert load(PACKING.replace(".", ","), "2x3_abc.txt").problem.digest == dataset.problem.digest


def test_a_packing_without_its_name_or_its_end(load, refusal):
    assert "--shape 2x3" in refusal(PACKING)
    assert load(PACKING, kind="vectors").problem.n == 12
    assert "12 lines" in refusal(PACKING[2:], "2x3_abc.txt")
    assert load(PLAIN, "4x3_rows.txt").problem.n == 4


def test_an_option_that_would_go_unused_is_refused(refusal):
    assert "--missing is for a table" in refusal(PLAIN, kind="vectors", missing="mean")
    assert "--variable" in refusal(PLAIN, variable="x")


def test_a_missing_file_and_a_folder(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(InputError, match="Cannot read"):
            read(path)
