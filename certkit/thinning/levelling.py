"""The least error that all of a graph's blocks can share while they keep a given number of edges."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from certkit.core.linalg import Array

HIGHEST = 0.98
"""The largest error that is tried. At 1, the graph may fall apart."""
_LOWEST = 1e-7
_SLOPE = 1.5
"""How fast the logarithm of the edges dropped over those kept usually grows with that of the error."""


@dataclass(frozen=True, eq=False)
class Level:
    """Each block's weights, all found under one bound on the error."""

    error: float
    weights: Sequence[Array]

    @property
    def kept(self) -> int:
        return sum(int(np.count_nonzero(weights)) for weights in self.weights)

    @property
    def odds(self) -> float:
        return _odds(self.kept, sum(map(len, self.weights)))


def search_level(first: Level, attempt: Callable[[float, Level], Level], keep: int, slack: int, tries: int) -> Level:
    """A level that keeps `keep` edges at most, and within `slack` of that if `tries` suffice; or else the highest.

    `attempt` is given an error, and the level to start from: the highest that keeps too many, or the lowest of all.
    """
    goal = _odds(keep - slack / 2, sum(map(len, first.weights)))
    crowded: Level | None = None
    enough: Level | None = None
    latest, slope = first, _SLOPE
    for done in range(tries + 64):
        crowded, enough = (latest, enough) if latest.kept > keep else (crowded, latest)
        if enough is not None and (keep - enough.kept <= slack or done >= tries or enough.error <= _LOWEST):
            return enough
        if crowded is not None and crowded.error >= HIGHEST:
            break
        step = (goal - latest.odds) / slope
        if crowded is not None and enough is not None:
            share = min(max((goal - crowded.odds) / (enough.odds - crowded.odds), 0.1), 0.9)
            step = (1 - share) * _scale(crowded.error) + share * _scale(enough.error) - _scale(latest.error)
        elif done >= tries:
            step = max(step, 0.002) * 2 ** (done - tries + 1)
        before, latest = latest, attempt(moved(latest.error, step), crowded or latest)
        if abs(distance := _scale(latest.error) - _scale(before.error)) > 0.05:
            slope = min(max((latest.odds - before.odds) / distance, 0.3), 5)
    return enough or latest


def moved(error: float, step: float) -> float:
    """The error that is `step` further on a scale that is logarithmic near 0, and on which 1 is out of reach."""
    return min(max(math.tanh(math.exp(_scale(error) + min(max(step, -3), 3))), _LOWEST), HIGHEST)


def _scale(error: float) -> float:
    return math.log(math.atanh(error))


def _odds(kept: float, total: int) -> float:
    return math.log((max(total - kept, 0) + 0.5) / (max(kept, 0) + 0.5))
