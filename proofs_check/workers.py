"""Running tasks here, or on any `concurrent.futures.Executor`. A task counts only when its receipt comes back."""

import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from functools import lru_cache

from proofs_check.failures import Failure, Undecided
from proofs_check.verifier import Task, Verifier

_BATCHES = 32
_unpacked = lru_cache(maxsize=1)(pickle.loads)
"""A worker keeps its verifier from one batch to the next, and with it the whitened vectors."""


def run_tasks(verifier: Verifier, tasks: list[Task], executor: Executor | None) -> Iterator[int]:
    """Yield the precision that proved each task, in order. Finishing proves them all."""
    if executor is None:
        yield from (verifier.run(task) for task in tasks)
        return
    packed, size, pending = pickle.dumps(verifier), -(-len(tasks) // _BATCHES), []
    try:
        for start in range(0, len(tasks), size):
            batch, ticket = tasks[start : start + size], os.urandom(16)
            pending.append((ticket, len(batch), executor.submit(_run_batch, ticket, packed, pickle.dumps(batch))))
        for ticket, count, future in pending:
            returned, precisions = future.result()
            if returned != ticket or list(map(type, precisions)) != [int] * count:
                raise Undecided("resources", "a worker's receipt is not for the tasks that it was given")
            yield from precisions
    except Failure:
        raise
    except Exception as error:
        raise Undecided("resources", f"a worker was lost: {error!r:.200}") from error
    finally:
        for *_, future in pending:
            future.cancel()


def _run_batch(ticket: bytes, packed: bytes, batch: bytes) -> tuple[bytes, list[int]]:
    """The receipt bears the batch's random ticket, so that no other batch's result can stand in for it."""
    return ticket, [_unpacked(packed).run(task) for task in pickle.loads(batch)]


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
