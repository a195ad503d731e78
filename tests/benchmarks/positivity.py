"""The rule for whole graphs at 1.01 times the true error, and Arb's shortcuts. All times are CPU seconds."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

import networkx as nx
import numpy as np
import scipy.sparse as sparse
from scipy.sparse.linalg import LinearOperator, cg, eigsh, splu
from scipy.spatial import cKDTree
from threadpoolctl import threadpool_limits

import certkit
from certkit.certificate.document import Answer, graph_document
from certkit.readers import ReadOptions, adapt
from proofs_check.arithmetic.lists import ListedRows
from proofs_check.checker import Settings, check_certificate, read_certificate
from proofs_check.limits import Limits
from tests.benchmarks import inputs

_MEASURED = """
import json, sys, time
from pathlib import Path
from threadpoolctl import threadpool_limits
import numpy
from proofs_check.checker import Settings, check_certificate, read_certificate
threadpool_limits(1)
began, certificate = time.process_time(), read_certificate(Path(sys.argv[1]), Settings().limits)
read, verdict = time.process_time(), check_certificate(certificate, Settings())
peak = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e9
figures = {"reading, s": read - began, "proving, s": time.process_time() - read, "peak GB": peak}
print(json.dumps({"verdict": verdict.verdict, "chance": verdict.chance, **figures}))
"""


def _expander(vertices, generator):
    return np.concatenate([np.column_stack([np.arange(vertices), generator.permutation(vertices)]) for _ in range(30)])


def _geometric(vertices, generator):
    return cKDTree(generator.random((vertices, 2))).query_pairs(np.sqrt(61 / np.pi / vertices), output_type="ndarray")


def _thinned(tails, heads, weights, generator):
    """Multipliers that keep about a quarter of the edges, by their share of their ends' degrees, and mend those."""

    def degrees(values):
        return np.bincount(tails, values, heads.max() + 1) + np.bincount(heads, values)

    whole = degrees(weights)
    chances = np.minimum(1, 7.5 * weights * (1 / whole[tails] + 1 / whole[heads]))
    multipliers = (generator.random(len(tails)) < chances) / chances
    for _ in range(5):
        scales = np.sqrt(whole / np.maximum(degrees(weights * multipliers), whole / 2))
        multipliers *= scales[tails] * scales[heads]
    return multipliers.astype("f").astype(float)


def _true_error(tails, heads, weights, multipliers, is_expander):
    def grounded(values):
        links = sparse.csr_array((values, (tails, heads)), shape=(heads.max() + 1,) * 2)
        return sparse.csgraph.laplacian(links + links.T).tocsc()[1:, 1:]

    whole, change = grounded(weights), grounded(weights * (multipliers - 1))
    factored = None if is_expander else splu(whole, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
    solver = LinearOperator(whole.shape, factored.solve if factored else lambda x: cg(whole, x, rtol=1e-5)[0])
    witness = eigsh(change, 1, whole, Minv=solver, tol=2e-3)[1][:, 0]
    return abs(witness @ change @ witness) / (witness @ whole @ witness), np.append(0, witness)


def _graph_row(name, make, vertices, orders=0):
    pairs = np.sort(make(vertices, generator := np.random.default_rng(0)), axis=1)
    tails, heads = np.divmod(np.unique(pairs[pairs[:, 0] < pairs[:, 1]] @ [vertices, 1]), vertices)
    weights = np.rint(10 ** generator.uniform(0, orders, len(tails)))
    multipliers = _thinned(tails, heads, weights, generator)
    error, witness = _true_error(tails, heads, weights, multipliers, make is _expander)
    links = sparse.csr_array((weights, (tails, heads)), shape=(vertices, vertices))
    dataset = adapt(links + links.T, ReadOptions(kind="graph"))
    document = graph_document(dataset, Answer(weights=multipliers), 0.999 * error, 1.01 * error, witness)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "graph.json")).write_text(json.dumps(document))
        measured = json.loads(subprocess.check_output([sys.executable, "-c", _MEASURED, path]))
    return {"graph": name, "edges": len(tails), "error": error, **measured}


def graphs():
    yield _graph_row("expander", _expander, 3_333)
    yield _graph_row("expander", _expander, 33_333)
    yield _graph_row("geometric", _geometric, 33_333)
    yield _graph_row("geometric, weights over twelve orders", _geometric, 33_333, 12)


@threadpool_limits.wrap(limits=1)
def _in_arb(certificate):
    began, verdict = time.process_time(), check_certificate(certificate, Settings(backend="arb"))
    assert verdict, verdict.reason
    return time.process_time() - began


def shortcuts():
    """A walk's check in Arb, beside the same with every sum over rows done the plain way."""
    cases = {"512 x 32": inputs.gaussian(512, 32), "40 vertices, 500 edges": nx.gnm_random_graph(40, 500, seed=0)}
    select = ListedRows.select
    for name, data in cases.items():
        document = certkit.sign(data, polish=False, check="none").certificate
        quick = _in_arb(certificate := read_certificate(json.dumps(document).encode(), Limits()))
        with mock.patch.object(ListedRows, "select", lambda rows, indices, _: select(rows, indices, True)):
            yield {"input": name, "Arb, s": quick, "over the plain way": quick / _in_arb(certificate)}
