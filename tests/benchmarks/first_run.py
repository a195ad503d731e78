"""What compiling costs a first run. Each run is one process, and its time is that process's CPU time."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

SAMPLES = Path(__file__).parents[2] / "certificates" / "inputs"
COMMANDS = (
    "run frame.csv",
    "run frame.csv --parts 3",
    "run plots.csv --parts 4",
    "run network.edgelist",
    "thin frame.csv --keep 12",
    "thin network.edgelist --keep 40",
    "assign plots.csv",
    "sparsify network.edgelist --keep 40",
    "trial design plots.csv",
)


def _seconds(command, folder):
    words = [SAMPLES / word if "." in word else word for word in command.split()]
    arguments = [sys.executable, "-m", "certkit", *words, "--quiet"]
    environment = os.environ | {"NUMBA_CACHE_DIR": folder, "OPENBLAS_NUM_THREADS": "1"}
    before = os.times()
    subprocess.run(arguments, cwd=folder, env=environment, check=True, capture_output=True)
    return sum(os.times()[2:4]) - sum(before[2:4])


def first_run(commands=COMMANDS):
    for command in commands:
        with tempfile.TemporaryDirectory() as folder:
            first, later = _seconds(command, folder), _seconds(command, folder)
        yield {"command": f"`{command}`", "first, seconds": first, "later": later, "ratio": first / later}
