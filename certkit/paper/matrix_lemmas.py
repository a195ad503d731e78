"""Numerical tests of the paper's matrix lemmas. The keyword arguments of each test are the paper's constants."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
import scipy.linalg

from certkit.core.linalg import gram, spectral_norm
from certkit.paper import sdp
from certkit.paper.curvature import outward_sign, shifted
from certkit.paper.free import dyson_solution, truncated_edge
from certkit.paper.optimum import source
from certkit.paper.samples import (
    ACCURACY,
    TOLERANCE,
    WEIGHT,
    Excesses,
    Sample,
    above,
    apart,
    loewner_above,
    numerical_test,
)
from certkit.paper.scalar import scalar_potential
from certkit.potential.dual import SIDES
from proofs_check.lemmas import LemmaResult

_LOSS = 7 + math.sqrt(5) + 2 * math.sqrt(6)
_SDP_TOLERANCE = 1e-5
_FOCK_DEPTH = 200
_TOO_LARGE = "the semidefinite programs are too large for cvxpy"


def density_floor(samples: Sequence[Sample], size: float = 34, divisor: float = 40) -> LemmaResult:
    def measure(sample: Sample) -> Excesses:
        position, value = sample.optimum.position, float(sample.solution.value)
        floor, least = (position.scales.theta / divisor) ** 2, np.linalg.eigvalsh(sample.optimum.densities).min()
        return {
            "S >= mu I": above(floor, least),
            "|H| <= F": above(spectral_norm(position.centre), value),
            "the upper bound on F": above(value, bool(position.x.any()) + size * position.scales.delta),
        }

    statement = f"S >= (theta/{divisor})^2 I, |H| <= F <= 1 + {size} delta and F(0) <= {size} delta (lem:floor)"
    return numerical_test("density floor", statement, samples, measure)


def balanced_identities(samples: Sequence[Sample]) -> LemmaResult:
    def measure(sample: Sample) -> Excesses:
        if not sample.solution.face.live:
            return {}
        balanced = sample.balanced
        plain, signed, gamma = balanced.transfer, balanced.signed_transfer, balanced.weighted_overlaps.sum(axis=0)
        r, mu, ratios = balanced.traces, balanced.masses, balanced.ratios
        mixture = np.stack([gram(rows, mu) for rows in balanced.factors])
        return {
            "P = sum mu_i D_i = Phi(P)": apart(mixture, balanced.density),
            "T mu = mu": apart(plain @ mu, mu),
            "0 <= T <= I": spectral_norm(2 * plain - np.eye(len(mu))) - 1,
            "|T_J,ii| <= T_ii <= r_i^2": max(
                above(np.abs(signed.diagonal()), plain.diagonal()), above(plain.diagonal(), r * r)
            ),
            "Gamma_ii <= r_i mu_i": above(gamma.diagonal(), r * mu),
            "0 <= T R T <= Gamma": loewner_above((plain * ratios) @ plain, gamma),
            "T_J R T_J <= Gamma": loewner_above((signed * ratios) @ signed, gamma),
        }

    return numerical_test("balanced identities", "the relations of eq:sm:identities (lem:balanced)", samples, measure)


def legal_pair_bound(samples: Sequence[Sample], cross: float = 1, square: float = 1) -> LemmaResult:
    def measure(sample: Sample) -> Excesses:
        if not sample.solution.face.live:
            return {}
        balanced = sample.balanced
        omega, y = balanced.legal_pairs()
        mixed = (omega.T * balanced.ratios * balanced.slopes) @ y
        direct = (y.T * balanced.traces * balanced.masses) @ y
        bound = (square * balanced.response_square(omega, y) - cross * (mixed + mixed.T) / 2) / WEIGHT - direct
        return {"the bound, as a quadratic form on all legal pairs": loewner_above(y.T @ sample.curvature @ y, bound)}

    statement = "y^T K y <= -y^T G y - omega^T R Z_c y / u + Tr P (J D y - D Z_c y + D omega)^2 / u (lem:sm:legal)"
    return numerical_test("legal-pair bound", statement, samples, measure)


def averaged_curvature(samples: Sequence[Sample], mass: float = 6, loss: float = _LOSS) -> LemmaResult:
    def measure(sample: Sample) -> Excesses:
        if not sample.solution.face.live or np.abs(sample.balanced.slopes).max() > 1:
            return {}
        squares, (_, y) = sample.balanced.traces**2, sample.balanced.legal_pairs(sample.radial)
        bound = -(1 - mass * squares.max() - loss / WEIGHT) * squares.sum()
        return {
            "sum r_i^2 >= 1": above(1, squares.sum()),
            "the bound, with L = u max r_i^2": above(np.sum(y * (sample.curvature @ y)), bound),
        }

    statement = f"if all |z_i| <= 1, then E y^T K y <= -(1 - ({mass} L + {loss:.4f})/u) sum r_i^2 (thm:sm:general)"
    return numerical_test("averaged curvature bound", statement, samples, measure, "some |z_i| > 1 at every state")


def alternative(samples: Sequence[Sample], threshold: float = 1) -> LemmaResult:
    def measure(sample: Sample) -> Excesses:
        oracle, here, live = sample.oracle, sample.solution, sample.solution.face.live
        if not live:
            return {}
        products = sample.optimum.transport_probes * [float(oracle.secant(here.state[i])) for i in live]
        if products.max() < threshold:
            frame = scipy.linalg.null_space(sample.radial[None])
            least = np.linalg.eigvalsh(frame.T @ sample.curvature @ frame).min(initial=np.inf)
            return {"negative curvature orthogonal to x": least / np.linalg.norm(sample.curvature) + 2 * TOLERANCE}
        label = live[np.where(products >= threshold, products, np.inf).argmin()]
        step = outward_sign(here.state[label]) * oracle.scales.outward_step
        rise = oracle.solve(shifted(here.state, (label, step)), ACCURACY, here).value - here.value
        return {
            "the least certified outward step does not raise F": float(rise / abs(step) / oracle.exact.masses[label])
        }

    statement = (
        f"some secant times q_i is at least {threshold} and that outward step does not raise F, or F has negative "
        "curvature orthogonal to x (lem:sm:outward, thm:sm:curvature)"
    )
    return numerical_test("outward or curvature", statement, samples, measure)


def hessian_formula(samples: Sequence[Sample], bends: float | None = None) -> LemmaResult:
    def measure(sample: Sample) -> Excesses:
        oracle, here, live = sample.oracle, sample.solution, sample.solution.face.live
        if not live:
            return {}
        direction, spacing = np.random.default_rng(0).uniform(-1, 1, len(live)), oracle.scales.smoothing / 2**20
        ends = [
            shifted(here.state, *zip(live, (t * Fraction(g) for g in direction), strict=True))
            for t in (spacing, -spacing)
        ]
        stencil = (sum(oracle.solve(end, ACCURACY, here).value for end in ends) - 2 * here.value) / spacing**2
        hessian = sample.kkt.hessian(bends)
        size = np.abs(direction) @ np.abs(hessian) @ np.abs(direction)
        return {"it matches a second difference of F": abs(direction @ hessian @ direction - float(stencil)) / size}

    statement = "the linearised KKT system gives the Hessian of F (lem:coupledresponse, lem:hessian)"
    return numerical_test("Hessian formula", statement, samples, measure)


def semidefinite_values(samples: Sequence[Sample], shift: float = 1e-4, cost: float = 2) -> LemmaResult:
    def measure(sample: Sample) -> Excesses:
        position, value = sample.optimum.position, float(sample.solution.value)
        if not sdp.is_small(position):
            return {}
        regularised, allowed = sdp.primal_value(position, shift), cost * math.sqrt(shift * 2 * position.scales.m)
        return {
            "primal = F": apart(sdp.primal_value(position), value) - _SDP_TOLERANCE,
            "dual = F": apart(sdp.dual_solution(position).value, value) - _SDP_TOLERANCE,
            "eq:O8": max(above(value, regularised), above(regularised, value + allowed)) - _SDP_TOLERANCE,
            **({"eq:scalar = F": apart(scalar_potential(position), value)} if position.scales.m == 1 else {}),
        }

    statement = f"eq:O7 and eq:conicdual have the value F, to {_SDP_TOLERANCE:g} (prop:sdp, prop:dual)"
    return numerical_test("semidefinite programs", statement, samples, measure, _TOO_LARGE)


def free_edge(samples: Sequence[Sample], lower: float = 2, upper: float = 2) -> LemmaResult:
    def measure(sample: Sample) -> Excesses:
        position, value = sample.optimum.position, float(sample.solution.value)
        if not sdp.is_small(position):
            return {}
        edge, truncated, scales = sdp.lehner_edge(position), truncated_edge(position, _FOCK_DEPTH), position.scales
        point = edge + value / 100
        resolvents = dyson_solution(position, point)
        attained = SIDES * position.centre + np.linalg.inv(resolvents) + source(position, resolvents)
        excesses = {
            "the lower bound": edge + lower * scales.theta - value,
            "the upper bound": value - edge - upper * scales.theta * math.sqrt(2 * scales.m),
            f"words of {_FOCK_DEPTH} letters come within 1% from below": max(truncated - edge, 0.99 * edge - truncated),
            "the Dyson equation is solved above the edge": spectral_norm(attained - point * np.eye(scales.m)),
        }
        return {relation: excess / value - _SDP_TOLERANCE for relation, excess in excesses.items()}

    statement = f"F exceeds Lehner's edge by between {lower} theta and {upper} theta sqrt D (thm:free:identity)"
    return numerical_test("free edge", statement, samples, measure, _TOO_LARGE)


TESTS = (
    density_floor,
    balanced_identities,
    legal_pair_bound,
    averaged_curvature,
    alternative,
    hessian_formula,
    semidefinite_values,
    free_edge,
)
