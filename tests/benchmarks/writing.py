"""Writing alone: a graph of a million edges, of which 300,000 are kept, each with a factor of its own."""

import tempfile
import time
from pathlib import Path

import numpy as np
from scipy import sparse

from certkit.readers import adapt
from certkit.writers import thinned_like, write_answer

EDGES, KEPT = 1_000_000, 0.3


def timed(function, *arguments):
    start = time.process_time()
    result = function(*arguments)
    return result, time.process_time() - start


def writing():
    random = np.random.default_rng(0)
    ends, weights = random.integers(EDGES // 10, size=(2, EDGES)), random.integers(1, 1000, EDGES) / 1000
    upper = sparse.triu(sparse.coo_array((weights, np.sort(ends, axis=0)), shape=(EDGES // 10,) * 2), 1)
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "input.edgelist"
        np.savetxt(source, np.c_[ends.T, weights], "%d %d %.3f")
        for given, suffixes in ((source, "edgelist csv parquet mtx npz graphml"), ((upper + upper.T).tocsr(), "")):
            dataset, reading = timed(adapt, given)
            factors = ((random.random(dataset.problem.n) < KEPT) * (1 + random.random(dataset.problem.n))).tolist()
            for suffix in suffixes.split():
                seconds = timed(write_answer, dataset, Path(folder) / f"out.{suffix}", None, factors)[1]
                yield {"Output": f"`.{suffix}`", "Seconds": seconds, "Times the reading": seconds / reading}
        seconds = timed(thinned_like, given, dataset, factors)[1]
        yield {"Output": "`Result.graph`, sparse", "Seconds": seconds, "Times the reading": seconds / reading}
