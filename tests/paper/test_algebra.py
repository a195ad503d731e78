"""The symbolic proofs hold as the paper states them, and fail when a formula or constant is made wrong."""

import random
from dataclasses import replace

import pytest
import sympy as sp
from sympy import Rational

from proofs_check.lemmas import budget, constants, identities, profile, prove_algebra, stencils
from proofs_check.lemmas.exact import nonnegative, vanishes
from proofs_check.lemmas.profile import DERIVATIVES, PROFILE, a, r, u, z, zeta


def spoiled_derivative(order):
    return [Rational(101, 100) * d if k == order else d for k, d in enumerate(DERIVATIVES)]


WRONG = [
    *((profile.profile_derivatives, {"derivatives": spoiled_derivative(order)}) for order in range(4)),
    (profile.profile_derivatives, {"profile": u * (1 - z**2)}),
    (profile.profile_bounds, {"upper": Rational(199, 100) * u}),
    (profile.profile_bounds, {"lower": Rational(101, 100) * u * (1 - z**2)}),
    (profile.profile_bounds, {"concavity": -Rational(201, 100) * u}),
    (profile.profile_bounds, {"profile": PROFILE + u * zeta}),
    (profile.secant_bound, {"floor": Rational(91, 100)}),
    (profile.secant_bound, {"width": a / 5}),
    (profile.secant_bound, {"profile": u * (1 - z**2)}),
    (profile.strip_bound, {"half_width": zeta}),
    (profile.strip_bound, {"floor": zeta**4}),
    (identities.pauli_kraus, {"weight": Rational(1, 4)}),
    (identities.pauli_kraus, {"factors": identities.PAULI[:3]}),
    (identities.pauli_kraus, {"factors": (*identities.PAULI[:2], sp.I * identities.PAULI[2], identities.PAULI[3])}),
    (identities.reflection, {"factor": 1}),
    (identities.reflection, {"shift": -1}),
    (identities.reflection, {"least_square": Rational(201, 100)}),
    (stencils.stencil_error, {"stencil": replace(stencils.DIAGONAL, truncation=Rational(1, 13))}),
    (stencils.stencil_error, {"stencil": replace(stencils.DIAGONAL, noise=3)}),
    (stencils.stencil_error, {"stencil": replace(stencils.DIAGONAL, weights={(2, 0): 1, (1, 0): -2, (0, 0): 1})}),
    (stencils.stencil_error, {"stencil": replace(stencils.MIXED, truncation=Rational(1, 25))}),
    (stencils.stencil_error, {"stencil": replace(stencils.MIXED, scale=2)}),
    (stencils.stencil_error, {"stencil": replace(stencils.SYMMETRIC, truncation=Rational(1, 25))}),
    (stencils.hessian_accuracy, {"accuracy": 16}),
    (stencils.hessian_accuracy, {"error": Rational(1, 4)}),
    (constants.probe_constant, {"claimed": Rational(199, 81)}),
    (constants.probe_constant, {"floor": Rational(8, 10)}),
    (constants.curvature_loss, {"mass": 5}),
    (constants.curvature_loss, {"constant": 6}),
    (constants.curvature_margin, {"limit": 28}),
    (constants.curvature_margin, {"probe_bound": Rational(3)}),
    (constants.ledger_start, {"claimed": Rational(34019, 1000)}),
    (constants.ledger_start, {"weight": 65}),
    (constants.ledger_start, {"final": 34}),
    (constants.floor_constant, {"claimed": 35}),
    (constants.drift_constant, {"claimed": Rational(18, 24)}),
    (constants.drift_constant, {"accuracy": 4}),
    (constants.regularisation_error, {"divisor": 15}),
    (budget.exponent_budget, {"base": 10}),
    *(
        (budget.exponent_budget, {"exponents": budget.EXPONENTS | {name: exponent}})
        for name, exponent in {"C_der": 19, "M": 154, "1/t^2": 163, "1/h^2": 163, "1/nu_H": 169, "T": 165}.items()
    ),
]


def test_every_statement_is_proved():
    results = prove_algebra()
    assert [result.name for result in results if result.holds is not True] == []
    assert {result.method for result in results} == {"symbolic proof", "ball-arithmetic proof"}


@pytest.mark.parametrize(
    ("proof", "change"), WRONG, ids=lambda value: getattr(value, "__name__", None) or next(iter(value))
)
@pytest.mark.slow
def test_a_wrong_statement_is_not_proved(proof, change):
    result = proof(**change)
    assert result.holds is False
    assert result.detail.startswith("Not proved")


def test_every_proof_has_a_wrong_statement():
    proofs = {
        getattr(p, "func", p) for topic in (budget, constants, identities, profile, stencils) for p in topic.PROOFS
    }
    assert proofs == {proof for proof, _ in WRONG}


def test_the_prover_never_accepts_what_a_sample_refutes():
    rng, proved = random.Random(0), 0
    samples = [Rational(k, 4) ** 3 for k in range(1, 16)]
    for _ in range(24):
        c = [rng.randint(-3, 3) for _ in range(5)]
        claim = c[0] + c[1] * r + c[2] * sp.sqrt(1 + r**2) + c[3] * sp.sqrt(r) + c[4] / sp.sqrt(1 + r**2)
        if nonnegative(claim):
            proved += 1
            assert all(claim.subs(r, sample) >= 0 for sample in samples), claim
    assert proved >= 3


def test_the_prover_needs_the_range_of_each_symbol():
    assert not vanishes(sp.sqrt(z**2) - z)
    with pytest.raises(ValueError, match="range"):
        nonnegative(z + 1)
