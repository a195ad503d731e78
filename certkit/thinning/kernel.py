"""The pruning's compiled loop. Importing this module loads numba, so do it only where the loop is about to run."""

import numpy as np

from certkit.core.compiled import lean
from certkit.core.linalg import Array


@lean
def sweep(
    rows: tuple[Array, Array, Array], inverses: Array, weights: Array, prices: Array, least: float, image: Array
) -> None:
    """Give each sparse row in turn its best weight, or none if that gains the barrier less than its price.

    The barrier is det(slack above) det(slack below)^2, which leans upward and so leaves room to drop a row.
    `inverses` holds those of the two slacks. A weight stays if a change would gain less than `least`.
    """
    starts, columns, values = rows
    for row in range(len(weights)):
        above, below = 0.0, 0.0
        for one in range(starts[row], starts[row + 1]):
            for other in range(starts[row], starts[row + 1]):
                above += values[one] * values[other] * inverses[0, columns[one], columns[other]]
                below += values[one] * values[other] * inverses[1, columns[one], columns[other]]
        if not (above > 0 and below > 0):
            continue
        weight = weights[row]
        step = (2 * below - above) / (3 * above * below)
        step = step if step > -weight else -weight
        gain = (1 - step * above) * (1 + step * below) ** 2
        if weight * below < 1 and (1 + weight * above) * (1 - weight * below) ** 2 * prices[row] >= gain:
            step = -weight
        elif weight > 0 and gain < least:
            continue
        if step == 0:
            continue
        weights[row] += step
        for side in range(2):
            inverse = inverses[side]
            factor = np.float32(-step / (1 + step * below) if side else step / (1 - step * above))
            for j in range(len(image)):
                image[j] = 0
            for one in range(starts[row], starts[row + 1]):
                for j in range(len(image)):
                    image[j] += values[one] * inverse[columns[one], j]
            for i in range(len(image)):
                scale = factor * image[i]
                for j in range(len(image)):
                    inverse[i, j] += scale * image[j]
