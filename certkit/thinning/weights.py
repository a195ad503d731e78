"""Improve a weighted subset."""

from functools import partial

import numpy as np

from certkit.core.errors import InputError
from certkit.core.linalg import Array, leverages, probes
from certkit.polish.barrier import Landscape, barrier_search
from certkit.polish.flat import flatten
from certkit.polish.span import Span, find_span
from certkit.polish.work import budget, is_tiny, spectrum_work
from certkit.thinning.masses import deviation, error, rescaled, soft_norm, tuned

# An error this small is rounding, and ends the search.
SOLVED = 1e-12
CANDIDATES = 2048
# Beyond this span dimension, non-negative least squares takes too long.
FIT_DIMENSION = 700
# The (gap, heat) of each barrier search, and the sharpness of each stage of the last tuning.
SCHEDULE = ((0.25, 0.04), (0.15, 0.02), (0.06, 0.03))
LADDER = (20, 100, 600)


def _heaviest(masses: Array, keep: int) -> Array:
    result = masses.copy()
    result[np.argsort(-masses, kind="stable")[keep:]] = 0
    return result


def _pool(units: Array, masses: Array, extra: int, rng: np.random.Generator) -> Array:
    """The members, and `extra` other rows: half of them those that would help most, half at random."""
    others = np.flatnonzero(masses == 0)
    if len(others) > extra:
        residual = deviation(units, masses)
        slope = soft_norm(residual, 3 / max(error(units, masses), SOLVED))[1]
        others = others[np.argsort(probes(units, slope)[others], kind="stable")]
        others = np.r_[others[: extra // 2], rng.choice(others[extra // 2 :], extra // 2, replace=False)]
    return np.concatenate([np.flatnonzero(masses), others])


def _tune(units: Array, masses: Array, work: float, ladder: tuple[float, ...]) -> Array:
    """The best of `masses` and its tunings at each sharpness of `ladder` in turn."""
    members, found = units[masses > 0], [masses]
    steps = int(work / len(ladder) / (spectrum_work(members) + len(members) / 2))
    for sharpness in ladder:
        found.append(tuned(units, found[-1], sharpness, steps))
    return min(found, key=partial(error, units))


def _fit(units: Array, span: Span, masses: Array, keep: int, rng: np.random.Generator) -> Array:
    """Masses by non-negative least squares, which needs no more rows than the span has dimensions."""
    from scipy.optimize import nnls

    pool, result = _pool(units, masses, max(4 * span.dimension, 512), rng), np.zeros(len(units))
    identity = span.narrow(flatten(np.eye(units.shape[1], dtype=units.dtype)))
    try:
        result[pool] = nnls(span.select(pool).atoms.T, identity)[0]
    except RuntimeError:
        return masses
    return _heaviest(result, keep)


def _exchange(units: Array, masses: Array, keep: int, work: float, rng: np.random.Generator) -> Array:
    """Least-squares exchanges in a few runs, each of which starts from the best so far and is tuned afterwards."""
    from certkit.thinning.exchange import exchange_work, exchanged

    steps = int(0.8 * work / exchange_work(min(len(units), keep + CANDIDATES), keep))
    runs = min(steps // (4 * keep + 500), 12) or int(steps >= 2 * keep)
    for _ in range(runs):
        if error(units, masses) <= SOLVED:
            break
        pool, found = _pool(units, masses, CANDIDATES, rng), np.zeros(len(units))
        found[pool] = exchanged(units[pool], masses[pool], keep, steps // runs - keep, rng)
        masses = min(masses, _tune(units, found, 0.2 * work / runs, (8, 40)), key=partial(error, units))
    return masses


def _anneal(
    units: Array, masses: Array, keep: int, work: float, gap: float, heat: float, rng: np.random.Generator
) -> Array:
    pool, result = _pool(units, masses, CANDIDATES, rng), np.zeros(len(units))
    rows = units[pool]
    landscape = Landscape(
        rows,
        residuals=lambda state: deviation(rows, state)[None],
        is_feasible=lambda state: bool(np.count_nonzero(state) <= keep),
        loop="swap_members",
        limits=(0, keep),
        grain=1.0,
    )
    result[pool] = barrier_search(landscape, masses[pool], work, gap * min(1, units.shape[1] / keep), heat, rng)
    return result


def _search(units: Array, masses: Array, keep: int, work: float, rng: np.random.Generator) -> Array:
    score, span = partial(error, units), find_span(units, int(1.1 * keep))
    masses = _tune(units, rescaled(units, masses), 0.05 * work, (0,))
    if score(masses) > SOLVED and span.dimension <= min(1.1 * keep, FIT_DIMENSION):
        masses = min(masses, _fit(units, span, masses, keep, rng), key=score)
    if score(masses) <= SOLVED:
        return masses
    if is_tiny(units):
        return _tune(units, _exchange(units, masses, keep, 0.6 * work, rng), 0.3 * work, LADDER)
    masses = _anneal(units, masses, keep, 0.1 * work, 0.1, 0.05, rng)
    # A barrier cannot drop a member that weighs more than its slack. Least squares can, as the others make up for it.
    depth = score(_tune(units, masses, 0.02 * work, (8,))) * keep / units.shape[1]
    share = 0.65 if depth < 0.7 else 0.2 if depth < 1 else 0.0
    masses = _exchange(units, masses, keep, share * work, rng)
    for gap, heat in SCHEDULE:
        if score(masses) > SOLVED:
            masses = _anneal(units, masses, keep, (0.72 - share) * work / len(SCHEDULE), gap, heat, rng)
    return _tune(units, masses, 0.11 * work, LADDER)


def polish_weights(vectors: Array, weights: Array, keep: int, *, effort: float = 1.0, seed: int = 0) -> Array:
    """At most `keep` positive weights that make |sum weights_i A_i - I| small; no worse than a feasible start."""
    if keep < 0:
        raise InputError(f"The number of vectors to keep cannot be {keep}.")
    work = budget(vectors, effort) * (1 if is_tiny(vectors) else 2.5)
    sizes, starts = leverages(vectors), []
    useful, found = np.flatnonzero(sizes > 1e-200), np.zeros(len(vectors))
    if np.count_nonzero(weights) <= keep and weights.min(initial=0) >= 0:
        starts.append(weights.astype(float))
    if len(useful) <= keep:
        starts.append((sizes > 1e-200).astype(float))
    if keep and len(useful) and not any(error(vectors, start) <= SOLVED for start in starts):
        units = vectors[useful] / np.sqrt(sizes[useful, None])
        masses = _heaviest(np.maximum(weights * sizes, 0)[useful], keep)
        found[useful] = (
            _search(units, masses, min(keep, len(useful)), work, np.random.default_rng(seed)) / sizes[useful]
        )
    return min([*starts, found], key=partial(error, vectors))
