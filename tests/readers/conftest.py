import shlex
import subprocess
from contextlib import suppress
from dataclasses import fields, replace
from fractions import Fraction
from functools import cache

import pytest
import typer

from certkit.cli.commands import app
from certkit.core.errors import InputError
from certkit.readers import ReadOptions, read


@pytest.fixture(scope="session")
def typed():
    """The options that the command line makes of some flags."""
    command = typer.main.get_command(app).commands["assign"]
    known = {field.name for field in fields(ReadOptions)}

    @cache
    def typed(flags):
        words = shlex.split(flags) if "$'" not in flags else _split_by_bash(flags)
        parsed = command.make_context("assign", ["table", *words]).params
        return ReadOptions(**{name: value for name, value in parsed.items() if name in known})

    return typed


def _split_by_bash(flags):
    printed = subprocess.run(["bash", "-c", f"printf '%s\\0' {flags}"], capture_output=True, check=True).stdout
    return printed.decode().split("\0")[:-1]


@pytest.fixture
def as_recorded(typed):
    """Read a file as a certificate's record has it, and check that the flags which are printed give that problem."""

    def as_recorded(path, record):
        dataset = read(path, ReadOptions.from_record(record))
        again = read(path, typed(dataset.options.describe()))
        assert again.problem.digest == dataset.problem.digest
        assert again.roles == dataset.roles
        return dataset

    return as_recorded


@pytest.fixture
def load(load, typed, tmp_path):
    """Every sample also has its flags checked: under its own record, and under one with none of what was inferred."""

    def checked(content, name="input.txt", **options):
        dataset = load(content, name, **options)
        given, readings = ReadOptions(**options), [dataset]
        bare = replace(given, kind=dataset.kind, encoding=dataset.options.encoding, recorded=True)
        if bare != dataset.options:
            with suppress(InputError):
                readings.append(read(tmp_path / name, bare))
        for reading in readings:
            if (printed := typed(reading.options.describe())) != given or reading is not dataset:
                assert read(tmp_path / name, printed).problem.digest == reading.problem.digest
        return dataset

    return checked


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
