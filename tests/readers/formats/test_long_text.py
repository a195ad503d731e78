"""A long text is split by Arrow, and must read exactly as it does line by line."""

import random
from fractions import Fraction

import pyarrow as pa
import pytest

from certkit.core.errors import InputError
from certkit.readers import ReadOptions, read
from certkit.readers.formats.grids import delimited
from certkit.readers.values.bulk import TextCells

ROWS = 1060
COLUMNS = [
    lambda r: f"{r.gauss(0, 9):.4f}",
    lambda r: repr(r.gauss(0, 1) * 10 ** r.randint(-6, 2)),
    lambda r: f"{r.gauss(0, 1):.18e}",
    lambda r: f"{r.random() * 10 ** r.randint(-30, 30):.3G}",
    lambda r: str(r.randint(-(10**19), 10**19)),
    lambda r: str(r.randint(0, 40)),
    lambda r: r.choice(["+.5", "5.", "-0", "007", "1e+02", "2.50"]),
    lambda r: r.choice(["a", "b", "Köln"]),
    lambda r: r.choice(["1.25", "3", "NA"]),
]
ODD_CELLS = ["", " 7 ", '"3"', '"a,b"', '"x', "#N/A", "1/3", "1,234", "1.234", "2j", "1 + 2i", "inf", "\u00a0", "1e999"]
ODD_LINES = ["", " ", "# note", "\t% note", "```", ",,", "1", "\ufeff1"]


def outcome(path, options):
    try:
        dataset = read(path, options)
    except InputError as error:
        return str(error)
    rows = [list(row) for row in dataset.records.rows()]
    return dataset.problem.digest, dataset.options, dataset.notes, dataset.warnings, dataset.row_names[-1], rows


def random_text(r):
    delimiter = r.choice([",", ",", ", ", ";", "\t", " ", "  ", "|"])
    makers = r.choices(COLUMNS, k=r.randint(1, 4))
    rows = [[make(r) for make in makers] for _ in range(ROWS)]
    if delimiter == ";" and r.random() < 0.7:
        rows = [[cell.replace(".", ",") for cell in row] for row in rows]
    if r.random() < 0.2:
        rows = [[f'"{row[0]}"', *row[1:]] for row in rows]
    if r.random() < 0.5:
        r.choice(rows[1000:])[r.randrange(len(makers))] = r.choice(ODD_CELLS)
    end = r.choice(["", "", "", delimiter])
    lines = [delimiter.join(row) + end for row in rows]
    if r.random() < 0.2:
        lines.insert(r.randint(1000, ROWS), r.choice(ODD_LINES))
    top = r.choice([[], ["# made up"], ["Title", ""]]) + [delimiter.join("wxyz"[: len(makers)])] * r.randint(0, 1)
    return "\n".join(top + lines) + r.choice(["", "\n", "\n\n"])


@pytest.mark.parametrize("seeds", [range(12, 16), pytest.param(range(500), marks=pytest.mark.slow)])
def test_both_paths_agree(seeds, tmp_path, monkeypatch):
    path, split_bulk, bulks = tmp_path / "input.txt", delimited.split_bulk, []
    monkeypatch.setattr(delimited, "split_bulk", lambda *given: bulks.append(split_bulk(*given)) or bulks[-1])
    monkeypatch.setattr("certkit.readers.formats.grids.long_text._PIECE", 300)
    for seed in seeds:
        r = random.Random(seed)
        path.write_text(random_text(r))
        options = ReadOptions(**r.choice([{}, {"kind": "vectors"}, {"missing": "mean"}, {"missing": "drop"}]))
        monkeypatch.setattr(delimited, "LONG_TEXT", 10**9)
        expected = outcome(path, options)
        monkeypatch.setattr(delimited, "LONG_TEXT", 0)
        assert outcome(path, options) == expected, seed
    assert sum(bulk is not None for bulk in bulks) >= len(seeds) / 2


@pytest.mark.parametrize("count", [80, pytest.param(800, marks=pytest.mark.slow)])
def test_decimals_are_exact(count):
    r, quick = random.Random(0), 0

    def digits(least):
        return "".join(r.choices("0012399", k=r.randint(least, r.choice([2, 9, 19]))))

    for _ in range(count):
        forms = [digits(1), f"{digits(1)}.{digits(0)}", f".{digits(1)}"]
        cells = [r.choice(["", "-", "+"]) + form + r.choice(["", "", "e3", "E-07", "e+12", "e-1"]) for form in forms]
        if exact := TextCells(pa.chunked_array([cells[:1], cells[1:]])).exact(None, "."):
            quick += 1
            assert exact.fractions() == tuple(map(Fraction, cells))
    assert quick > count / 2
