"""What a table gives beside its problem: the user's own columns, and those that constrain a split."""

import numpy as np
import pandas as pd
import pytest

from certkit.core.errors import InputError
from certkit.readers import ReadOptions, adapt

HOMES = "home,arm,ward,age,sex\n7,,1,31.5,f\n7.0,a,1,NA,m\n9,,2,40,\n,b,2,52,f\n"


def test_roles_leave_the_problem_and_strata_stay(load):
    dataset = load(HOMES, together="home", fixed="arm", strata=("ward,sex",), missing="indicator")
    assert dataset.coordinates == ("intercept", "ward=2", "age", "age is missing", "sex=m", "sex is missing")
    assert dataset.roles == {
        "together": ["7", "7", "9", None],
        "fixed": [None, "a", None, "b"],
        "strata": [("1", "f"), ("1", "m"), ("2", None), ("2", "f")],
    }
    assert dataset.options.to_record()["strata"] == ["ward,sex"]


def test_roles_follow_the_rows_that_are_kept(load):
    dataset = load(HOMES, together="home", columns=("age",), strata=("ward",), missing="drop")
    assert dataset.roles == {"together": ["7", "9", None], "strata": [("1",), ("2",), ("2",)]}
    assert [column.values.tolist() for column in dataset.variables] == [[31.5, 40, 52], [0, 1, 1]]


def test_a_role_names_a_column_of_a_table(load, refusal):
    assert "--together names 'house'" in refusal(HOMES, together="house")
    assert "--fixed is for a table" in refusal(HOMES, fixed="arm", kind="graph")
    assert "'NA' in 'zone' as empty" in load("zone,x\nNA,1\nEU,2\nNA,4\n", together="zone").warnings[0]


def test_variables_are_in_the_users_terms(load):
    age, sex = load(HOMES, columns=("age,sex",), missing="mean").variables
    assert (age.name, age.levels, sex.levels) == ("age", None, ("f", "m"))
    np.testing.assert_array_equal(age.values, [31.5, np.nan, 40, 52])
    assert sex.values.tolist() == [0, 1, -1, 0]


def test_a_presumed_table_records_its_treatment_only_if_cells_are_missing():
    array = np.array([[1.5, 2], [3, 5], [4, 7]])
    assert adapt(array, presume_table=True).options.to_record() == {"kind": "table"}
    array[1, 0] = np.nan
    for data in (array, pd.DataFrame(array)):
        assert adapt(data, presume_table=True).options.to_record() == {"kind": "table", "missing": "indicator"}
    assert adapt(array, ReadOptions(missing="drop"), presume_table=True).problem.n == 2
    with pytest.raises(InputError, match="must be a table"):
        adapt(array, ReadOptions(kind="graph"), presume_table=True)
