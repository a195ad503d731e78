"""Cells that hold several values, and columns with a role."""

import io
import json
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from certkit.core.errors import InputError
from certkit.readers import ReadOptions, adapt

TAGS = [["b", "a"], ["a"], [], ["c", "b"], ["a", "b"], ["c"]]
MARKS = {f"tags: {label}": [int(label in tags) for tags in TAGS] for label in "abc"}


def frame(cells):
    return pd.DataFrame({"y": [1.5, 2, 3, 5, 8, 1], "tags": cells})


def parquet(cells):
    frame(cells).to_parquet(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        parquet(TAGS),
        frame(TAGS).to_json(orient="records", lines=True),
        frame(TAGS).to_csv(index=False),
        frame(list(map(np.array, TAGS))).to_csv(index=False),
        frame(list(map(json.dumps, TAGS))).to_csv(index=False),
    ],
    ids=["parquet", "json", "python", "numpy", "json in csv"],
)
def test_labels_are_balanced_one_by_one(load, columns, content):
    dataset = load(content)
    assert columns(dataset) == {"y": [1.5, 2, 3, 5, 8, 1], **MARKS}
    assert (dataset.records.names, dataset.options.lists, dataset.uncovered) == (("y", "tags"), True, ())


@pytest.mark.parametrize("container", [list, tuple, set, np.array])
def test_labels_in_memory(columns, container):
    data = frame([container(tags) for tags in TAGS])
    assert columns(adapt(data, ReadOptions(ignore="y"))) == MARKS
    assert not MARKS.keys() & columns(adapt(data, ReadOptions.from_record({"kind": "table"}))).keys()


@pytest.mark.parametrize("mark", ["; ", "|", ","])
def test_delimited_labels_need_the_flag(load, columns, mark):
    text = frame([mark.join(tags) for tags in TAGS]).to_csv(index=False)
    assert columns(load(text, labels="tags", ignore="y")) == MARKS
    plain = load(text, missing="mean")
    assert "tags: a" not in plain.coordinates
    assert any("--labels tags" in warning for warning in plain.warnings) == (mark != ",")


def test_lists_of_one_length_are_labels_if_they_hold_words(load):
    words, numbers = parquet([["a", "b"], ["b", "c"]] * 3), parquet([[1, 2], [2, 3]] * 3)
    assert load(words).coordinates[2:] == ("tags: a", "tags: b", "tags: c")
    assert load(words, lists=False).coordinates[2:] == ("tags[0]=b", "tags[1]=c")
    assert load(numbers).coordinates[2:] == ("tags[0]", "tags[1]")
    assert load(numbers, labels="tags").coordinates[2:] == ("tags: 1", "tags: 2", "tags: 3")
    assert load(numbers, ignore="tags").coordinates == ("intercept", "y")


@pytest.mark.parametrize("cells", [[[0.5], [1.5, 2.5]] * 3, [[f"w{i}{j}" for j in range(i + 2)] for i in range(6)]])
def test_ragged_numbers_and_running_text_are_no_labels(cells):
    dataset = adapt(frame(cells))
    assert not any(name.startswith("tags:") for name in dataset.coordinates)
    assert any("--labels tags" in warning for warning in dataset.warnings)


def test_declared_categories_stay_whole():
    dataset = adapt(frame(pd.Categorical([(0, 5), (5, 9)] * 3)))
    assert dataset.variables[1].levels == ("(0, 5)", "(5, 9)")


def test_an_embedding_as_vectors(load, entries):
    text = '{"id": "a", "e": [0.1, 2]}\n{"id": "b", "e": [3, -4e-1]}\n'
    assert entries(load(text, kind="vectors")) == [[Fraction(1, 10), 2], [3, Fraction(-2, 5)]]


@pytest.mark.parametrize("shape", [(4,), (2, 2)])
def test_arrays_in_a_data_frame(columns, shape):
    values = np.arange(24.0).reshape(6, 4) ** 2
    cells = [None, *(row.reshape(shape) for row in values[1:])]
    dataset = adapt(frame(cells), ReadOptions(ignore="y"), presume_table=True)
    assert list(columns(dataset).values()) == [[None, *column[1:]] for column in values.T.tolist()]
    assert sum(name.endswith("is missing") for name in dataset.coordinates) == 1


PAIRS = "p,l,x,y\nA,u,1.5,2\nB,u,2,\nB,v,3,5\nC,w,5,1\n,w,2,1\n,,4,3\n"


@pytest.mark.parametrize("together", [["p", "l"], "p,l", ["1", "2"]])
def test_rows_that_share_either_value_stay_together(load, together):
    dataset = load(PAIRS, together=together, ignore="y")
    assert (dataset.roles["together"], dataset.coordinates) == ([0, 0, 0, 3, 3, 5], ("intercept", "x"))
    assert dataset.role_cells["together"]["l"] == ["u", "u", "v", "w", "w", None]


def test_one_column_is_recorded_as_a_name(load):
    assert ReadOptions(together=["p"]).to_record() == {"together": "p"}
    assert load('"p,l",x\na,1.5\na,2\nb,3\n', together="P,L").roles["together"] == ["a", "a", "b"]


def test_an_outcome_is_no_part_of_the_vectors(load):
    dataset = load(PAIRS, outcome="y,l", ignore="p")
    numbers, labels = dataset.outcomes
    assert (dataset.coordinates, labels.levels) == (("intercept", "x"), ("u", "v", "w"))
    np.testing.assert_equal(numbers.values, [2, np.nan, 5, 1, 1, 3])
    with pytest.raises(InputError, match="cannot be an outcome"):
        load(PAIRS, outcome="y", ignore="y")
