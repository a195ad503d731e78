"""What a certificate may record, and how it is shown to the reviewer."""

import shutil
import subprocess

import pytest

from certkit.core.errors import InputError
from certkit.readers import ReadOptions


@pytest.mark.parametrize(
    "record",
    [
        {"encoding": "utf-8" + " " * 80},
        {"encoding": "utf-8\n\u2713"},
        {"encoding": "utf-8 !"},
        {"encoding": "utf" + "-" * 9 + "8"},
        {"skip_rows": "007"},
        {"delimiter": "comma"},
        {"transpose": False},
        {"columns": []},
        {"ignore": ["age" + " " * 80]},
        {"ignore": ["age"] * 100},
        {"columns": ["age," * 100 + "age"]},
        {"weight": "w" * 5000},
        {"recorded": False},
    ],
    ids=lambda record: repr(record)[:30],
)
def test_a_record_is_canonical_and_short(record):
    with pytest.raises(InputError):
        ReadOptions.from_record(record)


@pytest.mark.parametrize(("alias", "name"), [("latin1", "iso8859-1"), ("UTF8", "utf-8"), ("Windows-1252", "cp1252")])
def test_an_encoding_is_shown_by_its_own_name(alias, name):
    assert ReadOptions.from_record({"encoding": alias}).describe() == f"--encoding {name}"
    assert ReadOptions(encoding=alias).to_record() == {"encoding": name}


def test_an_encoding_that_a_mark_overrules_is_not_recorded(load):
    assert load("1.5 2\n".encode("utf-16"), encoding="no such (thing)").options.encoding is None


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
@pytest.mark.parametrize("name", ["it's\t$(echo run)", "a\n`echo run`\\'", 'é"\x1b[2J!', "\u202e$HOME", "it's $HOME"])
def test_flags_paste_into_a_shell_as_they_are(name):
    flags = ReadOptions(ignore=(name,)).describe()
    assert flags.isprintable()
    printed = subprocess.run(["bash", "-c", f"printf '%s|' {flags}"], capture_output=True, check=True).stdout
    assert printed.decode() == f"--ignore|{name}|"
