"""An executor that loses, mixes up or garbles work never gives "verified"."""

from concurrent.futures import BrokenExecutor, Executor, Future

import pytest

from certkit.core.executors import open_executor
from tests.checker.forge import check, sample
from tests.checker.forgeries import FORGERIES


class Tampering(Executor):
    """Does all work at once, but for one batch hands back what `tamper` makes of the future and the results so far."""

    def __init__(self, tamper, batch):
        self.tamper, self.batch, self.results = tamper, batch, []

    def submit(self, function, *arguments):
        future = Future()
        self.results.append(function(*arguments))
        if len(self.results) == self.batch:
            self.tamper(future, self.results)
        else:
            future.set_result(self.results[-1])
        return future


def refuse(future, results):
    raise RuntimeError("cannot schedule new futures after shutdown")


FAULTS = {
    "cancelled": lambda future, results: future.cancel(),
    "broken": lambda future, results: future.set_exception(BrokenExecutor()),
    "timed out": lambda future, results: future.set_exception(TimeoutError()),
    "out of memory": lambda future, results: future.set_exception(MemoryError()),
    "stopped": lambda future, results: future.set_exception(StopIteration()),
    "shut down": refuse,
    "nothing": lambda future, results: future.set_result(None),
    "yes": lambda future, results: future.set_result(True),
    "no tasks": lambda future, results: future.set_result((results[-1][0], [])),
    "more tasks": lambda future, results: future.set_result((results[-1][0], [128, 128])),
    "garbled": lambda future, results: future.set_result((results[-1][0], ["128"])),
    "another batch's": lambda future, results: future.set_result(results[0]),
}


@pytest.mark.parametrize("batch", [2, 3])
@pytest.mark.parametrize("fault", FAULTS)
def test_faulty_executor_leaves_it_undecided(fault, batch):
    verdict = check(sample("secant"), executor=Tampering(FAULTS[fault], batch))
    assert (verdict.verdict, verdict.rule, verdict.epsilon) == ("undecided", "resources", None)


def test_results_of_an_earlier_check_cannot_be_replayed():
    first = Tampering(None, 0)
    assert check(sample("real"), executor=first)

    class Replaying(Executor):
        def submit(self, function, *arguments):
            future = Future()
            future.set_result(first.results.pop(0))
            return future

    assert check(FORGERIES["far_end_infeasible"].build(), executor=Replaying()).verdict == "undecided"


def test_processes_give_the_same_verdicts():
    with open_executor(2, None) as pool:
        for document in (sample("three"), FORGERIES["far_end_infeasible"].build(), FORGERIES["flipped_sign"].build()):
            assert check(document, executor=pool) == check(document)
