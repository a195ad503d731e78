"""The one small file beside the checker, and the check of a design beside its writing. Times are of the processor."""

import json
import time

import numpy as np
from sklearn.datasets import load_diabetes

import certkit
from certkit.certificate.design import design_document
from certkit.readers import ReadOptions, adapt
from proofs_check.minimal import prove
from tests.benchmarks import inputs


def _timed(function, *arguments, **options):
    start = time.process_time()
    return function(*arguments, **options), time.process_time() - start


def minimal():
    """Both prove the same two halves, with no walk."""
    for d in (32, 64):
        document = certkit.audit(inputs.gaussian(512, d), answer=np.arange(512) % 2).certificate
        _, exact = _timed(prove, json.loads(json.dumps(document)), None)
        verdict, checking = _timed(certkit.check, document, jobs=1)
        yield {"input": f"512 x {d}", "minimal.py, s": exact, "check, s": checking, "verdict": verdict.verdict}


def designs():
    """5,000 shuffles of the first 440 rows of the diabetes data, with their rotations and the robustness."""
    dataset = adapt(load_diabetes(scaled=False).data[:440], ReadOptions(kind="table"))
    for count in (2, 3):
        allocations = np.random.default_rng(0).permuted(np.tile(np.arange(440) % count, (5000, 1)), axis=1)
        document, writing = _timed(design_document, dataset, allocations, count, rotated=True, equal_sizes=True)
        verdict, checking = _timed(certkit.check, document, jobs=1)
        figures = {"MB": len(json.dumps(document)) / 1e6, "write, s": writing, "check, s": checking}
        yield {"arms": count, **figures, "verdict": verdict.verdict}
