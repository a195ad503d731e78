"""Signs from a fractional point that is pushed slowly to a vertex of the cube."""

import numpy as np

from certkit.core.linalg import Array, gram, leverages, probes
from certkit.polish.task import Task, repair

MOMENTUM = 0.97
# The trace is by far the stiffest direction, and easy to mend later. Discounting it allows much longer steps.
TRACE_DISCOUNT = 0.8


def _single(array: Array) -> Array:
    return array.astype(np.complex64 if np.iscomplexobj(array) else np.float32)


def _quadratic_pull(rows: Array, residual: Array) -> Array:
    """The gradient of half the squared Frobenius norm, with the trace discounted."""
    m = len(residual)
    return probes(rows, residual - TRACE_DISCOUNT * residual.trace().real / m * np.eye(m, dtype=np.float32))


def _soft_pull(rows: Array, residual: Array, sharpness: float) -> tuple[Array, Array]:
    """The gradient of Tr cosh(b residual) and the diagonal of its Hessian, up to a common factor."""
    values, basis = np.linalg.eigh(residual)
    top = np.abs(values).max()
    rate = sharpness / max(top, 1)
    up, down = np.exp(rate * (values - top)), np.exp(rate * (-values - top))
    slope, gaps = up - down, values[:, None] - values
    apart = rate * np.abs(gaps) > 1e-2
    bend = np.where(apart, (slope[:, None] - slope) / np.where(apart, gaps, 1), rate * (up + down))
    shares = np.abs(rows @ basis.conj()) ** 2
    return shares @ slope, np.vecdot(shares @ bend, shares)


def _stiffness(rows: Array, own: Array, discounted: bool, rng: np.random.Generator) -> float:
    """The largest eigenvalue of the Frobenius Hessian over its diagonal, by the power method."""
    point: Array = rng.random(len(rows), dtype=np.float32)
    for _ in range(12):
        image = gram(rows, point)
        point = (_quadratic_pull(rows, image) if discounted else probes(rows, image)) / own
        value = max(float(np.linalg.norm(point)), 1.0)
        point /= value
    return value


def relaxed_signs(task: Task, steps: int, sharpness: float, rng: np.random.Generator) -> Array:
    """A feasible signing, by heavy-ball descent in the cube while a concave penalty on fractional signs grows.

    At full strength the penalty is what rounding each sign at random would cost. `sharpness` says how closely the
    objective follows the extreme eigenvalues; at 0 it is the Frobenius norm, and a step needs no eigenvalues.
    """
    n, scale = len(task.vectors), leverages(task.vectors).max()
    rows, offset = _single(task.vectors / np.sqrt(scale)), _single(task.offset / scale)
    own = leverages(rows) ** 2 + np.float32(1e-12)
    stride = (1.5 if sharpness else 1.0) / _stiffness(rows, own, not sharpness, rng)
    point, velocity = rng.uniform(-0.3, 0.3, n).astype(np.float32), np.zeros(n, np.float32)
    noise = rng.standard_normal(n + steps, dtype=np.float32) * (stride * (1 - MOMENTUM**2)) ** 0.5
    for step, shift in enumerate(rng.permutation(steps)):
        progress, residual = step / steps, offset + gram(rows, point)
        pull, bend = _soft_pull(rows, residual, sharpness) if sharpness else (_quadratic_pull(rows, residual), own)
        velocity *= MOMENTUM
        velocity += stride * ((0.1 + 0.8 * progress) * point - pull / (bend + 1e-20))
        velocity += 0.1 * (1 - progress) * noise[shift : shift + n]
        point += velocity
        inside = np.abs(point) < 1
        velocity *= inside
        np.clip(point, -1, 1, out=point)
        count = (n + float(point.sum())) / 2
        if excess := count - min(max(count, task.fewest), task.most):
            point -= 2 * excess / max(int(inside.sum()), n / 4)
    return repair(task, np.where(point > 0, 1.0, -1.0))
