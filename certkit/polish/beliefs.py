"""Signs from expectation propagation on the Frobenius objective.

Unlike a descent, this knows in which directions the undecided rows can still cancel an error, and so leaves the error
there. That matters on tables, whose atoms crowd into a few directions.
"""

import math

import numpy as np

from certkit.core.linalg import Array, leverages
from certkit.polish.barrier import typical_size
from certkit.polish.flat import flatten
from certkit.polish.task import Task, repair

ROUNDS, STEPS = 40, 15
# A belief is the log odds of a sign, halved. Beyond this the sign is fixed, and its row leaves the computation.
CERTAIN = 8


def belief_work(n: int, dimension: int) -> float:
    """The work of one call of `believed_signs`."""
    return ROUNDS * (STEPS * (35 + n / 100 + n * dimension / 6000) + (n + 2 * dimension) * dimension**2 / 25_000)


def _system(task: Task) -> tuple[Array, Array]:
    """Flat atoms and offset in units of a typical atom. A narrow range of counts is one more coordinate."""
    n, scale = len(task.vectors), typical_size(task.vectors)
    atoms, offset = task.span.atoms / scale, task.span.narrow(flatten(task.offset)) / scale
    if task.most - task.fewest < np.sqrt(n):
        atoms, offset = np.c_[atoms, np.ones(n)], np.r_[offset, n - task.fewest - task.most]
    return atoms.astype(np.float32), offset.astype(np.float32)


def _whitening(atoms: Array, variances: Array, noise: float) -> Array:
    """A matrix that whitens the residual, if the signs are independent with these variances."""
    scaled = atoms * np.sqrt(variances)[:, None]
    covariance = scaled.T @ scaled
    covariance[np.diag_indices_from(covariance)] += noise + 1e-6 * covariance.trace()
    return np.linalg.inv(np.linalg.cholesky(covariance)).T


def believed_signs(task: Task, rng: np.random.Generator) -> Array:
    """A feasible signing. A Gaussian stands in for each sign, and is fitted to what the others leave for it to cancel.

    Beliefs are reinforced by a share of themselves, which a controller sets so that the doubt falls on schedule.
    """
    (atoms, offset), n = _system(task), len(task.vectors)
    signs, live, noise, feedback, trend = np.ones(n), np.arange(n), rng.uniform(0.04, 0.12), -0.5, -0.5
    means, variances = 0.1 * rng.standard_normal(n, dtype=np.float32), np.ones(n, np.float32)
    beliefs = np.zeros(n, np.float32)
    for start in range(0, ROUNDS * STEPS, STEPS):
        whitening = _whitening(atoms, variances, noise)
        white, white_offset = atoms @ whitening, offset @ whitening
        own = leverages(white)
        others = np.maximum(1 - variances * own, 1e-5)
        precisions = own / others
        for step in range(start, start + STEPS):
            fields = (own * means - white @ (white_offset + means @ white)) / others
            beliefs = np.clip(beliefs + (fields + feedback * beliefs) / 2, -1e3, 1e3)
            expected = np.tanh(beliefs)
            doubts = np.maximum(1 - expected**2, 1e-7)
            lag = math.log(doubts.sum() / n / (1 - step / (ROUNDS * STEPS)) ** 2)
            trend = min(max(trend + lag / 15, -1), 0.1)
            feedback = min(max(trend + lag / 1.5, -1), 0.1)
            if step == start + STEPS - 1:
                variances += (1 / np.maximum(1 / doubts - precisions, 0.2) - variances) / 2
            means = np.clip((means + expected + variances * (expected * precisions - fields)) / 2, -1e3, 1e3)
        signs[live], still = np.where(beliefs > 0, 1, -1), np.abs(beliefs) < CERTAIN
        offset = offset + np.sign(beliefs[~still]) @ atoms[~still]
        live, atoms = live[still], atoms[still]
        means, variances, beliefs = means[still], variances[still], beliefs[still]
        if len(live) < 3:
            break
    return repair(task, signs)
