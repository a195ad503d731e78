"""The docs' commands and examples run, and the reference is complete."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import pytest
import typer

import certkit
from certkit.cli.commands import app

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCKS = [
    pytest.param(language, code, id=f"{page.name}-{number}", marks=[pytest.mark.slow] * (page.name == "paper.md"))
    for page in PAGES
    for number, (language, code) in enumerate(re.findall(r"```(sh|console|python)\n(.*?)```", page.read_text(), re.S))
]
NOT_RUN = re.compile(r"^(make|source) |# takes over a minute")
"""Make runs these very tests; the slow tests cover the long run."""


def shell(command, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        command, shell=True, cwd=folder, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def without_numbers(text):
    return re.sub(r"\d[\d.e-]*", "#", text).strip()


@pytest.mark.parametrize(("language", "code"), BLOCKS)
def test_each_example_runs(language, code, tmp_path, cli):
    shutil.copytree(ROOT / "certificates", tmp_path / "certificates")
    if language == "python":
        exec(code, {})
    elif language == "console":
        for command, output in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", code, re.M):
            assert without_numbers(shell(command, tmp_path)) == without_numbers(output)
    else:
        for line in code.splitlines():
            if target := re.match(r"make ([\w-]+)", line):
                assert re.search(f"^{target[1]}:", (ROOT / "Makefile").read_text(), re.M)
            elif NOT_RUN.search(line):
                continue
            elif line.startswith("certkit "):  # In this process, which saves the imports.
                outcome = cli(*shlex.split(line, comments=True)[1:])
                assert outcome.code == 0, outcome
            else:
                shell(line, tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([\w./-]+)[#)]", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_reference_names_every_flag_field_and_export():
    commands = list(typer.main.get_command(app).commands.values())
    commands += [inner for command in commands for inner in getattr(command, "commands", {}).values()]
    flags = {flag for command in commands for option in command.params for flag in option.opts if flag[0] == "-"}
    members = {name for name in dir(certkit.Result) if name[0] != "_"}
    names = flags | members | {field.name for field in fields(certkit.Verdict)} | set(certkit.__all__)
    words = set(re.findall(r"[\w-]+", (ROOT / "docs" / "reference.md").read_text()))
    assert "--seed" in flags and names - words == set()
