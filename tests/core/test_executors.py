import os
import time

import pytest

from certkit.core.errors import CertkitError
from certkit.core.executors import completed, open_executor

DIES_ONCE = """
import os, pathlib
path = pathlib.Path({path!r})
with path.open("a") as stream:
    stream.write("x")
if path.name == "3" and path.read_text() == "x":
    os._exit(1)
"""


def test_a_lost_process_costs_only_its_own_task(tmp_path):
    calls = [(DIES_ONCE.format(path=str(tmp_path / str(index))), {}) for index in range(12)]
    with open_executor(2, None, retries=1) as executor:
        assert sorted(index for index, _ in completed(executor, exec, calls)) == list(range(12))
        with pytest.raises(CertkitError, match="lost with every worker"):
            list(completed(executor, os._exit, [(1,)]))
    assert [len((tmp_path / str(index)).read_text()) for index in range(12)] == [1, 1, 1, 2] + [1] * 8


def test_a_process_has_one_blas_thread(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    threads = "__import__('numpy') and [pool['num_threads'] for pool in __import__('threadpoolctl').threadpool_info()]"
    with open_executor(2, None) as executor:
        assert set(executor.submit(eval, threads, {}).result()) == {1}


def test_calls_are_taken_a_few_at_a_time():
    calls = iter([(0.01 * bool(number),) for number in range(10_000)])
    with open_executor(2, None) as executor:
        assert next(completed(executor, time.sleep, calls)) == (0, None)
    assert len(list(calls)) > 9000
