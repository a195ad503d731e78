"""How long a job takes, from its shape alone, and telling the user when that is long.

Seconds are those of one ordinary core, fitted to the benchmarks, and may be off by a factor of two. No answer depends
on them.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from certkit.core.problem import Problem
from certkit.jobs.request import WalkingJob, Watcher
from certkit.polish.work import budget_of

LONG = 25.0
"""An estimate above this is told, so that a run of over half a minute seldom comes unannounced."""
_WORTH_TELLING = 0.8
"""Another way is named if it takes at most this share of the time."""
_WORK = 3.5e-6
"""The seconds in one unit of the polish's work."""
_UNITS = (("days", 86400), ("hours", 3600), ("minutes", 60))


def announce(watcher: Watcher, seconds: float, ways: Iterable[tuple[str, float]] = ()) -> None:
    """Warn of a long run. `ways` holds what the user might type instead, each with its seconds."""
    if seconds > LONG:
        faster = sorted((time, way) for way, time in ways if time <= _WORTH_TELLING * seconds)
        advice = "; ".join(f"`{way}`, about {spoken(time)}" for time, way in faster)
        watcher.warn(f"This run takes about {spoken(seconds)} on one core." + f" Faster: {advice}." * bool(advice))


def spoken(seconds: float) -> str:
    """With no more digits than an estimate deserves."""
    unit, size = next(((unit, size) for unit, size in _UNITS if seconds >= 1.5 * size), ("seconds", 1))
    count = max(round(seconds / size), 2)
    return f"{count if count < 12 else 5 * round(count / 5):,} {unit}"


@dataclass(frozen=True)
class Workload:
    """A split into `parts`, or if that is None a thinning to `keep` vectors or to `error`."""

    problem: Problem
    parts: int | None = None
    keep: int | None = None
    error: float | None = None
    blocks: int = 0
    """0 for a whole run; else about how many ranges of rows there are, or any number for a graph."""
    floor: bool = False
    rank: int | None = None
    """If it is known."""

    def announce(self, job: WalkingJob, watcher: Watcher) -> None:
        ways = {
            "--proof answer": replace(job, proof="answer"),
            "--no-polish": replace(job, polish=False),
            f"--effort {job.effort / 4:g}": replace(job, effort=job.effort / 4),
        }
        times = [(way, self.seconds(other)) for way, other in ways.items()]
        if self.problem.columns is not None and self.parts is None:
            times.append(("certkit sparsify", sparsify_seconds(self.problem, 1, self.error is not None)))
        elif self.problem.columns is not None and not self.floor:
            times.append(("--blocks", replace(self, blocks=1).seconds(job)))
        announce(watcher, self.seconds(job), times)

    def seconds(self, job: WalkingJob) -> float:
        proved = (job.proof == "walk") * (0.25 + 0.35 * (job.check == "full"))
        if self.blocks and self.problem.columns is not None:
            return 5 + self.problem.n * self._per_edge(job, proved)
        n, pieces = self.problem.n / max(self.blocks, 1), max(self.blocks, 1)
        walks, polishes, tries = self._rounds(n, None if self.keep is None else self.keep / pieces)
        if self.error and job.polish and self.problem.columns is not None and self.problem.d <= 300:
            polishes, tries = 0.2 + self._m / 100, 1  # Such a graph is pruned, and needs no search over sizes.
        polish = _WORK * job.effort * job.polish * polishes * budget_of(n * self._m * self._fold)
        floor = 1e-9 * n**3 * (self.floor and n <= 4096)
        return answer_seconds(self.problem) + floor + pieces * (walks * (tries + proved) + polish * (2 + tries) / 3)

    @property
    def _m(self) -> int:
        return self.rank or min(self.problem.n, self.problem.d)

    @property
    def _fold(self) -> int:
        return 1 if self.problem.imag is None else 2

    def _walk(self, n: float) -> float:
        """Some twenty steps, each with sums over the vectors and factorisations of their order."""
        m = self._m
        sums = n * (4e-5 + (3e-8 * m * m if self.problem.columns is None else 0))
        return 0.1 + math.pow(self._fold, 1.5) * (sums + 6e-5 * m * m + 5e-7 * m**3)

    def _rounds(self, n: float, keep: float | None) -> tuple[float, float, float]:
        """The seconds of the walks, the budgets that the polish spends, and how many times all that is tried."""
        if self.parts is not None:
            levels = math.log2(self.parts)
            return (self.parts - 1) * self._walk(n * levels / (self.parts - 1)), min(self.parts - 1, 2), 1
        m = self._m
        enough = min(2 * m / min(max(self.error or 0, 1e-6), 2) ** 2, n / 2)
        keep = min(keep or n, n, max(enough, m) if self.error else n)
        rounds = math.ceil(math.log2(n / keep) + 0.5) if keep < n else 0
        is_exact = keep >= m * m * self._fold / 2 and self.problem.columns is None
        polishes = 0 if not rounds else 0.3 if is_exact else 2.5
        return rounds * self._walk(2 * (n - keep) / max(rounds, 1)), polishes, 5 if self.error else 1

    def _per_edge(self, job: WalkingJob, proved: float) -> float:
        if self.parts is not None:
            return math.pow(self.parts - 1, 0.7) * 1e-3 * (1 + proved + job.effort * job.polish)
        if not job.polish:
            return 3e-3 * (1 + proved) * (5 if self.error else 1)
        return 1e-4 + 5e-4 * job.effort + 8e-4 * (1 + proved) * (job.proof == "walk")


def answer_seconds(problem: Problem) -> float:
    """To whiten a problem, and to write and check the proof of an answer."""
    n, m = problem.n, min(problem.n, problem.d)
    return (1 if problem.imag is None else 3) * (2 + 6e-7 * problem.real.size + 1e-9 * n * m * m + 5e-9 * m**3)


def sparsify_seconds(graph: Problem, effort: float, to_error: bool) -> float:
    size = (graph.n + 5 * graph.d) / 7e4
    return float(3 + 2.1 * size + 4 * effort * min(size, size**0.25) * (2.5 if to_error else 1))
