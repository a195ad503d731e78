"""What is kept of a state of the walk, so that its witness can be written later."""

from dataclasses import dataclass

import numpy as np

from certkit.core.linalg import Array, adjoint
from certkit.potential import DualPoint


@dataclass(frozen=True, eq=False)
class Stop:
    x: Array
    transports: Array
    """Z, without its infinite part off the live atoms' span."""
    support: Array | None
    outside: float
    """The density's share off that span. A finite Z = 1/loss there raises U by about `outside` times the loss."""
    scale: float
    """The size of Z's smaller eigenvalues."""
    lower: float
    upper: float
    ledger: float
    """The upper end of W."""
    room: float = 0.0
    """How much of either bound the witness may give away, so as to be shorter and better conditioned."""
    response: tuple[float, Array] | None = None
    """(lambda_1, E), if the step that leaves this state is a curvature step."""

    @classmethod
    def at(cls, point: DualPoint) -> "Stop":
        position, support = point.position, point.position.support
        outside = 0.0 if support is None else 1 - float(np.vdot(support, point.density.sum(axis=0) @ support).real)
        squares = float(np.linalg.norm(adjoint(point.cofactor) @ point.cofactor)) ** 2
        scale = (2 * position.scales.m / max(squares, 1e-300)) ** 0.5
        return cls(position.x, point.transports, support, outside, scale, point.lower, point.upper, point.ledger)

    def completed(self, loss: float) -> Array:
        """The full matrices Z, which are 1/`loss` off the live atoms' span."""
        if self.support is None:
            return self.transports
        result: Array = self.transports + (np.eye(len(self.support)) - self.support @ adjoint(self.support)) / loss
        return result
