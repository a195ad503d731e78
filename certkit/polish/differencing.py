"""Frobenius tabu search on ever smaller compound moves, for problems with more rows than dimensions to balance."""

import numpy as np

from certkit.linalg import Array
from certkit.polish.flat import flat_atoms, flat_spectra, flatten
from certkit.polish.task import Task
from certkit.polish.work import is_tiny

NEIGHBOURS = 4
CHAINS = 48
TENURES = (3, 12)


def _parallel_tabu(couplings: Array, field: Array, work: float, rng: np.random.Generator) -> Array:
    """What `kernels.quadratic_tabu` does, in NumPy: many short chains side by side, and the best point of each."""
    k, chains = len(field), np.arange(CHAINS)
    points, fields, until = (
        np.ones((CHAINS, k), np.float32),
        np.tile(field, (CHAINS, 1)),
        rng.integers(6, size=(CHAINS, k)),
    )
    own, records, energy, lowest = couplings.diagonal(), points.copy(), np.zeros(CHAINS), np.full(CHAINS, np.inf)
    for step, tenures in enumerate(rng.integers(2, 4 + k // 6, (4 + int(work / (25 + k / 5)), CHAINS))):
        costs = own - points * fields
        i = np.where(until > step, np.inf, costs).argmin(axis=1)
        energy += costs[chains, i]
        points[chains, i] *= -1
        until[chains, i] = step + tenures
        fields += 2 * points[chains, i, None] * couplings[i]
        better = energy < lowest
        records[better], lowest[better] = points[better], energy[better]
    return records


def _compiled_tabu(couplings: Array, field: Array, work: float, rng: np.random.Generator) -> Array:
    from certkit.polish import kernels

    k = len(field)
    steps = work / (0.05 + k / 5000)
    records = np.ones((int(min(4 + work / 300, 2000)), k), np.float32)
    kernels.quadratic_tabu(couplings, field, rng.integers(*TENURES, 8 + int(steps / len(records))), records)
    return records


def _merge(moves: Array, rng: np.random.Generator) -> tuple[Array, int]:
    """Group the moves into disjoint pairs and singles with short sums. Returns their numbers, and their count."""
    k, products = len(moves), moves @ moves.T
    own = products.diagonal().copy()
    lengths = 2 * products + own + own[:, None]
    np.fill_diagonal(lengths, own)
    nearest = np.argpartition(lengths, min(NEIGHBOURS, k) - 1, axis=1)[:, :NEIGHBOURS]
    first, second = np.r_[np.arange(k).repeat(nearest.shape[1]), :k], np.r_[nearest.ravel(), :k]
    order = np.argsort(lengths[first, second] * rng.lognormal(0, 0.2, len(first)))
    groups, count = [-1] * k, 0
    for a, b in zip(first[order].tolist(), second[order].tolist(), strict=True):
        if groups[a] < 0 and groups[b] < 0:
            groups[a] = groups[b] = count
            count += 1
    return np.array(groups), count


def _search_level(
    task: Task, signs: Array, groups: Array, moves: Array, work: float, rng: np.random.Generator
) -> Array:
    """Which groups to flip (-1) or leave (1). Row g of `moves` is the signed sum of the atoms in group g."""
    residual, count = task.residual(signs), int((signs > 0).sum())
    flat, tallies = flatten(residual), np.bincount(groups, signs)[: len(moves)]
    couplings, field = moves @ moves.T, moves @ flat
    if min(count - task.fewest if task.fewest else np.inf, task.most - count if task.most < len(signs) else np.inf) < 4:
        couplings += np.median(couplings.diagonal()) / 2 * np.outer(tallies, tallies)
    scale = max(couplings.diagonal().max(), np.abs(field).max(), 1e-300)
    search = _parallel_tabu if is_tiny(task.vectors) else _compiled_tabu
    records = search((couplings / scale).astype(np.float32), (field / scale).astype(np.float32), work, rng)
    flipped = np.vstack([np.zeros(len(moves)), records < 0])
    counts = count - flipped @ tallies
    flipped = flipped[(counts >= task.fewest) & (counts <= task.most)]
    norms = np.abs(flat_spectra(flat - 2 * flipped @ moves, task.vectors)).max(axis=1)
    result: Array = 1 - 2 * flipped[norms.argmin()]
    return result


def differencing_search(task: Task, signs: Array, work: float, rng: np.random.Generator) -> Array:
    """Improve the feasible `signs` by single flips, then by pairs that nearly cancel, pairs of those, and so on."""
    atoms = flat_atoms(task.vectors)
    n, dimension = atoms.shape
    share, spent = max(work / 40, 3000), 0.0
    while spent < work and not task.is_solved(signs):
        groups, moves, fewest = np.arange(n), atoms * signs[:, None], min(n, max(1.5 * dimension, 8))
        while len(moves) >= fewest and spent < work:
            flips = _search_level(task, signs, groups, moves, share, rng)
            signs, moves = signs * np.append(flips, 1)[groups], moves * flips[:, None]
            spent += share + 500 + len(moves) ** 2 * (200 + dimension) / 12_000
            merged, count = _merge(moves, rng)
            count = min(count, int(0.6 * len(moves)))
            merged, sums = np.minimum(merged, count), np.zeros((count + 1, dimension))
            np.add.at(sums, merged, moves)
            groups, moves = np.append(merged, count)[groups], sums[:count]
    return signs
