"""Frobenius tabu search on ever smaller compound moves, for problems with more rows than dimensions to balance."""

import math

import numpy as np

from certkit.core.linalg import Array, leverages
from certkit.polish.flat import flat_spectra, flatten
from certkit.polish.span import Span
from certkit.polish.task import Task, cheapest_rows
from certkit.polish.work import eigenvalue_work, is_tiny

NEIGHBOURS = 4
CHAINS = 48
MOST_MOVES = 4096
# A level keeps at most this share of the moves of the level before.
SHRINKAGE = 0.6
# A descent that leaves this share of the norm has met an error that short moves cannot mend, so the next starts afresh.
STALLED = 0.95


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


def _compiled_tabu(couplings: Array, field: Array, heat: float, work: float, rng: np.random.Generator) -> Array:
    from certkit.polish import kernels

    k, stretches = len(field), int(min(4 + work / 300, 2000))
    steps = 8 + int(work / (0.07 + k / 4500) / stretches)
    records = np.ones((stretches, k), np.float32)
    noise = (heat * rng.gumbel(size=2 * k + stretches)).astype(np.float32)
    gains = np.zeros(k, np.float32)
    state = np.ones(k, np.float32), couplings.diagonal().copy(), np.zeros(k, np.int32), gains, gains.view(np.int32)
    tabu = rng.integers(3, 11, steps), noise, rng.integers(k, size=steps), *state
    kernels.quadratic_tabu(couplings, field, tabu, records)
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
    task: Task, span: Span, signs: Array, groups: Array, moves: Array, work: float, rng: np.random.Generator
) -> Array:
    """Which groups to flip (-1) or leave (1). Row g of `moves` is the signed sum of the atoms in group g."""
    residual, count = task.residual(signs), int((signs > 0).sum())
    whole = flatten(residual)
    flat, tallies = span.narrow(whole), np.bincount(groups, signs)[: len(moves)]
    couplings, field = moves @ moves.T, moves @ flat
    if min(count - task.fewest if task.fewest else np.inf, task.most - count if task.most < len(signs) else np.inf) < 4:
        couplings += np.median(couplings.diagonal()) / 2 * np.outer(tallies, tallies)
    scale = max(couplings.diagonal().max(), np.abs(field).max(), 1e-300)
    heat = 0.15 * min(flat @ flat / len(flat), np.median(couplings.diagonal())) / scale
    form = (couplings / scale).astype(np.float32), (field / scale).astype(np.float32)
    records = _parallel_tabu(*form, work, rng) if is_tiny(task.vectors) else _compiled_tabu(*form, heat, work, rng)
    flipped = np.vstack([np.zeros(len(moves)), records < 0])
    counts = count - flipped @ tallies
    flipped = flipped[(counts >= task.fewest) & (counts <= task.most)]
    changes = 2 * flipped @ moves
    # Row 0 changes nothing. The others are diagonalised in the order of their Frobenius norms, while the work lasts.
    order = np.argsort(leverages(flat - changes))[: 4 + int(0.2 * work / eigenvalue_work(task.vectors))]
    flipped, changes = flipped[np.r_[0, order]], changes[np.r_[0, order]]
    norms = np.abs(flat_spectra(whole - span.widen(changes), task.vectors)).max(axis=1)
    result: Array = 1 - 2 * flipped[norms.argmin()]
    return result


def _descend(task: Task, span: Span, signs: Array, levels: int, work: float, rng: np.random.Generator) -> Array:
    """Spend `work` on each level. A row whose group number is len(moves) is in no group any more."""
    groups, moves = np.arange(len(signs)), span.atoms * signs[:, None]
    for level in range(levels):
        if level:
            merged, count = _merge(moves, rng)
            count = min(count, math.ceil(SHRINKAGE * len(moves)))
            merged, sums = np.minimum(merged, count), np.zeros((count + 1, moves.shape[1]))
            np.add.at(sums, merged, moves)
            groups, moves = np.append(merged, count)[groups], sums[:count]
        flips = _search_level(task, span, signs, groups, moves, work, rng)
        signs, moves = signs * np.append(flips, 1)[groups], moves * flips[:, None]
    return signs


def differencing_search(task: Task, signs: Array, work: float, rng: np.random.Generator) -> Array:
    """Improve the feasible `signs` by single flips, then by pairs that nearly cancel, pairs of those, and so on."""
    dimension = task.span.dimension
    size = min(len(signs), MOST_MOVES, max(4 * dimension, int(math.sqrt(5 * work)), 100))
    levels = 1 + max(0, int(math.log(size / max(2.5 * dimension, 8), 1 / SHRINKAGE)))
    overhead = 600 * levels + size**2 * (200 + dimension) / 8000
    cycles = int(min(max(work / (4 * overhead), 1), 12))
    share = max(work / cycles - overhead, work / cycles / 2) / levels
    best = signs
    for _ in range(cycles):
        if task.is_solved(best):
            break
        before, free, signs = task.norm(signs), cheapest_rows(task, signs, size, 0.2), signs.copy()
        signs[free] = _descend(task.restricted(signs, free), task.span.select(free), signs[free], levels, share, rng)
        best = min(best, signs, key=task.norm)
        if levels > 2 and task.norm(signs) > STALLED * before:
            signs = best.copy()
            signs[free] = rng.permutation(signs[free])
    return best
