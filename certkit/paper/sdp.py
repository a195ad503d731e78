"""The paper's semidefinite programs, in cvxpy, on full 2m x 2m matrices.

A singular source leaves eq:O7 without an interior and eq:conicdual without a minimiser, and solvers then lose half
their digits. So the source's block is written in a basis of its support, which changes neither value (lem:transport).
Real vectors get real variables: conjugation preserves each program, so the real part of a solution is one.
"""

import warnings
from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np
import scipy.linalg

from certkit.core.errors import InputError, SearchError
from certkit.core.linalg import Array, adjoint
from certkit.paper.optimum import support_basis
from certkit.potential import Position

MAX_DIMENSION = 12
"""Of real vectors, and twice that of complex ones: an interior-point iteration on these programs costs about m^6."""

_SOLVERS: dict[str, dict[str, float]] = {
    "CLARABEL": {"tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10, "tol_feas": 1e-10},
    "SCS": {"eps": 1e-8, "max_iters": 20_000},
}


@dataclass(frozen=True, eq=False)
class DualSolution:
    """The solver's value, and its Z, which is feasible only to its tolerance."""

    value: float
    transports: Array
    """The two m x m blocks of Z, zero off the support."""


def is_small(position: Position) -> bool:
    """Whether these programs are built at this position."""
    return position.scales.m * (2 if np.iscomplexobj(position.centre) else 1) <= MAX_DIMENSION


def primal_value(position: Position, regularisation: float = 0.0) -> float:
    """The value of eq:O7, with `regularisation` times the identity added to the source (eq:O8)."""
    if not 0 <= regularisation < np.inf:
        raise InputError(f"The regularisation must be finite and not negative, but it is {regularisation}.")
    size = 2 * position.scales.m
    support = np.eye(position.scales.m) if regularisation else support_basis(position)
    basis = np.kron(np.eye(2), support)
    density, root = _hermitian(position, size), _hermitian(position, size)
    objective = _real_trace(_centre(position) @ density) + 2 * position.scales.theta * _real_trace(root)
    constraints = [_real_trace(density) == 1, root >> 0, _block(density, root, np.eye(size))]
    if basis.size:
        overlap = cp.Variable(basis.shape, complex=np.iscomplexobj(position.centre))
        source = adjoint(basis) @ _source(position, density) @ basis + regularisation * np.eye(basis.shape[1])
        objective += 2 * _real_trace(adjoint(basis) @ overlap)
        constraints.append(_block(density, overlap, source))
    return _solve(position, "the primal program", cp.Maximize(objective), constraints)


def dual_solution(position: Position) -> DualSolution:
    """Solve eq:conicdual."""
    m, size = position.scales.m, 2 * position.scales.m
    level, slack, penalty = cp.Variable(), _hermitian(position, size), _hermitian(position, size)
    load, transport, constraints = _transport_terms(position)
    constraints += [
        level * np.eye(size) - _centre(position) - load - slack >> 0,
        _block(slack, -position.scales.theta * np.eye(size), penalty),
    ]
    value = _solve(position, "the dual program", cp.Minimize(level + _real_trace(penalty)), constraints)
    full = transport.value
    return DualSolution(value, np.stack([full[:m, :m], full[m:, m:]]))


def lehner_edge(position: Position) -> float:
    """The top of the spectrum of the free operator X_x, by Lehner's formula (eq:free:lehner)."""
    edge = cp.Variable()
    load, _, constraints = _transport_terms(position)
    constraints.append(edge * np.eye(2 * position.scales.m) - _centre(position) - load >> 0)
    return _solve(position, "Lehner's formula", cp.Minimize(edge), constraints)


def _transport_terms(position: Position) -> tuple[Any, Any, list[Any]]:
    """P + Omega(Z), Z, and the constraint that P is at least the inverse of Z on the support."""
    basis = np.kron(np.eye(2), support_basis(position))
    if not basis.size:
        return 0, cp.Constant(basis @ basis.T), []
    inverse, transport = _hermitian(position, basis.shape[1]), _hermitian(position, basis.shape[1])
    extended = basis @ transport @ adjoint(basis)
    return (
        basis @ inverse @ adjoint(basis) + _source(position, extended),
        extended,
        [_block(inverse, -np.eye(basis.shape[1]), transport)],
    )


def _centre(position: Position) -> Array:
    result: Array = scipy.linalg.block_diag(position.centre, -position.centre)
    return result


def _source(position: Position, matrix: Any) -> Any:
    """Omega_x(matrix)."""
    doubled = [np.kron(np.eye(2), np.outer(v, v.conj())) for v in position.atoms.vectors]
    atoms = np.reshape(doubled, (len(doubled), matrix.size))
    operator = (atoms.T * position.source_weights) @ atoms.conj()
    return cp.reshape(operator @ cp.vec(matrix, order="C"), matrix.shape, order="C")


def _hermitian(position: Position, size: int) -> Any:
    if not is_small(position):
        raise SearchError(
            f"The programs for cvxpy are built up to m = {MAX_DIMENSION}, or {MAX_DIMENSION // 2} for complex vectors, "
            f"and here m = {position.scales.m}; the default solver has no such limit."
        )
    return cp.Variable((size, size), **{"hermitian" if np.iscomplexobj(position.centre) else "symmetric": True})


def _real_trace(matrix: Any) -> Any:
    trace = cp.sum(cp.diag(matrix))
    return cp.real(trace) if trace.is_complex() else trace


def _block(top: Any, corner: Any, bottom: Any) -> Any:
    """The constraint that [[top, corner], [corner*, bottom]] is positive semidefinite."""
    mirrored = corner.H if isinstance(corner, cp.Expression) else adjoint(corner)
    return cp.bmat([[top, corner], [mirrored, bottom]]) >> 0


def _solve(position: Position, name: str, objective: Any, constraints: list[Any]) -> float:
    problem, outcomes = cp.Problem(objective, constraints), []
    for solver, options in _SOLVERS.items():
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Solution may be inaccurate")
                problem.solve(solver=solver, **options)
        except cp.SolverError:
            outcomes.append(f"{solver} failed")
            continue
        # Clarabel's "inaccurate" still meets its looser tolerances; that of SCS only means that it ran out of time.
        if problem.status == cp.OPTIMAL or (problem.status == cp.OPTIMAL_INACCURATE and solver == "CLARABEL"):
            return float(problem.value)
        outcomes.append(f"{solver} ended as {problem.status}")
    raise SearchError(
        f"cvxpy could not solve {name} with m = {position.scales.m} and {len(position.live)} live labels "
        f"({', '.join(outcomes)}); the default solver does not need it."
    )
