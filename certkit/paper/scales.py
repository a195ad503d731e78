"""The numerical scales of Algorithm 1 (eq:normalization, eq:geometry, eq:algorithmsetup, eq:regularitybudget)."""

import math
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context
from fractions import Fraction

_ROOT_BITS = 64


@dataclass(frozen=True)
class LiteralScales:
    """Every scale as a fraction, since most are beyond the range of a float.

    Square roots are rounded down to 64 bits. That can only raise M and lower t, h and nu, so the inequalities that the
    paper needs between them hold exactly.
    """

    epsilon: Fraction
    delta: Fraction
    theta: Fraction
    margin: Fraction
    """rho: a label this near a face is rounded onto it."""
    outward_step: Fraction
    """a"""
    smoothing: Fraction
    """zeta"""
    drift: Fraction
    """beta"""
    density_floor: Fraction
    """mu"""
    derivative_bound: Fraction
    """M"""
    spacing: Fraction
    """t"""
    step: Fraction
    """h"""
    stencil_accuracy: Fraction
    """nu_H"""
    accuracy: Fraction
    """nu_loc"""
    horizon: int
    """T"""

    @property
    def bits(self) -> int:
        """The binary places of the finer accuracy."""
        return places(min(self.accuracy, self.stencil_accuracy))


def literal_scales(n: int, m: int, epsilon: Fraction) -> LiteralScales:
    """The scales for n atoms in dimension m > 0 whose largest trace is `epsilon` > 0."""
    dimension = 2 * m
    delta, theta = _root_below(epsilon), _root_below(epsilon / dimension)
    margin = Fraction(1, 100 * n * n)
    outward_step = margin / 16
    smoothing = outward_step / 10
    drift = delta / (100 * n)
    floor = (theta / 40) ** 2
    radius = min(Fraction(1), floor, margin, smoothing) / 10**4
    joint, coercivity = 10**4 * (dimension + 1) ** 2 * (10 / radius) ** 4, theta / 2
    bound = 1 + (joint + 3 * joint**2 / coercivity) * (1 + joint / coercivity) ** 4
    spacing = min(outward_step, _root_below(drift / (128 * n * bound)))
    step = min(outward_step, _root_below(drift / (4 * bound)))
    return LiteralScales(
        epsilon=epsilon,
        delta=delta,
        theta=theta,
        margin=margin,
        outward_step=outward_step,
        smoothing=smoothing,
        drift=drift,
        density_floor=floor,
        derivative_bound=bound,
        spacing=spacing,
        step=step,
        stencil_accuracy=drift * spacing**2 / (128 * n),
        accuracy=drift * step**2 / 8,
        horizon=math.ceil(16 * n / step**2),
    )


def places(size: Fraction) -> int:
    """A number of binary places whose last is smaller than `size` > 0, and at most two more than the least."""
    return size.denominator.bit_length() - size.numerator.bit_length() + 1


def scientific(value: Fraction | int, digits: int = 3) -> str:
    """A number of any size, to `digits` significant digits."""
    return f"{Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX).divide(value.numerator, value.denominator):g}"


def _root_below(square: Fraction) -> Fraction:
    unit = Fraction(2) ** -(_ROOT_BITS + places(square) // 2)
    return math.isqrt(math.floor(square / unit**2)) * unit
