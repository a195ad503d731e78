"""The paper's parameters for one input, beside those of the long-step walk on it."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from certkit.core.whitening import Frame
from certkit.paper.algorithm import outward_steps
from certkit.paper.literal import frame_scales
from certkit.paper.scales import scientific
from certkit.potential import PAPER
from certkit.walk import find_walk


@dataclass(frozen=True)
class Parameter:
    """The values are text, since most of the paper's do not fit a float. None means that the walk has no such thing."""

    symbol: str
    meaning: str
    paper: str
    default: str | None


def compare_scales(frame: Frame, seed: int = 0) -> list[Parameter]:
    """The default walk is run, as it picks its profile and its steps as it goes."""
    paper = frame_scales(frame)
    walk = find_walk(frame.atoms, Fraction(0), "tight", np.random.default_rng(seed))
    assert walk.potential is not None  # `frame_scales` refuses atoms that are all zero.
    used, origin = walk.potential.scales, (Fraction(0),) * frame.problem.n
    lengths = np.linalg.norm(np.diff([stop.x for stop in walk.stops], axis=0), axis=1)
    start = walk.potential.solve(walk.potential.position(walk.stops[0].x), 1e-6 * used.delta).ledger
    rows: list[tuple[str, str, Fraction | int, float | None]] = [
        ("epsilon", "largest leverage", paper.epsilon, used.delta**2),
        ("delta", "its square root", paper.delta, used.delta),
        ("u", "weight of the source", PAPER.weight, float(used.profile.weight)),
        ("theta", "weight of the regulariser", paper.theta, used.theta),
        ("rho", "margin of the allowance", paper.margin, used.rho),
        ("beta", "price of the deficit", paper.drift, used.beta),
        ("zeta", "width of the tent", paper.smoothing, used.zeta if used.profile == PAPER else None),
        ("mu", "floor of the density", paper.density_floor, None),
        ("M", "bound on derivatives", paper.derivative_bound, None),
        ("a", "outward step", paper.outward_step, None),
        ("h", "curvature step; median step", paper.step, float(np.median(lengths))),
        ("t", "spacing of the stencils", paper.spacing, None),
        ("nu_H", "accuracy for the stencils", paper.stencil_accuracy, None),
        ("nu_loc", "accuracy for comparisons", paper.accuracy, None),
        ("bits", "binary places of a value", paper.bits, 53),
        ("steps", "fewest possible; taken", outward_steps(origin, paper), len(lengths)),
        ("T", "horizon", paper.horizon, None),
        ("W(0)", "bound on the discrepancy", Fraction("34.02") * paper.delta, start),
    ]
    return [
        Parameter(symbol, meaning, _shown(theirs), None if ours is None else _shown(ours))
        for symbol, meaning, theirs, ours in rows
    ]


def _shown(value: Fraction | float) -> str:
    return str(value) if isinstance(value, int) and value < 10**15 else scientific(Fraction(value))
