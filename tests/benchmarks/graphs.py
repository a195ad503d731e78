"""`certkit sparsify` as a whole command, with reading and the full check. Each run is one process with one BLAS
thread, and its time is that process's CPU time."""

import json
import os
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from statistics import geometric_mean, median

import networkx as nx
import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import aslinearoperator, eigsh
from scipy.spatial import KDTree
from sklearn.datasets import load_digits

from certkit.core.errors import InputError
from certkit.readers import ReadOptions, read
from proofs_check.limits import Limits
from proofs_check.loading import load
from proofs_check.parsing import parse
from tests.benchmarks import inputs

KEPT_OF_OTHERS = 36_864 / 88_234
"""The share that is kept of a graph given by --also. It is that of SNAP's ego-Facebook graph in docs/benchmarks.md."""
_LAUNCHER = "import os, subprocess, sys; print(*os.wait4(subprocess.Popen(sys.argv[1:]).pid, 0)[2][:3])"


def tidy(pairs):
    """Each edge of the largest component once, with the vertices numbered from 0."""
    pairs = np.sort(pairs[pairs[:, 0] != pairs[:, 1]], axis=1).astype(np.int64)
    pairs = np.column_stack(np.divmod(np.unique(pairs[:, 0] << 32 | pairs[:, 1]), 2**32))
    members = connected_components(laplacian(pairs, np.ones(len(pairs))))[1]
    pairs = pairs[members[pairs[:, 0]] == np.argmax(np.bincount(members))]
    return (np.cumsum(np.bincount(pairs.ravel()) > 0) - 1)[pairs]


def expander(vertices, degree=60):
    rng = np.random.default_rng(0)
    heads = np.concatenate([rng.permutation(vertices) for _ in range(degree // 2)])
    return tidy(np.column_stack([np.arange(len(heads)) % vertices, heads]))


def geometric(vertices, degree=66):
    tree = KDTree(np.random.default_rng(0).random((vertices, 2)))
    return tidy(tree.query_pairs((degree / np.pi / vertices) ** 0.5, output_type="ndarray"))


def digits(neighbours=40):
    images = load_digits().data
    nearest = KDTree(images, leafsize=16).query(images, neighbours + 1)[1]
    return tidy(np.column_stack([np.indices(nearest.shape)[0].ravel(), nearest.ravel()]))


def others():
    for path in inputs.EXTRA:
        with suppress(InputError):  # It is meant for another section.
            edges = tidy(read(path, ReadOptions(kind="graph")).problem.columns)
            yield path.stem, edges, round(KEPT_OF_OTHERS * len(edges))


def ordinary():
    """Each graph's name, its edges, and how many to keep."""
    yield from others()
    yield "geometric", geometric(2000), 20_000
    yield "attachment", tidy(np.array(nx.barabasi_albert_graph(1500, 25, seed=0).edges)), 24_520
    yield "expander", expander(3000), 30_000
    yield "digits", digits(), 16_000


def laplacian(edges, weights):
    links = sparse.coo_array((weights, tuple(edges.T)), shape=(edges.max() + 1,) * 2)
    return sparse.csgraph.laplacian((links + links.T).tocsr()).tocsr()


class Truth:
    """By SciPy alone, from the dense inverse of the Laplacian less one vertex."""

    def __init__(self, edges):
        self.edges, self.whole = edges, laplacian(edges, np.ones(len(edges)))[1:, 1:]
        self.inverse = linalg.inv(self.whole.toarray())

    def error(self, weights):
        change, start = laplacian(self.edges, weights - 1)[1:, 1:], np.random.default_rng(0).random(len(self.inverse))
        return abs(eigsh(change, 1, self.whole, Minv=aslinearoperator(self.inverse), v0=start, tol=1e-4)[0][0])

    def sampling(self, keep):
        """The median error of five draws in which each edge's chance goes with its exact effective resistance."""
        inverse, (one, other) = np.pad(self.inverse, (1, 0)), self.edges.T
        chances = inverse[one, one] + inverse[other, other] - 2 * inverse[one, other]
        for _ in range(60):
            chances = np.minimum(chances * (keep / chances.sum()), 1)
        draws = (np.random.default_rng(seed).random(len(chances)) < chances for seed in range(5))
        return median(self.error(kept / chances) for kept in draws)


def command(edges, *options):
    """The verdict with the run's costs, and the weights. A launcher keeps this process's peak out of the run's."""
    with tempfile.TemporaryDirectory() as folder:
        source, output = Path(folder, "graph.edgelist"), Path(folder, "cert.json")
        with source.open("w") as file:
            for chunk in np.array_split(edges, 1 + len(edges) // 10**5):
                file.write("%d %d\n" * len(chunk) % tuple(chunk.ravel().tolist()))
        settings = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        call = [sys.executable, "-m", "certkit", "sparsify", source, "-o", output, "--json", "--quiet", *options]
        done = subprocess.run([sys.executable, "-c", _LAUNCHER, *map(str, call)], stdout=subprocess.PIPE, env=settings)
        *verdict, usage = done.stdout.splitlines()
        user, system, kilobytes = map(float, usage.split())
        costs = {"seconds": user + system, "peak": kilobytes * 1024 / 1e9, "megabytes": output.stat().st_size / 1e6}
        weights = (
            np.array(parse(load(output, Limits()), Limits()).weights, dtype=float) if len(edges) < 500_000 else None
        )
    return json.loads(b"".join(verdict)) | costs, weights


def quality():
    command(expander(100), "--keep", 1000)  # So that no row pays for compiling.
    ratios = []
    for name, edges, keep in ordinary():
        (run, weights), truth = command(edges, "--keep", keep), Truth(edges)
        true, sampling = truth.error(weights), truth.sampling(keep)
        ratios.append(run["error"] / sampling)
        row = {"graph": name, "edges": len(edges), "kept": run["kept"], "verdict": run["verdict"]}
        row |= {"proved error": run["error"], "over the truth": f"{run['error'] / true:.4f}", "sampling": sampling}
        yield row | {"proved / sampling": ratios[-1], "seconds": run["seconds"]}
    yield dict.fromkeys(row, "") | {
        "graph": "geometric mean",
        "proved / sampling": geometric_mean(ratios),
        "seconds": "",
    }


def effort():
    cliques = tidy(np.array(nx.ring_of_cliques(20, 30).edges))
    for name, edges, keep in (*others(), ("ring of 20 cliques", cliques, 3000)):
        for level in (0, 1, 4):
            run = command(edges, "--keep", keep, "--effort", level)[0]
            yield {"graph": name, "effort": level, "proved error": run["error"], "seconds": run["seconds"]}


def to_a_quarter(name, edges):
    run = command(edges, "--keep", 0.25)[0]
    row = {"graph": name, "edges": f"{len(edges):,}", "verdict": run["verdict"], "proved error": run["error"]}
    return row | {"seconds": run["seconds"], "peak GB": run["peak"], "certificate MB": run["megabytes"]}


def million():
    yield to_a_quarter("expander", expander(3370))
    yield to_a_quarter("expander", expander(33_400))
    yield to_a_quarter("geometric", geometric(31_100))


def ten_million():
    yield to_a_quarter("expander", expander(333_400))
