import json
import os
import subprocess
import sys
from pathlib import Path

import certkit
from certkit.core.compiled import COMPILING, COMPILING_AGAIN

SCRIPT = """
import json, sys
from certkit.core.compiled import announce_compiling, compiled

stages = []
with announce_compiling(lambda *stage: stages.append(stage)) as progress:
    progress("Polishing", 1, 2)
    assert "numba" not in sys.modules

    @compiled
    def twice(x):
        return 2 * x

    print(json.dumps([twice(21), stages]))
"""
POLISHING = ["Polishing", 1, 2]


def run(folder):
    if not (folder / "script.py").exists():
        (folder / "script.py").write_text(SCRIPT)
    environment = {key: value for key, value in os.environ.items() if not key.startswith(("NUMBA", "XDG"))}
    environment |= {"HOME": str(folder / "home"), "PYTHONPATH": str(Path(certkit.__file__).parents[1])}
    return json.loads(subprocess.check_output([sys.executable, folder / "script.py"], env=environment))


def test_a_loop_is_compiled_once_and_the_wait_is_named(tmp_path):
    assert run(tmp_path) == [42, [POLISHING, [COMPILING, 0, 0], POLISHING]]
    assert run(tmp_path) == [42, [POLISHING]]


def test_a_loop_runs_where_no_folder_can_be_written(tmp_path):
    # A file in the place of each folder stops the superuser too, whom permissions do not.
    (tmp_path / "__pycache__").touch()
    (tmp_path / "home").touch()
    assert run(tmp_path) == [42, [POLISHING, [COMPILING_AGAIN, 0, 0], POLISHING]]
