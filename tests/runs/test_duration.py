import networkx as nx
import numpy as np
import pytest

import certkit
from certkit.frames.request import Split
from certkit.jobs import Watcher, duration
from certkit.readers import adapt
from certkit.thinning.request import Thin

ROWS = np.random.default_rng(0).normal(size=(40, 3))


class Told(Exception):
    pass


def estimate(job, data):
    """What the job says of its time. It fails if any work comes first."""

    def warn(message):
        if "takes about" in message:
            raise Told(message)

    with pytest.raises(Told) as told:
        job.certify(adapt(data), Watcher(lambda stage, *_: pytest.fail(f"{stage} came first"), warn))
    return str(told.value)


@pytest.mark.parametrize(
    ("job", "data", "ways"),
    [
        (Thin(keep=0.5), lambda: nx.gnm_random_graph(900, 9000, seed=0), ["certkit sparsify", "--proof answer"]),
        (Thin(error=0.5), lambda: nx.gnm_random_graph(2500, 30_000, seed=0), ["certkit sparsify", "--proof answer"]),
        (Split(), lambda: nx.gnm_random_graph(900, 9000, seed=0), ["--blocks", "--proof answer"]),
        (Split(effort=400), lambda: ROWS, ["--no-polish", "--effort 100"]),
        (Split(parts=4), lambda: np.eye(500, dtype=int), ["--proof answer"]),
    ],
)
def test_a_long_run_says_so_before_any_work(job, data, ways):
    message = estimate(job, data())
    assert [way for way in ways if f"`{way}`, about" not in message] == []
    assert "--no-polish" in ways or "--no-polish" not in message


@pytest.mark.parametrize("call", [lambda: certkit.sign(ROWS, effort=0.1), lambda: certkit.thin(ROWS, keep=9)])
def test_a_short_run_is_silent_and_the_estimate_changes_no_byte(call, monkeypatch):
    silent = call()
    monkeypatch.setattr(duration, "LONG", 0)
    told = call()
    assert not silent.warnings and "takes about" in told.warnings[0]
    assert told.certificate == silent.certificate


@pytest.mark.parametrize(
    ("seconds", "words"),
    [(0.3, "2 seconds"), (43, "45 seconds"), (200, "3 minutes"), (2e4, "6 hours"), (1e6, "10 days")],
)
def test_times_are_round(seconds, words):
    assert duration.spoken(seconds) == words
