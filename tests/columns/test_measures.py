import json
import statistics
from fractions import Fraction
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from certkit.columns import column_records, table_frame, table_lines
from certkit.readers import Column
from tests.benchmarks.tables import columns_of, ks_distance, made_up


@pytest.fixture(scope="module")
def table():
    table = made_up("mixed", 200)
    table.loc[::9, "wide"] = table.loc[::8, "of 3"] = np.nan
    return table


@pytest.mark.parametrize("count", [2, 7])
def test_the_figures_are_those_of_pandas(table, count):
    parts = np.random.default_rng(0).integers(-1, count, len(table))
    records = column_records(columns_of(table), parts, count)
    assert json.loads(json.dumps(records, allow_nan=False)) == records
    for record in records:
        cells = table[record["name"]][parts >= 0]
        grouped = cells.groupby(parts[parts >= 0])
        assert record["count"] == grouped.count().tolist()
        assert record["missing"] == (grouped.size() - grouped.count()).tolist()
        if record["kind"] == "number":
            assert record["mean"] + record["sd"] == pytest.approx([*grouped.mean(), *grouped.std()])
            assert record["mean_gap"] == pytest.approx(np.ptp(grouped.mean().to_numpy()) / cells.std())
            pairs = combinations([group.dropna() for _, group in grouped], 2)
            assert record["ks"] == pytest.approx(max(ks_distance(*pair) for pair in pairs))
        else:
            counts = pd.crosstab(cells.fillna("?"), parts[parts >= 0])
            assert record["levels"] == {level: row.tolist() for level, row in counts.iterrows() if level != "?"}
            assert record["share_gap"] == pytest.approx(np.ptp((counts / counts.sum()).to_numpy(), axis=1).max())


@pytest.mark.parametrize(("n", "size"), [(400, 1), (40_000, 1), (40_000, 4)])
def test_random_splits_follow_the_theory(n, size):
    together = np.arange(n) // size * size
    values = np.random.default_rng(0).normal(size=n)[together]
    (record,) = column_records([Column("x", values)], np.arange(n) * 2 // n, 2, together=together)
    error = 2 * (size / n) ** 0.5
    assert record["random"] == pytest.approx({"mean_gap": 0.674 * error, "ks": 0.828 * error}, rel=0.35)


@pytest.mark.parametrize("seed", range(30))
def test_each_gap_is_the_exact_one_rounded_up(seed):
    rng = np.random.default_rng(seed)
    count, n, offset = rng.integers(2, 6), rng.integers(12, 40), [0, 10**9, 10**30][seed % 3]
    whole = np.array([offset + int(k) for k in rng.integers(0, 9, n)], object if seed % 3 == 2 else np.int64)
    parts, codes = rng.permutation(n) % count, rng.integers(0, 4, n)
    columns = [Column("x", whole.astype(float), numerators=whole), Column("c", codes, tuple("abcd"))]
    number, category = column_records(columns, parts, count)
    groups = [list(map(Fraction, whole[parts == part].tolist())) for part in range(count)]
    means = list(map(statistics.mean, groups))
    square = (max(means) - min(means)) ** 2 / statistics.variance(map(Fraction, whole.tolist()))

    def widest(marks):
        shares = [Fraction(int(marks[parts == part].sum()), len(groups[part])) for part in range(count)]
        return max(shares) - min(shares)

    for stated, exact in [
        (Fraction(number["mean_gap"]) ** 2, square),
        (Fraction(number["ks"]), max(widest(whole <= cut) for cut in whole)),
        (Fraction(category["share_gap"]), max(widest(codes == code) for code in range(4))),
    ]:
        assert exact <= stated <= exact * (1 + Fraction(1, 10**14))


def test_the_text_and_the_frame_use_the_names_and_units_given():
    columns = [Column("price\x1b", np.array([1000, 3000, 2000, np.nan])), Column("site", np.arange(4) % 2, ("n", "s"))]
    records = column_records(columns, np.array([0, 0, 1, 1]), 2)
    lines = [" ".join(line.split()) for line in table_lines(records, ("train", "test"))]
    assert lines[:2] == ["all train test mean gap distance", "rows 4 2 2"]
    assert lines[2].startswith("'price\\x1b' 2,000 (1,000) 2,000 (1,414) 2,000 0.000 [1.500] 0.500")
    assert {"(missing) 1 (25.0%) 0 (0.0%) 1 (50.0%)", "n 2 (50.0%) 1 (50.0%) 1 (50.0%)"} <= set(
        lines
    ) and "(others)" not in "".join(lines)
    frame = table_frame(records, ("train", "test"))
    assert (frame.loc["price\x1b", "mean test"], frame.loc["site=s", "count train"]) == (2000, 1)


def test_a_large_table_is_shown_in_short_and_an_empty_group_does_no_harm():
    columns = columns_of(made_up("wide", 100))
    columns += [Column("id", np.arange(100), tuple(map(str, range(100)))), Column("huge", np.tile([1e308, -1e308], 50))]
    records = column_records(columns, np.arange(100) % 9 + 1, 10)
    assert records[0]["mean"][0] is None and json.dumps(records, allow_nan=False)
    assert len(table_lines(records)) < 30 and "47 columns" in table_lines(records)[-2]
    assert "(others)" in "".join(table_lines(records[-2:]))
