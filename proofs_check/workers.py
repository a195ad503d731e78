"""Running tasks here, or on any `concurrent.futures.Executor`. A task counts only when its receipt comes back."""

import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor, ProcessPoolExecutor
from contextlib import contextmanager
from functools import lru_cache

from proofs_check.failures import Failure, Undecided
from proofs_check.verifier import Task, Verifier

_BATCHES = 32


def receipts(verifier: Verifier, tasks: list[Task], executor: Executor | None) -> Iterator[tuple[int, int]]:
    """Yield each proved task's index and the precision that proved it."""
    if executor is None:
        yield from ((index, verifier.run(task)) for index, task in enumerate(tasks))
        return
    packed, numbered, size = pickle.dumps(verifier), list(enumerate(tasks)), -(-len(tasks) // _BATCHES)
    futures = []
    try:
        for start in range(0, len(tasks), size):
            futures.append(executor.submit(_run_batch, packed, pickle.dumps(numbered[start : start + size])))
        for future in futures:
            yield from future.result()
    except Failure:
        raise
    except (Exception, CancelledError) as error:
        raise Undecided("resources", f"a worker was lost: {error!r:.200}") from error
    finally:
        for future in futures:
            future.cancel()


def _run_batch(packed: bytes, batch: bytes) -> list[tuple[int, int]]:
    return [(index, _unpacked(packed).run(task)) for index, task in pickle.loads(batch)]


@lru_cache(maxsize=1)
def _unpacked(packed: bytes) -> Verifier:
    """A worker keeps its verifier from one batch to the next, and with it the whitened vectors."""
    verifier: Verifier = pickle.loads(packed)
    return verifier


@contextmanager
def process_pool(jobs: int) -> Iterator[Executor | None]:
    """Workers that end when the block does, or when this process dies, whatever they are doing."""
    if jobs == 1:
        yield None
        return
    context = multiprocessing.get_context("spawn")
    lifeline, hold = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(jobs, context, initializer=_follow, initargs=(lifeline,))
    try:
        yield pool
    finally:
        hold.close()
        pool.shutdown(cancel_futures=True)
        lifeline.close()


def _follow(lifeline: "multiprocessing.connection.Connection") -> None:
    def leave() -> None:
        try:
            lifeline.poll(None)
        finally:
            os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=leave, daemon=True).start()
