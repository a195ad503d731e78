from fractions import Fraction

import pytest

from certkit.core.errors import InputError
from certkit.readers import ReadOptions, read


@pytest.fixture
def refusal(tmp_path):
    """The message that a file is refused with, which must be one line."""

    def refusal(content, name="input.txt", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        with pytest.raises(InputError) as caught:
            read(tmp_path / name, ReadOptions(**options))
        message = str(caught.value)
        assert message.isprintable()
        assert message.endswith(".")
        return message

    return refusal


@pytest.fixture
def entries():
    """A dataset's real or imaginary parts, as rows of fractions."""

    def entries(dataset, part="real"):
        rows = getattr(dataset.problem.exact(), part).tolist()
        return [list(map(Fraction, row, dataset.problem.denominators)) for row in rows]

    return entries


@pytest.fixture
def remarks():
    return lambda dataset: " ".join(dataset.notes + dataset.warnings)


@pytest.fixture
def edges():
    """A graph's weight between each two vertices, by their names."""

    def edges(dataset):
        pairs = ("~".join(sorted(dataset.coordinates[end] for end in ends)) for ends in dataset.problem.columns)
        return dict(zip(pairs, dataset.problem.weights, strict=True))

    return edges


@pytest.fixture
def columns():
    """A table's columns as lists, with None where a cell is missing."""

    def cells(column):
        if column.levels is None:
            return [None if value != value else value for value in column.values.tolist()]
        return [None if code < 0 else column.levels[code] for code in column.values]

    return lambda dataset: {column.name: cells(column) for column in dataset.variables}
