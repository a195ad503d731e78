from fractions import Fraction

import pytest

from certkit.core.errors import InputError
from certkit.readers import ReadOptions, read


@pytest.fixture
def load(tmp_path):
    """Read text or bytes as a file, and check that the recorded options read it alike under any name."""

    def load(content, name="input.txt", **options):
        data = content.encode() if isinstance(content, str) else content
        for path in (tmp_path / name, tmp_path / "renamed"):
            path.write_bytes(data)
        dataset = read(tmp_path / name, ReadOptions(**options))
        again = read(tmp_path / "renamed", ReadOptions.from_record(dataset.options.to_record()))
        assert again.problem.digest == dataset.problem.digest
        assert len(dataset.coordinates) == dataset.problem.d
        assert (len(dataset.row_names), len(dataset.row_keys)) == (dataset.problem.n, len(dataset.slots))
        return dataset

    return load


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
        rows = getattr(dataset.problem, part).tolist()
        return [list(map(Fraction, row, dataset.problem.denominators)) for row in rows]

    return entries


@pytest.fixture
def remarks():
    return lambda dataset: " ".join(dataset.notes + dataset.warnings)
