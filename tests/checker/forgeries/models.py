"""Certificates that break one inequality of a Taylor model or a secant."""

from fractions import Fraction

from tests.checker.forge import (
    HAIR,
    SLACK,
    excerpt,
    get,
    joined,
    put,
    put_integer,
    restate,
    sample,
    shift,
    written,
)
from tests.checker.forgeries.registry import forgery, honest
from tests.checker.forgeries.walks import FACE, START, idle_label_at
from tests.checker.reference import Round, integers, mp, number, walks


def first_round(document):
    walk, _, multiplicities = next(walks(document))
    return Round(document, walk, multiplicities)


# curvature


def short_step(reach):
    """An eighth of the first step, with its transports moved along the response."""
    document = excerpt("real", 0, 1)
    start, step = get(document, START), document["steps"][0]
    put(document, "walks.0.denominator", str(8 * FACE))
    for z, response, moved in zip(
        *(part["transports"] for part in (start, step["curvature"], step["state"])), strict=True
    ):
        response["exponent"] -= 3
        scale = 2 ** (z["exponent"] - response["exponent"])
        pairs = zip(integers(z["real"]), integers(response["real"]), strict=True)
        moved.update(exponent=response["exponent"], real=joined(a * scale + b for a, b in pairs))
    return restate(put(document, "steps.0.curvature.reach", Fraction(reach)))


@forgery("curvature", "0 < h <= 1", cases=[1 + Fraction(1, 10**9), Fraction(-1, 2)])
def reach_out_of_range(reach):
    return short_step(reach)


@forgery("curvature", "0 < h <= 1", alone=False)
def reach_of_zero():
    return short_step(0)


@honest()
def full_reach():
    return short_step(1)


@forgery("curvature", "x - h g leaves the cube", cases=[1, -1])
def model_leaves_the_cube(sign):
    return idle_label_at(0, -sign * FACE // 2, sign * (FACE // 2 + 1))


@forgery("curvature", "x - h g leaves the cube", alone=False)
def longer_reach_leaves_the_cube():
    return put(idle_label_at(0, -FACE // 4, 3 * FACE // 4 + 1), "steps.0.curvature.reach", "3/4")


@honest(cases=[1, -1])
def model_touches_a_face(sign):
    return idle_label_at(0, -sign * FACE // 2, sign * FACE // 2)


@forgery("curvature", "n(h) < 1", cases=[Fraction(1, 10**9), 10], alone=False)
def model_passes_a_pole(excess):
    return near_a_pole(excess)


@forgery("curvature", "<= fourth fails", alone=False)
def model_stops_short_of_a_pole():
    return put(restate(near_a_pole(Fraction(-1, 10**9))), "steps.0.curvature.fourth", "1e30")


def near_a_pole(excess):
    """The rate of the level is raised until n(h) is 1 + excess."""
    document = excerpt("real", 0, 1)
    potential, step = first_round(document), document["steps"][0]

    def growth(rate):
        step["curvature"]["level"] = written(rate)
        line = potential.line(get(document, START), step["state"], step["curvature"])
        return potential.fourth(line, number(step["curvature"]["reach"]))[1] - 1 - number(excess)

    growth(mp.findroot(growth, (1, 2), tol=1e-24))
    return document


def drift_of(excess, name):
    """The stated enclosures are widened until the drift is its budget plus `excess`."""
    document = sample(name)
    potential, before, step = first_round(document), get(document, START), document["steps"][0]
    model, h = step["curvature"], Fraction(step["curvature"]["reach"])
    length = sum(
        (b - a) ** 2 for a, b in zip(potential.position(before), potential.position(step["state"]), strict=True)
    )
    shift(model, "coefficients.2.0", -1)
    shift(model, "coefficients.0.0", -1)
    rest = Fraction(model["coefficients"][2][1]) * h**2 + Fraction(model["fourth"]) * h**4 / 24
    allowed = Fraction(written(potential.beta * number(h) ** 2 * length)) + Fraction(before["ledger"]["potential"][0])
    put(model, "coefficients.0.1", allowed - rest + excess)
    return document


@forgery("curvature", "drift <= beta", cases=["real", "three"])
def drift_over_budget(name):
    return drift_of(SLACK / 10, name)


@honest(cases=["real", "three"])
def drift_within_budget(name):
    return drift_of(-SLACK / 10, name)


# secant


@forgery("secant", "needs the profile `paper`", alone=False)
def secant_without_the_tent():
    return put(sample("real"), "steps.2.secant", ["0", "1"])


@forgery("secant", "needs one label to move", alone=False)
def secant_of_two_labels():
    return restate(put_integer(sample("secant"), "steps.0.state.x", 1, 25603))


@forgery("secant", "to move outward by")
def secant_of_a_longer_step():
    return restate(put_integer(sample("secant"), "steps.0.state.x", 0, -38404))


@forgery("secant", "to move outward by", cases=[-10, 9, 11], alone=False)
def secant_of_a_short_or_crossing_step(y):
    return restate(put_integer(sample("origin"), "steps.0.state.x", 0, y))


def secant_from_the_slope(excess):
    document = sample("secant")
    return put(document, "steps.0.secant.0", written(mp.diff(first_round(document).c, -0.5), excess))


def secant_from_the_papers_bound(excess):
    document = restate(put_integer(put_integer(sample("origin"), f"{START}.x", 0, -2), "steps.0.state.x", 0, -12))
    bound = 64 * (Fraction(4, 256000) + Fraction(1, 25600) + Fraction(9, 10))
    return put(document, "steps.0.secant.0", bound + excess)


@forgery("secant", "|c'| <= secant")
def secant_below_the_slope():
    return secant_from_the_slope(-SLACK)


@forgery("secant", "|c'| <= secant")
def secant_below_a_negative_slope():
    document = secant_from_the_slope(-SLACK)
    for state in (get(document, START), get(document, "steps.0.state")):
        state.update(x=joined(-x for x in integers(state["x"])), transports=state["transports"][::-1])
    return document


@forgery("secant", "9/10) <= secant")
def secant_below_the_papers_bound():
    return secant_from_the_papers_bound(-HAIR)


@honest(cases=[(secant_from_the_slope, SLACK), (secant_from_the_papers_bound, 0)])
def least_secant(build, excess):
    return build(excess)


@forgery("secant", "one label to move, not 2", alone=False)
def second_label_moves_by_the_least_amount():
    document = sample("secant")
    before, after = (integers(get(document, f"{path}.x")) for path in (START, "steps.0.state"))
    label = next(label for label in (1, 3) if before[label] == after[label])
    return restate(put_integer(document, "steps.0.state.x", label, after[label] + 1))
