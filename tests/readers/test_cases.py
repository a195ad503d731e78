"""Small files that are easily misread. `released` reads one by a record that knows none of the remedies."""

import datetime

import pytest

from certkit.review.dates import date_columns


@pytest.fixture
def case(root, load):
    return lambda name, **options: load((root / "tests/cases/files" / name).read_bytes(), name, **options)


@pytest.fixture
def released(root, as_recorded):
    return lambda name, **record: as_recorded(root / "tests/cases/files" / name, record)


@pytest.mark.parametrize(
    ("name", "kind", "rows", "fewer", "flag", "lines"),
    [
        ("hash_names.edgelist", "graph", 46, 35, "hash-rows", "line 18, 19, 20"),
        ("hash_rows.csv", "table", 16, 14, "hash-rows", "line 5 and 11"),
        ("stray_quotes.tsv", "table", 24, 19, "quotes", "line 6, 7, 8, 9 and 10"),
    ],
)
def test_no_row_is_lost(case, released, name, kind, rows, fewer, flag, lines):
    assert case(name).problem.n == rows
    old = released(name, kind=kind)
    assert old.problem.n == fewer
    assert old.options.describe().endswith(flag)
    assert any(lines in warning and flag in warning for warning in old.warnings)
    assert any("cover lines" in sentence for sentence in old.uncovered)


def test_a_cell_may_begin_with_a_quotation_mark(case):
    rows = list(case("leading_quote.tsv").records.rows())
    assert (len(rows), rows[3][0]) == (24, '"Fine," it said.')


def test_a_merged_cell_holds_for_all_its_rows(case, released):
    cages = [f"C{1 + row // 3}" for row in range(24)]
    dataset = case("merged_cages.xlsx", together="cage")
    assert dataset.roles["together"] == [row[0] for row in dataset.records.rows()] == cages
    old = released("merged_cages.xlsx", kind="table", together="cage")
    assert old.roles["together"].count(None) == 16
    assert "--fill-merged" in old.warnings[0]


def test_lines_are_skipped_as_an_editor_counts_them(case):
    dataset = case("sections.csv", skip_rows=8)
    assert dataset.problem.n == 11
    assert "also skipped line 9 and 10; --skip-lines 8" in dataset.warnings[0]
    dataset = case("sections.csv", skip_lines=8)
    assert (dataset.problem.n, dataset.records.names[1], dataset.records.layout.header) == (12, "Tissue", (9,))


def test_a_guarded_text_is_the_text(case, released):
    assert case("genotypes_extended.csv", fixed="group").variables[0].levels == ("+/+", "+/-", "-/-")
    assert len(released("genotypes_extended.csv", kind="table", fixed="group").variables[0].levels) == 6


def test_guarded_vertices_keep_their_names(root, case, load):
    text = (root / "tests/cases/files/at_handles.csv").read_text()
    assert load(text.replace("@", "'@")).coordinates == case("at_handles.csv").coordinates


def test_dotted_names_are_not_numbers(case):
    graph = case("dotted_vertices.csv")
    assert (graph.problem.n, graph.problem.d) == (46, 12)
    assert {"1.1", "1.10"} <= set(graph.coordinates)
    assert len(set(case("dotted_plots.csv", together="plot").roles["together"])) == 12


def test_dates_and_months_are_handed_on_as_such(case):
    dated, monthly = case("dates.rds"), case("period.parquet")
    assert (next(iter(dated.records.rows()))[0], dated.variables[0].values[0]) == (datetime.date(2021, 5, 29), 18776)
    assert list(date_columns(dated)) == [0]
    assert (next(iter(monthly.records.rows()))[1], monthly.variables[1].values[0]) == ("2020-01", 600)


def test_nested_fields_can_be_ignored_or_used(case):
    dataset = case("list_field.jsonl", ignore="tokens,meta")
    assert (dataset.problem.n, dataset.coordinates) == (24, ("intercept", "label"))
    assert next(iter(dataset.records.rows()))[2:4] == [["a"], {"lang": "en", "n": "0"}]
    dataset = case("list_field.jsonl", columns="meta.n", strata="meta.lang")
    assert (dataset.coordinates, set(dataset.roles["strata"])) == (("intercept", "meta.n"), {("en",)})


@pytest.mark.parametrize(("name", "gaps"), [("list_onenull.parquet", ["c[0] is missing"]), ("tensor.parquet", [])])
def test_an_embedding_is_balanced_on(case, released, name, gaps):
    dataset = case(name, missing="indicator")
    assert dataset.coordinates == ("intercept", "y", "c[0]", *gaps, "c[1]", "c[2]")
    assert [column.values[1] for column in dataset.variables[1:]] == list(dataset.records.rows())[1][1]
    old = released(name, kind="table")
    assert (old.coordinates, old.uncovered) == (("intercept", "y"), ("The proof does not cover the column 'c'.",))


@pytest.mark.parametrize(("name", "second"), [("withfun.RData", "y"), ("scaled.rds", "z"), ("ascii.rds", "y")])
def test_r_data_frames(case, name, second):
    dataset = case(name, **({"variable": "df"} if name == "withfun.RData" else {}))
    assert (dataset.problem.n, dataset.coordinates) == (40, ("intercept", "x", second))
    assert dataset.variables[0].values[[0, 1, -1]].tolist() == [-0.63, 0.18, 0.76]


def test_a_matrix_of_triplets(case):
    array = case("m_dgT.rds").records.array
    assert (array.shape, array[0].tolist()) == ((40, 3), [0, 0.65, 0.91])
