from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from certkit.core.errors import InputError
from certkit.grouping import constraints_from, parse_shares

ROWS = ["first", "second", "third", "fourth", "fifth", "sixth"]


@pytest.mark.parametrize(
    ("given", "names"),
    [
        ("80,20", None),
        (" 80% , 20 %", None),
        ("4/5,.2", None),
        ([0.8, 0.2], None),
        (np.array([0.8, 0.2], np.float32), None),
        (np.array([4, 1]), None),
        ("train=80, test = 20", ("train", "test")),
        ({"train": 0.8, "test": Fraction(1, 5)}, ("train", "test")),
    ],
)
def test_shares_are_exact(given, names):
    assert parse_shares(given) == (names, (Fraction(4, 5), Fraction(1, 5)))


@pytest.mark.parametrize(
    "given",
    [
        "80",
        "",
        "80,0",
        "80,-1",
        "a,b",
        "1/0,1",
        "1e999999999,1",
        "a=1,2",
        "a=1,a=2",
        "=1,b=2",
        0.8,
        [1, np.nan],
        [1, None],
    ],
)
def test_bad_shares_are_refused(given):
    with pytest.raises(InputError, match="share"):
        parse_shares(given)


def test_blank_cells_are_apart_in_clusters_and_alike_in_strata():
    cells = ["a", None, -1, "a", float("nan"), pd.NA]
    constraints = constraints_from({"together": cells, "strata": cells}, None, None, ROWS).constraints
    assert constraints.together.tolist() == [0, 1, 2, 0, 4, 5]
    assert constraints.strata.tolist() == [0, 1, 2, 0, 1, 1]


def test_strata_may_be_several_columns():
    frame = pd.DataFrame({"a": list("xxyyxx"), "b": [1, 2, np.nan, np.nan, 1, 2]})
    assert constraints_from({"strata": frame}, None, 3, ROWS).constraints.strata.tolist() == [0, 1, 2, 2, 0, 1]


@pytest.mark.parametrize(
    ("cells", "shares", "parts", "count", "names", "fixed"),
    [
        (["1", "0", ""], None, None, 2, None, [1, 0, -1]),
        ([1.0, np.nan, -1], None, 4, 4, None, [1, -1, -1]),
        ([2, 0, 1], None, None, 3, None, [2, 0, 1]),
        (["B", "A", None], None, None, 2, ("A", "B"), [1, 0, -1]),
        (["B", "A", "C"], None, None, 3, ("A", "B", "C"), [1, 0, 2]),
        (["test", "0", None], "train=4,test=1", None, 2, ("train", "test"), [1, 0, -1]),
        ([1, 2.0, None], "1=50,2=50", 2, 2, ("1", "2"), [0, 1, -1]),
    ],
)
def test_fixed_cells_are_numbers_or_names(cells, shares, parts, count, names, fixed):
    roles = {"fixed": cells + [None] * 3}
    found = constraints_from(roles, shares, parts, ROWS)
    assert (found.parts, found.names, found.constraints.fixed[:3].tolist()) == (count, names, fixed)
    again = constraints_from(roles, found.constraints.shares, found.parts, ROWS, names=found.names)
    assert (again.constraints.fixed == found.constraints.fixed).all()


@pytest.mark.parametrize(
    ("cells", "shares", "parts", "words"),
    [
        ([1, 2], None, None, "second is '2', but the groups are numbered from 0 to 1"),
        ([0.5, 1], None, None, "first is '0.5'"),
        ([0, 1], "1=1,2=1", None, "first is '0', but the groups are '1' and '2'"),
        (["A", "B"], "2,1", None, "which is for which"),
        (["A", "B"], None, 3, "name 2 groups"),
        (["A", "A"], None, None, "name 1 group"),
        (["A", "shared"], None, None, "in no one group"),
        (["A", "a"], None, None, "only in case"),
        (["A", "C"], "A=1,B=1", None, "second is 'C'"),
        ([0, 1], "1,1", 3, "--parts asks for 3"),
        ([0], None, None, "5 entries, but there are 6"),
        ([{}, 0], None, None, "must be a number"),
    ],
)
def test_doubtful_fixed_cells_are_refused(cells, shares, parts, words):
    with pytest.raises(InputError, match=words):
        constraints_from({"fixed": cells + [None] * 4}, shares, parts, ROWS)
