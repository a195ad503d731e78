"""Improve a weighted subset."""

from functools import partial

import numpy as np

from certkit.errors import InputError
from certkit.linalg import Array, leverages, probes
from certkit.polish.barrier import Landscape, barrier_search
from certkit.polish.flat import flat_atoms, flat_spectra, flatten
from certkit.polish.masses import deviation, error, rescaled, soft_norm, tuned
from certkit.polish.work import budget, is_tiny, span_dimension, spectrum_work

# An error this small is rounding, and ends the search.
SOLVED = 1e-12
CANDIDATES = 2048
# The largest span dimensions at which non-negative least squares, and least-squares exchanges, pay for themselves.
FIT_DIMENSION, EXCHANGE_DIMENSION = 700, 140
# The (gap, heat) of each barrier search.
SCHEDULE = ((0.5, 0.05), (0.25, 0.05), (0.5, 0.02), (0.12, 0.05))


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


def _fit(units: Array, masses: Array, keep: int, rng: np.random.Generator) -> Array:
    """Masses by non-negative least squares, which needs no more rows than the span has dimensions."""
    from scipy.optimize import nnls

    pool, result = _pool(units, masses, max(4 * span_dimension(units), 512), rng), np.zeros(len(units))
    try:
        result[pool] = nnls(flat_atoms(units[pool]).T, flatten(np.eye(units.shape[1], dtype=units.dtype)))[0]
    except RuntimeError:
        return masses
    return _heaviest(result, keep)


def _exchange(units: Array, masses: Array, keep: int, work: float, rng: np.random.Generator) -> Array:
    """Tabu search over the members, with least-squares masses throughout: admit the best row, drop the least missed."""
    atoms, goal = flat_atoms(units), flatten(np.eye(units.shape[1], dtype=units.dtype))
    (n, dimension), members, until = atoms.shape, np.flatnonzero(masses), np.zeros(len(units))
    met, sums = [], []
    for step in range(int(work / (50 + (n + 4 * keep) * dimension * keep / 25_000))):
        chosen = atoms[members]
        inverse = np.linalg.inv(chosen @ chosen.T + 1e-10 * np.eye(len(members)))
        fitted = inverse @ (chosen @ goal)
        if len(members) > keep or fitted.min(initial=0) < 0:
            losses = fitted * np.abs(fitted) / inverse.diagonal()
            leaving = np.where((until[members] > step) & (fitted > 0), np.inf, losses).argmin()
            until[members[leaving]], members = step + rng.integers(4, 20), np.delete(members, leaving)
            continue
        met.append((members, fitted))
        sums.append(fitted @ chosen)
        overlaps = atoms @ chosen.T
        gains = atoms @ (goal - sums[-1]) / np.sqrt(np.maximum(1 - np.vecdot(overlaps @ inverse, overlaps), 1e-8))
        gains[members] = gains[until > step] = -np.inf
        if gains[joining := gains.argmax()] > -np.inf:
            until[joining], members = step + rng.integers(2, 8), np.append(members, joining)
    if not met:
        return masses
    spectra, result = flat_spectra(np.array(sums), units), np.zeros(n)
    members, fitted = met[(spectra[:, 0] / np.maximum(spectra[:, -1], SOLVED)).argmax()]
    result[members] = fitted
    return rescaled(units, result)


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
    score, dimension, tiny = partial(error, units), span_dimension(units), is_tiny(units)
    masses = _tune(units, rescaled(units, masses), 0.1 * work, (0, 0) if keep >= dimension else (0, 8))
    if score(masses) > SOLVED and dimension <= min(1.1 * keep, FIT_DIMENSION):
        masses = min(masses, _fit(units, masses, keep, rng), key=score)
    if score(masses) > SOLVED and dimension <= EXCHANGE_DIMENSION:
        share, found = 0.6 if tiny else 0.3, np.zeros(len(units))
        pool = _pool(units, masses, CANDIDATES, rng)
        found[pool] = _exchange(units[pool], masses[pool], keep, share * work, rng)
        masses, work = min(masses, _tune(units, found, 0.05 * work, (10, 50)), key=score), (1 - share) * work
    for gap, heat in () if tiny else SCHEDULE:
        if score(masses) > SOLVED:
            masses = _anneal(units, masses, keep, 0.8 * work / len(SCHEDULE), gap, heat, rng)
    return _tune(units, masses, (0.4 if tiny else 0.1) * work, (30, 150, 1000)) if score(masses) > SOLVED else masses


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
