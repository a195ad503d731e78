"""Whether a verdict is true, by `reference.py`."""

from fractions import Fraction
from itertools import product

from tests.checker import reference
from tests.checker.forge import stated_norms
from tests.checker.reference import integers, number

ROUNDING = 1e-40


def assert_true(document, verdict):
    """Every figure of the verdict, from the original vectors and the answer alone."""
    atoms, claims = reference.original_atoms(document), document["claims"]
    basis, parts = reference.range_basis(atoms), document["parts"] or [0] * len(atoms)
    leverages = [0 if basis is None else reference.trace(basis.H * atom * basis) for atom in atoms]
    values = {
        name: reference.relative_norm(atoms, reference.claimed_sums(document, name))[0]
        for name in stated_norms(document)
    }
    assert verdict.n == len(atoms)
    if verdict.blocks is None:
        assert verdict.m == (0 if basis is None else basis.cols)
        values["epsilon"] = max((value for value, part in zip(leverages, parts, strict=True) if part >= 0), default=0)
    if verdict.proof == "answer":
        values = {name: value for name, value in values.items() if getattr(verdict, name) is not None}
    for name, value in values.items():
        lower, upper = map(number, claims[name] if name == "epsilon" else claims[name]["bounds"])
        assert getattr(verdict, f"{name}_lower") <= lower <= value + ROUNDING
        assert value - ROUNDING <= upper <= getattr(verdict, name)
    counted = reference.light(document)
    assert all(value > verdict.rest_above for value, light in zip(leverages, counted, strict=True) if not light)
    if verdict.task == "split":
        assert verdict.floor <= values["error"] + ROUNDING and verdict.shared == parts.count(-1)
        assert_constraints_met(document, verdict)
    if document.get("floor"):
        assert verdict.floor <= least_error(document, atoms) + ROUNDING
    if verdict.task == "thin":
        assert verdict.kept == sum(weight > 0 for weight in document["weights"])
    for walk, steps, multiplicities in reference.walks(document):
        for state in [walk["start"], *(step["state"] for step in steps)] if walk["start"] else ():
            pairs = zip(integers(state["x"]), multiplicities, strict=True)
            centred = [(Fraction(x, int(walk["denominator"])) - Fraction(walk["bias"])) * times for x, times in pairs]
            spread = zip(reference.spread(document, walk, centred), counted, strict=True)
            norm, _ = reference.relative_norm(atoms, [[value * light for value, light in spread]])
            assert norm <= min(verdict.ledger_start, verdict.ceiling)


def assert_constraints_met(document, verdict):
    parts, shares = document["parts"], reference.shares(document)
    sizes = [parts.count(part) for part in range(verdict.parts)]
    assert verdict.shares == tuple(map(float, shares))
    assert not verdict.equal_sizes or max(sizes) - min(sizes) <= 1
    if "sizes" in verdict.constraints:
        assert all(abs(size - share * sum(sizes)) < 1 for size, share in zip(sizes, shares, strict=True))
    if "together" in verdict.constraints:
        assert [parts[leader] for leader in reference.leaders(document)] == parts
    if "fixed" in verdict.constraints:
        assert all(
            fixed in (-1, part) for fixed, part in zip(reference.constraint(document, "fixed"), parts, strict=True)
        )
    for stratum in (strata := reference.constraint(document, "strata")) if "strata" in verdict.constraints else ():
        own = [part for one, part in zip(strata, parts, strict=True) if one == stratum and part >= 0]
        assert all(abs(own.count(part) - share * len(own)) <= 1 for part, share in enumerate(shares))


def least_error(document, atoms):
    """Over all signings of the clusters."""
    labels = reference.signed_leaders(document)
    signings = (dict(zip(labels, (1, *signs), strict=True)) for signs in product((1, -1), repeat=len(labels) - 1))
    return min(
        reference.relative_norm(atoms, [[signs.get(leader, 0) for leader in reference.leaders(document)]])[0]
        for signs in signings
    )
