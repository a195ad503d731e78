"""The two loops over the edges that depend on their order.

Both keep `excess`: how far each vertex's weighted degree is above what it should be, as a share of the degree.
"""

from certkit.core.compiled import lean
from certkit.core.linalg import Array

WEIGHT, SHARE, OTHER_SHARE, LEVERAGE, MIDDLE, CEILING, HEAT = range(7)
"""The columns of `edges` in `step`."""
_LEANING = 3.0


@lean
def draw(ends: Array, shares: Array, order: Array, chances: Array, luck: Array, excess: Array, factors: Array) -> None:
    """Set each factor to 0 or to 1/chance, with the chance leaning against the excess at the edge's ends."""
    for edge in order:
        one, other = ends[edge, 0], ends[edge, 1]
        surplus = (excess[one] + excess[other]) / (shares[edge, 0] + shares[edge, 1])
        factors[edge] = factor = 1 / chances[edge] if luck[edge] < chances[edge] * (1 - _LEANING * surplus) else 0.0
        excess[one] += shares[edge, 0] * (factor - 1)
        excess[other] += shares[edge, 1] * (factor - 1)


@lean
def step(
    ends: Array, edges: Array, factors: Array, probes: Array, forces: Array, sides: Array, excess: Array, now: Array
) -> tuple[float, float, float]:
    """Add each edge's pull on the probes to `forces`, and move its factor by what they show.

    `sides` is -1 for a probe of the slack above, and 1 for one of the slack below. An edge's heat is the probes' energy
    in it, over its leverage. Returns the probes' energy, that below less that above, and the greatest heat. `now` holds
    even 0 and 1, so that the arithmetic stays in the arrays' own precision.
    """
    level, scale, rate, parting, pressure = now[0], now[1], now[2], now[3], now[4]
    most_heat, zero, one = now[5], now[6], now[7]
    energy, leaning, hottest = 0.0, 0.0, zero
    for edge in range(len(factors)):
        first, second, weight, factor = ends[edge, 0], ends[edge, 1], edges[edge, WEIGHT], factors[edge]
        base, change = weight * level, weight * (scale * factor - one)
        total, tilt = zero, zero
        for lane in range(probes.shape[1]):
            difference = probes[first, lane] - probes[second, lane]
            total += difference * difference
            tilt += sides[lane] * difference * difference
            pull = (base + sides[lane] * change) * difference
            forces[first, lane] -= pull
            forces[second, lane] += pull
        leverage, middle, ceiling = edges[edge, LEVERAGE], edges[edge, MIDDLE], edges[edge, CEILING]
        heat = weight * total / leverage
        energy, leaning = energy + weight * total, leaning + weight * tilt
        hottest = heat if heat > hottest else hottest
        edges[edge, HEAT] += heat if heat < most_heat else most_heat
        if ceiling > zero and total > zero:
            # The probes lag, and all of a vertex's edges moving at once would overshoot. The excess holds them back.
            stiffness = rate / (leverage + (rate + rate) * (edges[edge, SHARE] + edges[edge, OTHER_SHARE]))
            moved = factor + rate * level / leverage * (tilt / total) - stiffness * (excess[first] + excess[second])
            moved += parting * (factor - pressure * middle) if middle > zero else zero
            moved = zero if moved < zero else ceiling if moved > ceiling else moved
            excess[first] += edges[edge, SHARE] * (moved - factor)
            excess[second] += edges[edge, OTHER_SHARE] * (moved - factor)
            factors[edge] = moved
    return energy, leaning, hottest
