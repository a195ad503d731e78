"""The potential in dimension one (eq:scalar)."""

import numpy as np
import scipy.optimize

from certkit.core.errors import InputError
from certkit.potential import Position


def scalar_potential(position: Position) -> float:
    """The maximum over the mass s on the + sign, sought as s = sin^2 of an angle, in which it is smooth."""
    scales = position.scales
    if scales.m != 1:
        raise InputError(f"The scalar formula needs m = 1, but here m = {scales.m}.")
    centre = position.centre[0, 0].real
    width = np.sqrt(position.source_weights @ position.atoms.masses**2) + scales.theta

    def loss(angle: float) -> float:
        return float(centre * np.cos(2 * angle) - 2 * width * (np.sin(angle) + np.cos(angle)))

    return -float(scipy.optimize.minimize_scalar(loss, bounds=(0, np.pi / 2), options={"xatol": 1e-10}).fun)
