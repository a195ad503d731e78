"""A weighted subset by rounds that halve the light vectors and double the survivors."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from certkit.certificate.document import Answer
from certkit.core.linalg import Array, spectral_norm
from certkit.core.whitening import Frame
from certkit.rounds import Round, Search
from certkit.thinning.weights import polish_weights
from certkit.walk import Walk

_TRIALS = 7
_WALKED_RANK = 64
_LARGE = 2**17
"""With fewer entries, the last polish undoes whatever a polish of the rounds would gain."""
_PRUNED_VERTICES, _SWEEPS = 300, 600


def thin(frame: Frame, search: Search, keep: int | None, error: float | None) -> tuple[Answer, list[Round]]:
    """At most `keep` vectors; and if `error` is given, as few as are found to meet it."""
    most = min(keep or frame.problem.n, frame.problem.n)
    if most < frame.m:
        return _too_few(frame, search, most)
    if error is not None and (pruned := _pruned(frame, search, most, error)):
        return pruned
    best = _thin_to(frame, search, most)
    if error is None or not _error(frame, best[0]) <= error:
        return best
    hasty, too_few = replace(search, effort=search.effort / 3), frame.m - 1
    trial = max(frame.m, min(math.ceil(2 * frame.m / min(max(error, 1e-6), 2) ** 2), (most + too_few) // 2))
    for _ in range(_TRIALS):
        if not too_few < trial < most:
            break
        found = _thin_to(frame, hasty, trial)
        reached = _error(frame, found[0])
        if reached <= error:
            best, most = found, trial
        else:
            too_few = trial
        guess = trial * (reached / error) ** 1.5 * 1.01  # The error falls a little faster than 1/sqrt(N).
        margin = (most - too_few) / 8
        trial = round(min(max(guess, too_few + min(margin, too_few / 20) + 0.51), most - min(margin, most / 20) - 0.51))
    return best


def _too_few(frame: Frame, search: Search, keep: int) -> tuple[Answer, list[Round]]:
    """No weights can beat an error of 1, which any vectors have at their own. Only a small input is still walked."""
    if frame.m > _WALKED_RANK or frame.problem.n * frame.m > _LARGE:
        weights = np.zeros(frame.problem.n)
        weights[np.argsort(-frame.atoms.masses, kind="stable")[:keep]] = 1
        return Answer(weights=weights, polished=np.flatnonzero(weights == 0).tolist()), []
    walked, rounds = _thin_to(frame, replace(search, polish=False), keep)
    weights = np.sign(np.asarray(walked.weights))
    polished = Answer(weights=weights, polished=np.flatnonzero(weights != walked.weights).tolist())
    return polished if search.polish else walked, rounds


def _pruned(frame: Frame, search: Search, most: int, error: float) -> tuple[Answer, list[Round]] | None:
    """A small graph needs no search over sizes: pruning to `error` finds the size, and is the rounds' polish."""
    if not search.polish or frame.problem.columns is None or frame.problem.d > _PRUNED_VERTICES or error > 0.98:
        return None
    from certkit.thinning.pruning import Edges, prune, with_margin

    edges, sweeps = Edges.of(frame.problem), round(min(max(_SWEEPS * search.effort, 30), 1e6))
    tries = (prune(edges, None, with_margin(error), sweeps, False, 3 * search.seed + index) for index in range(3))
    weights = min(tries, key=np.count_nonzero)
    if not 0 < (kept := int(np.count_nonzero(weights))) <= most or _error(frame, Answer(weights=weights)) > error:
        return None
    walked, rounds = _thin_to(frame, replace(search, polish=False), kept)
    return Answer(weights=weights, polished=np.flatnonzero(weights != walked.weights).tolist()), rounds


def _error(frame: Frame, answer: Answer) -> float:
    """A little more than the certificate will state."""
    if answer.weights is None or not (answer.weights != 1)[frame.atoms.masses > 0].any():
        return 0.0
    return spectral_norm(frame.dense.combine(answer.weights - 1)) * (1 + 1e-10) + 1e-11


def _thin_to(frame: Frame, search: Search, keep: int) -> tuple[Answer, list[Round]]:
    atoms, rounds = frame.atoms, []
    weights, share = np.ones(len(atoms)), 0.1 * (frame.problem.n * frame.m > _LARGE)
    zeros = np.flatnonzero(~atoms.vectors.any(axis=1))
    if len(zeros):
        dropped = np.full(len(zeros), -1)
        rounds.append(Round(zeros, Walk(Fraction(0), 1, None, [], dropped), dropped))
        weights[zeros] = 0
    while (excess := int(np.count_nonzero(weights)) - keep) > 0:
        labels = _light(weights * atoms.masses, weights > 0, keep, excess)
        size = len(labels)
        last = 2 * excess <= size
        growth = Fraction(math.ceil(32 * size / (size - excess)), 32) if last else Fraction(2)
        plus_counts = range(size - excess + 1) if last else range(size // 2 + size // 20 + 1)
        drift = atoms.combine(weights - 1) * float(2 / growth)
        scaled = atoms.select(labels).scaled(weights[labels])
        rounds.append(search.round(labels, scaled, 2 / growth - 1, plus_counts, share, drift))
        weights[labels] *= float(growth) * (rounds[-1].signs > 0)
    answer = Answer(weights=weights)
    if search.polish and _error(frame, answer) > 0:
        search.progress("Polishing", 0, 0)
        polished = polish_weights(atoms.vectors, weights, keep, effort=search.effort, seed=search.seed)
        polished = np.array([float(f"{weight:.10g}") for weight in polished.tolist()])
        candidate = Answer(weights=polished, polished=np.flatnonzero(polished != weights).tolist())
        answer = min(answer, candidate, key=lambda one: _error(frame, one))
    return answer, rounds


def _light(masses: Array, alive: Array, keep: int, excess: int) -> Array:
    """The survivors that are well below the mass that each of `keep` vectors would have in an ideal sample."""
    order = np.flatnonzero(alive)[np.argsort(masses[alive], kind="stable")]
    ordered = masses[order]
    heavy = np.arange(keep)
    levels = np.cumsum(ordered)[len(order) - 1 - heavy] / (keep - heavy)
    count = int(np.searchsorted(ordered, 0.8 * levels.min(), side="right"))
    return np.sort(order[: max(count, min(2 * excess, len(order)) if count < 2 + excess // 4 else 0)])
