"""Signs from expectation propagation on the Frobenius objective.

Unlike a descent, this knows in which directions the undecided rows can still cancel an error, and so leaves the error
there. That matters on tables, whose atoms crowd into a few directions.
"""

import numpy as np

from certkit.linalg import Array, leverages
from certkit.polish.barrier import typical_size
from certkit.polish.flat import flat_atoms, flatten
from certkit.polish.task import Task, repair

STEPS, REFRESH_STEPS, DAMPING = 1000, 5, 0.5


def belief_work(n: int, dimension: int) -> float:
    """The work of `believed_signs`, which mostly ends after half of its steps."""
    return STEPS / 2 * (30 + n * dimension / 3000 + (n + dimension) * dimension**2 / (8000 * REFRESH_STEPS))


def believed_signs(task: Task, rng: np.random.Generator) -> Array:
    """A feasible signing. Each sign is stood in for by a Gaussian, and a growing share of its belief is fed back."""
    n, scale = len(task.vectors), typical_size(task.vectors)
    atoms, offset = flat_atoms(task.vectors) / scale, flatten(task.offset) / scale
    if task.most - task.fewest < np.sqrt(n):
        atoms, offset = np.c_[atoms, np.ones(n)], np.r_[offset, n - task.fewest - task.most]
    noise = (rng.uniform(0.03, 0.2) + 1e-12 * np.vdot(atoms, atoms)) * np.eye(len(offset))
    means, variances, beliefs = 0.1 * rng.standard_normal(n), np.ones(n), np.zeros(n)
    for step in range(STEPS):
        if step % REFRESH_STEPS == 0:
            whitening = np.linalg.inv(np.linalg.cholesky((atoms.T * variances) @ atoms + noise)).T
            white, white_offset = atoms @ whitening, offset @ whitening
            own = leverages(white)
            others = np.maximum(1 - variances * own, 1e-9)
            precisions = own / others
        fields = (own * means - white @ (white_offset + means @ white)) / others
        beliefs += DAMPING * (fields + (0.3 * step / STEPS - 0.2) * beliefs)
        expected = np.tanh(beliefs)
        doubts = np.maximum(1 - expected**2, 1e-9)
        if doubts.mean() < 1e-3:
            break
        if (step + 1) % REFRESH_STEPS == 0:
            variances += DAMPING * (1 / np.maximum(1 / doubts - precisions, 0.2) - variances)
        means += DAMPING * (expected + variances * (expected * precisions - fields) - means)
        np.clip(means, -1e3, 1e3, out=means)
    return repair(task, np.where(beliefs > 0, 1.0, -1.0))
