"""Answers about rows, in every form, give the right parts or factors, or an error that names the fault."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import certkit
from certkit.audits.given import given_answer
from certkit.core.errors import InputError
from certkit.readers import ReadOptions, adapt, read
from certkit.writers import write_answer

N = 24
ROWS = np.random.default_rng(0).normal(size=(N, 3))
PARTS = np.random.default_rng(1).permutation(N) % 2
FACTORS = np.tile([0, 2.5, 0, 1 / 3], N // 4)
VECTORS = adapt(ROWS)
TABLE_FORMATS = ["csv", "tsv", "txt", "xlsx", "json", "parquet"]
WORDS = ["AB"[part] for part in PARTS]


def given(dataset=VECTORS, **arguments):
    warnings = []
    return given_answer(dataset, **arguments, warn=warnings.append), warnings


def lines(cells, end="\n"):
    return "".join(f"{cell}{end}" for cell in cells)


@pytest.fixture
def file(tmp_path):
    def write(text, name="answer.txt"):
        (tmp_path / name).write_bytes(text.encode())
        return tmp_path / name

    return write


@pytest.fixture
def table(file):
    """Has awkward cells, a dropped row, and columns with the names that --split likes to use."""
    rows = [
        f"P{i:02};{i * 7 % 11},{i % 4}5;{['=a', 'b c', 'TRUE'][i % 3]};{'' if i == 4 else 60 + i * i % 17};{i % 5}"
        for i in range(N + 1)
    ]
    return read(file(lines(["id;dose;group;weight;row", *rows]), "input.csv"), ReadOptions(missing="drop"))


TEXTS = {
    "plain": (lines(PARTS), ()),
    "header": (lines(["cluster", *PARTS]), ()),
    "titles": (lines(["The trial", "Second draw", "", "arm", *PARTS]), ()),
    "wide digits": (lines(PARTS).replace("0", "\uff10", 1), ()),
    "windows": ("\ufeff" + lines(["arm", *PARTS, ""], "\r\n"), ()),
    "savetxt": (lines(["# group", *(f"{part:.18e}" for part in PARTS)]), ()),
    "one line": (",".join(map(str, PARTS)), ()),
    "one line of words": (" ".join(WORDS), ("A", "B")),
    "json": (str(PARTS.tolist()), ()),
    "from one": (lines(PARTS + 1), ("1", "2")),
    "signs": (lines(["+1", "-1"][part] for part in PARTS), ("1", "-1")),
    "truths": (lines(PARTS == 1), ("False", "True")),
    "words": (lines(WORDS), ("A", "B")),
    "words with a header": (lines(["treatment", *WORDS]), ("A", "B")),
    "words below 0": (lines([0, *WORDS]), ("A", "B")),
    "phrases": (lines(f"group {word}" for word in WORDS), ("group A", "group B")),
    "ragged phrases": (lines(["the arm", *(["drug", "no drug"][part] for part in PARTS)]), ("drug", "no drug")),
    "natural order": (lines(["f2", "f10"][part] for part in PARTS), ("f2", "f10")),
    "write.csv": (lines(['"","x"', *(f'"{i}","{word}"' for i, word in enumerate(WORDS, 1))]), ("A", "B")),
    "write.table": (lines(['"x"', *(f'"{i}" {part}' for i, part in enumerate(PARTS, 1))]), ()),
    "to_csv": (pd.Series(PARTS).to_csv(), ()),
    "numbered": (lines(f"{i}\t{part}" for i, part in enumerate(PARTS, 1)), ()),
    "row numbers": (lines(["row,arm", *(f"{i + 1},{PARTS[i]}" for i in reversed(range(N)))]), ()),
    "beside the rows": (lines(",".join(map(str, [*ROWS[i], PARTS[i]])) for i in reversed(range(N))), ()),
}


@pytest.mark.parametrize(("text", "names"), TEXTS.values(), ids=TEXTS)
def test_groups_as_text(file, text, names):
    answer, warnings = given(answer=file(text))
    assert (answer.parts.tolist(), answer.count, answer.names) == (PARTS.tolist(), 2, names)
    assert answer.equal_sizes and answer.constraints.shares is None and not warnings


@pytest.mark.parametrize(
    "groups",
    [
        PARTS,
        PARTS.tolist(),
        PARTS[None],
        PARTS[:, None] * 1.0,
        PARTS == 1,
        1 - 2 * PARTS,
        tuple(WORDS),
        np.array(WORDS),
        np.array(WORDS, dtype="S"),
        pd.Series(WORDS, dtype="category"),
        pd.DataFrame({"fold": PARTS}),
        pd.DataFrame({"row": range(1, N + 1), "group": WORDS})[::-1],
    ],
)
def test_groups_in_memory_and_as_npy(groups, tmp_path):
    assert given(answer=groups)[0].parts.tolist() == PARTS.tolist()
    if isinstance(groups, np.ndarray):
        np.save(tmp_path / "answer.npy", groups)
        assert given(answer=str(tmp_path / "answer.npy"))[0].parts.tolist() == PARTS.tolist()


@pytest.mark.parametrize("suffix", [*TABLE_FORMATS, "npz", "mat"])
@pytest.mark.parametrize("rows", [ROWS, ROWS.astype(np.float32), ROWS + 1j * ROWS[::-1]], ids=["f8", "f4", "complex"])
def test_a_split_of_vectors_comes_back(rows, suffix, tmp_path):
    dataset, path = adapt(rows, weights=range(1, N + 1)), tmp_path / f"split.{suffix}"
    write_answer(dataset, path, PARTS.tolist(), None, names=["-a", "test"])
    answer, warnings = given(dataset, answer=path)
    assert (answer.parts.tolist(), answer.names, warnings) == (PARTS.tolist(), ("-a", "test"), [])
    with pytest.raises(InputError, match="unlike row 1 of the input"):
        given(adapt(rows[::-1]), answer=path)
    write_answer(dataset, path, None, FACTORS.tolist())
    assert given(dataset, kept=path)[0].weights == pytest.approx(FACTORS, rel=1e-15, abs=0)


@pytest.mark.parametrize("suffix", TABLE_FORMATS)
def test_a_split_of_a_table_comes_back(table, suffix, tmp_path):
    path = tmp_path / f"split.{suffix}"
    write_answer(table, path, PARTS.tolist(), None)
    answer, warnings = given(table, answer=path)
    assert (answer.parts.tolist(), answer.names, warnings) == (PARTS.tolist(), (), [])
    write_answer(table, path, None, FACTORS.tolist())
    assert given(table, kept=path)[0].weights == pytest.approx(FACTORS, rel=1e-15, abs=0)


@pytest.mark.parametrize("suffix", TABLE_FORMATS)
def test_a_split_of_a_data_frame_comes_back(suffix, tmp_path):
    days = pd.date_range("2024-01-01", periods=N, freq="36h")
    frame = pd.DataFrame({"x": ROWS[:, 0], "ok": PARTS == 1, "day": days, "at": days.tz_localize("Asia/Tokyo")})
    frame = frame.assign(y=ROWS[:, 1].astype(np.float32)).set_axis([f"r{i}" for i in range(N)])
    dataset = adapt(frame, ReadOptions(ignore=("day", "at")))
    write_answer(dataset, tmp_path / f"split.{suffix}", PARTS.tolist(), None)
    for groups in (tmp_path / f"split.{suffix}", frame.assign(arm=PARTS).sort_values("x")):
        assert given(dataset, answer=groups)[0].parts.tolist() == PARTS.tolist()


def test_sorted_rows_are_matched_and_changed_rows_refused(table, file, tmp_path):
    write_answer(table, tmp_path / "split.csv", PARTS.tolist(), None)
    header, *rows = (tmp_path / "split.csv").read_text().splitlines()
    rows.sort(key=lambda row: row[-1])
    assert given(table, answer=file(lines([header, *rows])))[0].parts.tolist() == PARTS.tolist()
    by_id = ["id,arm", *(f"{row[:3]},{row.rpartition(';')[2]}" for row in rows)]
    assert given(table, answer=file(lines(by_id)))[0].parts.tolist() == PARTS.tolist()
    with pytest.raises(InputError, match="Line 8 matches no row of the input"):
        given(table, answer=file(lines([header, *rows[:6], rows[6].replace("5;", "6;", 1), *rows[7:]])))
    with pytest.raises(InputError, match="Line 3 matches no row of the input that is not listed already"):
        given(table, answer=file(lines([header, rows[0], rows[0], *rows[2:]])))
    with pytest.raises(InputError, match=r"Line 2, column 1 .*unlike row 1 of the input"):
        given(table, answer=file(lines(["group,arm", *(f"b c,{i % 2}" for i in range(N + 1))])))


def test_a_dropped_row_may_be_listed_or_not(table):
    for groups in (PARTS, np.insert(PARTS, 4, -1), [*WORDS[:4], None, *WORDS[4:]]):
        assert given(table, answer=groups)[0].parts.tolist() == PARTS.tolist()
    with pytest.raises(InputError, match="Found 23 groups, but the input has 25 rows, which make 24 vectors"):
        given(table, answer=PARTS[1:])


def test_an_index_is_followed_only_where_it_has_one_meaning():
    frame = pd.DataFrame(ROWS, columns=list("xyz"))
    moved = pd.Series(PARTS).sort_values()
    assert given(adapt(frame), answer=moved)[0].parts.tolist() == PARTS.tolist()
    assert given(adapt(frame.loc[moved.index]), answer=moved)[0].parts.tolist() == moved.tolist()
    for dataset, groups in ((VECTORS, moved), (adapt(frame[::-1]), pd.Series(PARTS))):
        with pytest.raises(InputError, match="may not be in the input's order"):
            given(dataset, answer=groups)


@pytest.mark.parametrize(
    ("sizes", "shares", "equal_sizes"),
    [
        ((100, 101), None, True),
        ((110, 90), None, False),
        ((5100, 4900), None, False),
        ((120, 80), (Fraction(3, 5), Fraction(2, 5)), True),
        ((16, 4), (Fraction(4, 5), Fraction(1, 5)), True),
        ((70, 15, 15), (Fraction(7, 10), Fraction(3, 20), Fraction(3, 20)), True),
    ],
)
def test_plainly_unequal_groups_have_their_own_shares(sizes, shares, equal_sizes):
    answer, warnings = given(adapt(np.ones((sum(sizes), 1))), answer=np.repeat(range(len(sizes)), sizes))
    assert (answer.constraints.shares, answer.equal_sizes) == (shares, equal_sizes)
    assert ["its own share" in warning for warning in warnings] == [True] * bool(shares)


def test_the_users_shares_override():
    groups = ["train"] * 21 + ["test"] * 3
    answer, warnings = given(answer=groups, shares="train=80,test=20")
    assert (answer.names, answer.parts.tolist(), warnings) == (("train", "test"), [0] * 21 + [1] * 3, [])
    assert answer.constraints.shares == (Fraction(4, 5), Fraction(1, 5)) and not answer.equal_sizes
    answer, warnings = given(answer=groups, shares=[1, 1])
    assert answer.constraints.shares is None and "far from the shares" in warnings[0]
    assert given(answer=PARTS, shares={"x": 1, "y": 1})[0].names == ("x", "y")
    for shares, message in (("a=1,test=2", "--shares names 'a' and 'test'"), ("1,1,1", "gives 3 shares")):
        with pytest.raises(InputError, match=message):
            given(answer=groups, shares=shares)


@pytest.mark.parametrize("suffix", ["csv", "parquet", "npz"])
def test_only_the_heaviest_vectors_are_shared(suffix, tmp_path):
    rows, parts = np.r_[ROWS[1:], [[50, 0, 0]]], [*PARTS[1:].tolist(), -1]
    write_answer(adapt(rows), tmp_path / f"split.{suffix}", parts, None)
    signs = [[1, -1, 0][part] for part in parts]
    for groups in (tmp_path / f"split.{suffix}", parts, signs):
        assert certkit.audit(rows, answer=groups).assignment.tolist() == parts
    answer, warnings = given(answer=np.arange(N) % 3 - 1)
    assert answer.names == ("-1", "0", "1") and "as a group like the others" in warnings[0]


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("answer", lines(PARTS[1:]), "Found 23 groups, but the input has 24 vectors"),
        ("answer", lines([0, *PARTS]), "Found 25 groups, .* If line 1 is a header"),
        ("answer", lines(["treatment", *WORDS[1:]]), "Found 23 groups below the header"),
        ("answer", lines(["A"] * N), "only one group, 'A'"),
        ("answer", lines([*PARTS[:5], "NA", *PARTS[6:]]), "Line 6 has no group for row 6, only 'NA'"),
        ("answer", lines([*PARTS[:5], '""', *PARTS[6:]]), "Line 6 has no group for row 6"),
        ("answer", lines(range(N)), "24 different groups"),
        ("answer", lines(["a,b", *(f"{part},{part}" for part in PARTS)]), "unclear which of 'a' and 'b'"),
        ("answer", pd.Series(PARTS)[::-1].to_csv(), "Line 2 is labelled '23'"),
        ("answer", "# nothing\n", "no data"),
        ("kept", "row,weight\n-,-\n1,2\n2,2\n", r"units below the header; remove it\.$"),
        ("kept", lines([1] * 5), "Found 5 weights, but the input has 24 vectors"),
        ("kept", lines([1, -2, *[1] * 22]), "Line 2 gives row 2 a negative weight"),
        ("kept", lines([1, "inf", *[1] * 22]), "Line 2, .*'inf', not a finite number"),
        ("kept", lines([1, "nan", *[1] * 22]), "Line 2, .*'nan', not a finite number"),
        ("kept", lines([1, "1e999", *[1] * 22]), "row 2 is too large"),
        ("kept", lines([0] * N), "nothing is kept"),
        ("kept", "row,weight\n1,2\n25,2\n", "Line 3, .*'25', but the input's rows are numbered from 1 to 24"),
        ("kept", "row,weight\n3,2\n3,2\n", "Line 3 is about row 3 again"),
    ],
)
def test_a_fault_is_named(file, key, text, message):
    with pytest.raises(InputError, match=f"answer.txt: .*{message}"):
        given(**{key: file(text)})


def test_factors_in_every_form(file):
    texts = [lines(FACTORS), lines(["w", *FACTORS]), " ".join(map(str, FACTORS)), pd.Series(FACTORS).to_csv()]
    texts.append(lines(["weight", *FACTORS]).replace(".", ","))
    for kept in (
        FACTORS,
        FACTORS.tolist(),
        pd.Series(FACTORS),
        *(file(text, f"{i}.txt") for i, text in enumerate(texts)),
    ):
        answer, warnings = given(kept=kept)
        assert (answer.weights.tolist(), warnings) == (FACTORS.tolist(), [])
    for mask in (PARTS == 1, file(lines(PARTS == 1))):
        answer, warnings = given(kept=mask)
        assert answer.weights.tolist() == PARTS.tolist() and "rescaled" in warnings[0]


def test_the_proved_bounds_hold_the_error_that_numpy_finds(relative_norm):
    unequal = np.arange(N) < 20
    cases = [
        ({"answer": WORDS}, relative_norm(ROWS, 2 * PARTS - 1)),
        ({"answer": unequal}, relative_norm(ROWS, ~unequal * 6 - 1)),
        ({"kept": FACTORS}, relative_norm(ROWS, FACTORS - 1)),
    ]
    for arguments, error in cases:
        result = certkit.audit(ROWS, **arguments)
        lower, upper = map(float, result.certificate["claims"]["error"]["bounds"])
        assert result.verdict and lower <= error <= upper < error * 1.001
