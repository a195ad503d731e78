"""The potential F, its gradient and its Hessian, in floating point. docs/mathematics.md derives the formulas."""

from certkit.potential.dual import DualPoint, Position
from certkit.potential.profile import PAPER, Profile, Scales, tight
from certkit.potential.response import Response
from certkit.potential.solver import Potential

__all__ = ["PAPER", "DualPoint", "Position", "Potential", "Profile", "Response", "Scales", "tight"]
