"""The compiled inner loops. Importing this module loads numba, so do it only where a loop is about to run.

A barrier is log det(edge - H) + log det(edge + H). For each residual H the loops keep both inverses, and the loads
v_i* inverse v_i of every row. Adding t A_i to H then multiplies the determinants by (1 - t load) and (1 + t load).
Everything is real and float32 (see `barrier.Frame`); the callers judge each result again in float64.
"""

from typing import Any

import numpy as np

from certkit.core.compiled import lean
from certkit.core.linalg import Array

ZERO, ONE = np.float32(0), np.float32(1)
# A move that shrinks the determinants by more than this is too near the edge for float32.
LEAST_GAIN = 1e-3


@lean
def _above(value: Any, least: Any) -> Any:
    """`max`, which takes numba far longer to compile."""
    return value if value > least else least


@lean
def _largest(bits: Array) -> int:
    """Where the largest float32 stands, given as int32: integer maxima vectorise, and order positive floats alike."""
    top = bits[0]
    for j in range(len(bits)):
        top = bits[j] if bits[j] > top else top
    start = 0
    while start + 64 < len(bits):
        block, hit = bits[start : start + 64], False
        for j in range(64):
            hit |= block[j] == top
        if hit:
            break
        start += 64
    while bits[start] != top:
        start += 1
    return start


