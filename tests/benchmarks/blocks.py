"""Large graphs, thinned block by block. The errors beside the proved ones come from SciPy, on the whole graph."""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from unittest import mock

import networkx as nx
import numpy as np
from scipy import linalg, sparse, spatial
from scipy.sparse import csgraph
from scipy.sparse.linalg import LinearOperator, eigsh, splu

from certkit import blocks
from certkit.core.errors import InputError
from certkit.core.problem import Problem
from certkit.potential import Potential
from certkit.readers import ReadOptions, read
from certkit.rounds import Search
from certkit.thinning import graph_blocks
from certkit.thinning.blocks import thin
from tests.benchmarks import inputs

GRAPH = ReadOptions(kind="graph")
REAL_SHARE = Fraction(37_000, 88_234)
"""What is kept of a graph that the user adds: 37,000 edges of SNAP's facebook_combined.txt."""


def geometric(edges, degree):
    """About so many edges, between the points of the unit torus that are close."""
    count = 2 * edges // degree
    tree = spatial.KDTree(np.random.default_rng(0).random((count, 2)), boxsize=1)
    return tree.query_pairs((degree / count / np.pi) ** 0.5, output_type="ndarray")


def attachment(vertices, degree):
    return np.sort(np.array(nx.barabasi_albert_graph(vertices, degree // 2, seed=0).edges), axis=1)


def _added():
    """The large graphs among the user's inputs."""
    for path in inputs.EXTRA:
        with suppress(InputError):
            if blocks.needs_blocks(problem := read(path, GRAPH).problem, np.inf):
                yield path, problem


def _generated():
    """Each with the share of its edges to keep."""
    for name, ends, share in (
        ("geometric, degree 60", geometric(60_000, 60), Fraction(1, 3)),
        ("preferential attachment, degree 50", attachment(1500, 50), Fraction(2, 3)),
    ):
        yield name, Problem.from_edges(ends, int(ends.max()) + 1, (Fraction(1),) * len(ends)), share


def real():
    for path, problem in _added():
        sampled = _sampling_errors(problem, round(REAL_SHARE * problem.n), 1)[0]
        for proof in ("walk", "answer"):
            row = _row(path, problem, REAL_SHARE, "--proof", proof)
            yield {"graph": path.name, "proof": proof, **row, "sampling": sampled}


def sampling():
    for name, problem, share in _generated():
        with tempfile.TemporaryDirectory() as folder:
            path = _written(problem.columns, folder)
            row = _row(path, read(path, GRAPH).problem, share)
        sampled = _sampling_errors(problem, row["kept"], 5)
        yield {"graph": name, **row, "sampling, median of 5": np.median(sampled), "sampling, best": min(sampled)}


def growth(sizes=(100_000, 1_000_000)):
    rows = []
    for size in sizes:
        with tempfile.TemporaryDirectory() as folder:
            ends = geometric(size, 100)
            rows.append(row := _thin(_written(ends, folder), len(ends) // 4, folder, "--effort", 0.1)[1])
        ratios = {
            "time ratio": row["CPU seconds"] / rows[0]["CPU seconds"],
            "memory ratio": row["peak GB"] / rows[0]["peak GB"],
        }
        yield {"edges": len(ends), **row, **ratios}


def workers():
    with tempfile.TemporaryDirectory() as folder:
        ends = geometric(120_000, 60)
        path = _written(ends, folder)
        (first, one), (second, two) = (_thin(path, len(ends) // 3, folder, jobs=jobs) for jobs in (1, 2))
    yield {
        "edges": len(ends),
        "seconds, one job": one["seconds"],
        "two jobs": two["seconds"],
        "times faster": one["seconds"] / two["seconds"],
        "same bytes": first == second,
    }


def partition():
    """The edges that are kept at an error of 0.38, with blocks of 128 vertices found in two ways."""
    workshop = blocks.Workshop(Search("tight", True, 0.1, 0, Potential, lambda *_: None), walks=False)

    def kept(problem, **patches):
        with mock.patch.multiple(graph_blocks, _VERTICES={False: 128}, **patches):
            return int(np.count_nonzero(thin(problem, workshop, None, 0.38).answer.weights))

    for name, problem, *_ in [*((path.name, problem) for path, problem in _added()), *_generated()]:
        try:
            metis = kept(problem, dense_pieces=_metis_pieces)
        except ImportError:
            metis = "not installed"
        yield {"graph": name, "edges": problem.n, "grown": kept(problem), "METIS": metis}


def _metis_pieces(ends, size, passes):
    """METIS on the core of the edges that are left, then the core of each part; six times for each pass."""
    import pymetis

    def core(labels, least):
        while not (held := (np.bincount(ends[labels].ravel())[ends[labels]] >= least).all(axis=1)).all():
            labels = labels[held]
        return labels

    free, pieces = np.ones(len(ends), dtype=bool), []
    for least, density in (one for one in passes for _ in range(6)):
        if not len(left := core(np.flatnonzero(free), least)):
            continue
        vertices, local = np.unique(ends[left], return_inverse=True)
        adjacency = _adjacency(local, np.ones(len(left)), len(vertices))
        count = -(-len(vertices) // size)
        parts = np.array(pymetis.part_graph(count, pymetis.CSRAdjacency(adjacency.indptr, adjacency.indices))[1])
        for part in range(count):
            labels = core(left[(parts[local] == part).all(axis=1)], least)
            if len(labels) >= max(density * len(np.unique(ends[labels])), 1):
                pieces.append(labels)
                free[labels] = False
    return pieces


def _written(ends, folder):
    path = Path(folder) / "graph.edgelist"
    np.savetxt(path, ends, fmt="%d")
    return path


def _row(path, problem, share, *options):
    with tempfile.TemporaryDirectory() as folder:
        row = _thin(path, round(share * problem.n), folder, "--split", Path(folder) / "thin.csv", *options)[1]
        thinned = read(Path(folder) / "thin.csv")
    columns = {name: column for column, name in enumerate(read(path, GRAPH).coordinates)}
    ends = np.array([columns[name] for name in thinned.coordinates])[thinned.problem.columns]
    true = _true_error(problem, ends, np.array(thinned.problem.weights, dtype=float))
    return {"edges": problem.n, **row, "true error": true}


def _thin(path, keep, folder, *options, jobs=1):
    """The certificate's hash, and the figures of one `certkit thin` with its full check."""
    output, began = Path(folder) / "cert.json", time.perf_counter()
    arguments = ["thin", path, "--blocks", "--keep", keep, "--jobs", jobs, "-o", output, *options]
    arguments += ["--as", "graph", "--json", "--quiet"]
    with subprocess.Popen([sys.executable, "-m", "certkit", *map(str, arguments)], stdout=subprocess.PIPE) as process:
        verdict = json.loads(process.stdout.read())
        usage = os.wait4(process.pid, 0)[2]
    seconds = time.perf_counter() - began
    return hash(output.read_bytes()), {
        "kept": verdict["kept"],
        "verdict": verdict["verdict"],
        "seconds": seconds,
        "CPU seconds": usage.ru_utime + usage.ru_stime,
        "peak GB": usage.ru_maxrss * 1024 / 1e9,
        "MB": output.stat().st_size / 1e6,
        "proved error": verdict["error"],
    }


def _adjacency(ends, weights, size):
    upper = sparse.csr_array((weights, tuple(ends.T)), shape=(size, size))
    return upper + upper.T


def _grounded(problem, ends, weights):
    """The Laplacian of some edges, without one vertex of each of the problem's components; and the vertices."""
    whole = _adjacency(problem.columns, np.array(problem.weights, dtype=float), problem.d)
    roots = np.unique(csgraph.connected_components(whole)[1], return_index=True)[1]
    rest = np.delete(np.arange(problem.d), roots)
    return csgraph.laplacian(_adjacency(ends, weights, problem.d)).tocsr()[rest][:, rest].tocsc(), rest


def _true_error(problem, ends, weights):
    whole = _grounded(problem, problem.columns, np.array(problem.weights, dtype=float))[0]
    factors = splu(whole, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    inverse, start = LinearOperator(whole.shape, factors.solve), np.random.default_rng(0).normal(size=whole.shape[0])
    deviation = _grounded(problem, ends, weights)[0] - whole
    return float(np.abs(eigsh(deviation, 2, whole, which="BE", Minv=inverse, v0=start, ncv=60, tol=1e-7)[0]).max())


def _sampling_errors(problem, keep, draws):
    """Each edge is kept with a chance in proportion to its weight times its exact effective resistance, up to 1."""
    weights, (u, v) = np.array(problem.weights, dtype=float), problem.columns.T
    whole, rest = _grounded(problem, problem.columns, weights)
    inverse = np.zeros((problem.d, problem.d))
    inverse[np.ix_(rest, rest)] = linalg.inv(whole.toarray())
    masses = weights * (inverse[u, u] + inverse[v, v] - 2 * inverse[u, v])
    chances = masses * keep / masses.sum()
    while chances.max() > 1:
        light = chances < 1
        chances = np.where(light, masses * (keep - (~light).sum()) / masses[light].sum(), 1)
    samples = np.random.default_rng(0).random((draws, problem.n)) < chances
    return [_true_error(problem, problem.columns[kept], weights[kept] / chances[kept]) for kept in samples]
