"""The best weights on a fixed set of rows.

Here rows have unit length, so the weight of one is its mass: what it adds to the trace.
"""

import numpy as np

from certkit.core.linalg import Array, gram, probes, spectral_norm


def deviation(units: Array, masses: Array) -> Array:
    """sum masses_i A_i - I."""
    kept = np.flatnonzero(masses)
    result: Array = gram(units[kept], masses[kept]) - np.eye(units.shape[1])
    return result


def error(units: Array, masses: Array) -> float:
    return spectral_norm(deviation(units, masses))


def rescaled(units: Array, masses: Array) -> Array:
    """The multiple of `masses` that centres the spectrum on 1."""
    if not masses.any():
        return masses
    shares = masses / masses.max()
    low, high = np.linalg.eigvalsh(gram(units[shares > 0], shares[shares > 0]))[[0, -1]]
    result: Array = shares * (2 / (low + high))
    return result


def soft_norm(residual: Array, rate: float) -> tuple[float, Array]:
    """log Tr 2 cosh(rate residual) / rate, and its gradient; at rate 0, half the squared Frobenius norm instead."""
    if not rate:
        return float(np.vdot(residual, residual).real) / 2, residual
    values, basis = np.linalg.eigh(residual)
    top = np.abs(values).max()
    up, down = np.exp(rate * (values - top)), np.exp(rate * (-values - top))
    total = (up + down).sum()
    return float(top + np.log(total) / rate), gram(basis.T, (up - down) / total)


def tuned(units: Array, masses: Array, sharpness: float, steps: int) -> Array:
    """Masses on the same rows after `steps` of L-BFGS-B on the soft norm, at the rate `sharpness` over the error."""
    from scipy.optimize import fmin_l_bfgs_b

    kept, now, identity = np.flatnonzero(masses), error(units, masses), np.eye(units.shape[1])
    if not len(kept) or not now or steps < 1:
        return masses
    rows, result = units[kept], masses.copy()
    unit = now * masses[kept].mean() ** 0.5

    def objective(point: Array) -> tuple[float, Array]:
        value, slope = soft_norm((gram(rows, unit * point) - identity) / now, sharpness)
        return value, probes(rows, slope) * (unit / now)

    bounds = [(0, None)] * len(kept)
    found = fmin_l_bfgs_b(objective, masses[kept] / unit, bounds=bounds, factr=0, pgtol=0, maxfun=steps, maxiter=steps)
    result[kept] = unit * np.maximum(found[0], 0)
    return result
