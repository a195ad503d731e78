"""Usage: python -m tests.benchmarks [SECTION...] [--also FILE...]. Prints the tables of docs/benchmarks.md."""

import argparse
from pathlib import Path

import certkit
from tests.benchmarks import blocks, checking, inputs, quality, reading, scale, speed, tables

SECTIONS = {
    "halves": quality.halves,
    "thinning": quality.thinning,
    "parts": quality.parts,
    "tables": tables.tables,
    "awkward-tables": tables.awkward_tables,
    "table-sizes": tables.table_sizes,
    "value": speed.value,
    "checker": checking.checker,
    "decided": checking.decided,
    "jobs": speed.jobs,
    "reading": reading.reading,
    "products": scale.products,
    "polish": scale.polish,
    "tenfold": scale.tenfold,
    "sizes": scale.sizes,
    "large-graph": scale.graph,
    "large-table": scale.table,
    "blocks": blocks.real,
    "sampling": blocks.sampling,
    "growth": blocks.growth,
    "workers": blocks.workers,
    "partition": blocks.partition,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument("--also", nargs="+", type=Path, default=[], help="more inputs, for halves, thinning and blocks")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"unknown sections: {', '.join(sorted(unknown))}")
    inputs.EXTRA.extend(arguments.also)
    certkit.thin(inputs.gaussian(300, 8), keep=50, effort=0.01, check="none")  # So that no row pays for compiling.
    for name in arguments.sections or SECTIONS:
        print(f"\n## {name}\n")
        for index, row in enumerate(SECTIONS[name]()):
            if index == 0:
                print("| " + " | ".join(row) + " |\n" + "|---" * len(row) + "|")
            cells = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in row.values())
            print("| " + " | ".join(cells) + " |", flush=True)