@lean
def _is_below(residuals: Array, target: float, factor: Array) -> bool:
    """Whether every residual has norm under `target`, by Cholesky factorisations that stop at the first failure."""
    for k in range(2 * len(residuals)):
        residual, side = residuals[k // 2], ONE if k % 2 else -ONE
        for i in range(len(residual)):
            for j in range(i + 1):
                entry = side * residual[i, j]
                for p in range(j):
                    entry -= factor[i, p] * factor[j, p]
                if j < i:
                    factor[i, j] = entry / factor[j, j]
                elif entry + target <= 0:
                    return False
                else:
                    factor[i, i] = np.sqrt(entry + target)
    return True


@lean
def _is_promising(history: Array, gain: Any) -> bool:
    """Record a move in `history` (barrier, its running mean, its running spread); say if the barrier is now high."""
    history[0] += np.log(gain)
    lead = history[0] - history[1]
    history[1] += lead / 64
    history[2] += (abs(lead) - history[2]) / 64
    high: bool = lead > 1.3 * history[2]
    return high


@lean
def _add_atom(frame: Any, barrier: Any, i: Any, amount: Any) -> None:
    """Add amount * A_i to each residual, and update its inverses and loads."""
    rows, columns, images, overlaps = frame
    p, q, r, s, m, n = overlaps[0], overlaps[1], images[0], images[1], len(columns), len(rows)
    up, down = ZERO, ZERO
    for turn in range(len(barrier[0]) * rows.shape[1]):
        k, half = turn // rows.shape[1], turn % rows.shape[1]
        residual, upper, lower = barrier[0][k], barrier[1][k, 0], barrier[1][k, 1]
        above, below = barrier[2][k, 0], barrier[2][k, 1]
        if not half:
            up, down = amount / (ONE - amount * above[i]), -amount / (ONE + amount * below[i])
        v = rows[i, half]
        for x in range(m):
            first, second = ZERO, ZERO
            for y in range(m):
                first += upper[x, y] * v[y]
                second += lower[x, y] * v[y]
            r[x], s[x] = first, second
        for x in range(m):
            first, second, third = up * r[x], down * s[x], amount * v[x]
            for y in range(m):
                upper[x, y] += first * r[y]
                lower[x, y] += second * s[y]
                residual[x, y] += third * v[y]
        for j in range(n):
            p[j], q[j] = ZERO, ZERO
        for x in range(0, m, 4):
            r0, r1, r2, r3, s0, s1, s2, s3 = r[x], r[x + 1], r[x + 2], r[x + 3], s[x], s[x + 1], s[x + 2], s[x + 3]
            c0, c1, c2, c3 = columns[x], columns[x + 1], columns[x + 2], columns[x + 3]
            for j in range(n):
                a, b, c, d = c0[j], c1[j], c2[j], c3[j]
                p[j] += r0 * a + r1 * b + r2 * c + r3 * d
                q[j] += s0 * a + s1 * b + s2 * c + s3 * d
        for j in range(n):
            above[j] += up * p[j] * p[j]
            below[j] += down * q[j] * q[j]


@lean
def flip_signs(frame: Any, barrier: Any, tabu: Any, signs: Array, limits: Any) -> int:
    """Flip signs, and return after how many steps, at least `patience`, a feasible state fell below the target."""
    until, tenures, noise, shifts, history, patience, target, gains, bits, factor = tabu
    loads, count = barrier[2], 0
    for j in range(len(signs)):
        count += signs[j] > 0
    for step in range(len(tenures)):
        luck, now = noise[shifts[step] :], np.int32(step)
        barred = ONE if count < limits[0] else -ONE if count > limits[1] else ZERO
        for j in range(len(signs)):
            gains[j] = luck[j] if (until[j] <= now) & (signs[j] != barred) else ZERO
        for k in range(len(loads)):
            for j in range(len(signs)):
                twice = signs[j] + signs[j]
                gains[j] *= _above((ONE + twice * loads[k, 0, j]) * (ONE - twice * loads[k, 1, j]), ZERO)
        i = _largest(bits)
        gain = gains[i] / luck[i]
        if not gain > LEAST_GAIN:
            continue
        _add_atom(frame, barrier, i, -(signs[i] + signs[i]))
        signs[i], until[i] = -signs[i], step + tenures[step]
        count += 1 if signs[i] > 0 else -1
        feasible = limits[0] <= count <= limits[1]
        if _is_promising(history, gain) and feasible and step >= patience and _is_below(barrier[0], target, factor):
            return step + 1
    return len(tenures)


@lean
def swap_members(frame: Any, barrier: Any, tabu: Any, weights: Array, limits: Any) -> int:
    """As `flip_signs`, in turns: admit a row at its best weight, correct a weight, drop a member, correct a weight."""
    until, tenures, noise, shifts, history, patience, target, gains, bits, factor = tabu
    above, below, n, kept, tiny = barrier[2][0, 0], barrier[2][0, 1], len(weights), 0, np.float32(1e-30)
    for j in range(n):
        kept += weights[j] > 0
    for step in range(len(tenures)):
        luck, now, correct = noise[shifts[step] :], np.int32(step), step % 2 == 1
        drop = not correct and kept > limits[1]
        for j in range(n):
            a, b, w = above[j], below[j], weights[j]
            change = -w if drop else _above((b - a) / (a * b + a * b + tiny), -w)
            gain = (ONE - change * a) * (ONE + change * b)
            free = (w > 0) if correct else (until[j] <= now) & ((w > 0) == drop)
            gains[j] = (gain if correct else gain * luck[j]) if free else ZERO
        i = _largest(bits)
        a, b, w = above[i], below[i], weights[i]
        change = -w if drop else _above((b - a) / (a * b + a * b + tiny), -w)
        if not gains[i] > LEAST_GAIN:
            continue
        _add_atom(frame, barrier, i, change)
        weights[i] = w + change
        kept += (weights[i] > 0) - (w > 0)
        if not correct:
            until[i] = step + 4 * tenures[step]
        gain = (ONE - change * a) * (ONE + change * b)
        feasible = kept <= limits[1]
        if _is_promising(history, gain) and feasible and step >= patience and _is_below(barrier[0], target, factor):
            return step + 1
    return len(tenures)


@lean
def quadratic_tabu(couplings: Array, field: Array, tabu: Any, records: Array) -> None:
    """Tabu search from x = 1 on a quadratic form whose half gradient there is `field`, with entries of at most 1.

    Row r of `records` receives the lowest point of the r-th stretch of len(tenures) steps.
    """
    tenures, noise, shifts, point, own, until, gains, bits = tabu
    k, energy, i, push = len(field), 0.0, 0, ZERO
    for stretch in range(len(records)):
        lowest = 1e300
        for step in range(len(tenures)):
            now, row = np.int32(stretch * len(tenures) + step), couplings[i]
            luck = noise[shifts[step] + stretch :]
            for j in range(k):
                field[j] += push * row[j]
                gain = np.float32(4) + point[j] * field[j] - own[j] + luck[j]
                gains[j] = gain if until[j] <= now else ZERO
            i = _largest(bits)
            energy += own[i] - point[i] * field[i]
            point[i], until[i] = -point[i], now + tenures[step]
            push = point[i] + point[i]
            if energy < lowest:
                lowest = energy
                for j in range(k):
                    records[stretch, j] = point[j]
