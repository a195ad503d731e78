"""`--solver cvxpy`: the potential from the paper's dual program, in place of the structured solver."""

import numpy as np

from certkit.core.errors import SearchError
from certkit.core.linalg import adjoint
from certkit.paper.sdp import DualSolution, dual_solution
from certkit.potential import DualPoint, Position, Potential

_CONDITION = 1e10
"""A repaired transport's eigenvalues are within this factor of each other."""


class CvxpyPotential(Potential):
    """Solves eq:conicdual at each new position.

    A solver's tuple is feasible only to its tolerance, so it proves nothing as it is. The repair keeps only its Z, made
    Hermitian and positive, and derives the rest: P and R as exact inverses, and lambda from the secular equation. That
    tuple is feasible. If its duality gap is still above the tolerance asked, Newton steps from it close the gap.
    """

    def solve(self, position: Position, tolerance: float, warm: DualPoint | None = None) -> DualPoint:
        if warm is None or warm.position is not position:
            warm = self.repair(position, dual_solution(position))
        return super().solve(position, tolerance, warm)

    def repair(self, position: Position, solution: DualSolution) -> DualPoint:
        """A feasible dual point near the solver's."""
        if not np.isfinite(solution.transports).all():
            raise SearchError("cvxpy returned a transport that is not finite; the default solver does not need it.")
        values, vectors = np.linalg.eigh((solution.transports + adjoint(solution.transports)) / 2)
        values = np.maximum(np.abs(values), (np.abs(values).max() or 1) / _CONDITION)
        return self.from_transports(position, (vectors * values[:, None, :]) @ adjoint(vectors))
