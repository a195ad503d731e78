"""Usage: python -m tests.benchmarks [SECTION...] [--also FILE...]. Prints the tables of docs/benchmarks.md."""

import argparse
from pathlib import Path

import certkit
from tests.benchmarks import (
    blocks,
    checking,
    first_run,
    folds,
    graphs,
    inputs,
    positivity,
    proving,
    quality,
    reading,
    scale,
    speed,
    tables,
    trials,
    writing,
)

SECTIONS = {
    "halves": quality.halves,
    "thinning": quality.thinning,
    "parts": quality.parts,
    "tables": tables.tables,
    "awkward-tables": tables.awkward_tables,
    "table-sizes": tables.table_sizes,
    "folds": folds.honest_folds,
    "test-sets": folds.honest_test_sets,
    "few-units": folds.few_units,
    "grouped-classes": folds.grouped_classes,
    "fold-times": folds.fold_times,
    "designs": trials.designs,
    "trial-power": trials.power,
    "trial-coverage": trials.coverage,
    "sparsify": graphs.quality,
    "sparsify-effort": graphs.effort,
    "million": graphs.million,
    "ten-million": graphs.ten_million,
    "graph-rule": positivity.graphs,
    "arb-shortcuts": positivity.shortcuts,
    "minimal": proving.minimal,
    "design-check": proving.designs,
    "first-run": first_run.first_run,
    "writing": writing.writing,
    "value": speed.value,
    "checker": checking.checker,
    "decided": checking.decided,
    "jobs": speed.jobs,
    "reading": reading.reading,
    "products": scale.products,
    "polish": scale.polish,
    "tenfold": scale.tenfold,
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
    parser.add_argument("--also", nargs="+", type=Path, default=[], help="more inputs, for frames and graphs")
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
