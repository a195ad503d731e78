"""Reading alone, on inputs of a million rows or edges. Each is read by a fresh process, whose CPU time counts."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import polars as pl

ROWS = 1_000_000

_READ = """
import re, sys, time
from certkit.readers import ReadOptions, read
read(sys.argv[1], ReadOptions(kind=sys.argv[2]))
print(time.process_time(), re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


def reading():
    random = np.random.default_rng(0)
    table = pl.DataFrame(random.normal(size=(ROWS, 20)))
    edges = pl.DataFrame(random.integers(1, ROWS // 5, size=(ROWS, 2))).with_columns(
        weight=random.random(ROWS).round(3)
    )
    inputs = [
        ("1,000,000 x 64, .npy", "vectors", lambda file: np.save(file, random.normal(size=(ROWS, 64)))),
        ("1,000,000 x 20, CSV with 6 decimals", "table", lambda file: table.write_csv(file, float_precision=6)),
        ("1,000,000 x 20, CSV with 17 digits", "table", table.write_csv),
        ("1,000,000 x 20, Parquet", "table", table.write_parquet),
        ("1,000,000 weighted edges", "graph", lambda file: edges.write_csv(file, separator=" ", include_header=False)),
    ]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "input"
        for name, kind, write in inputs:
            with path.open("wb") as file:
                write(file)
            seconds, peak = subprocess.check_output([sys.executable, "-c", _READ, path, kind]).split()
            yield {
                "Input": name,
                "MB": path.stat().st_size // 10**6,
                "Seconds": float(seconds),
                "Peak GB": int(peak) / 976_562,
            }
