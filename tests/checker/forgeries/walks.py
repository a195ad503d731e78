"""Certificates that break one inequality of a walk."""

from copy import deepcopy
from fractions import Fraction

from tests.checker.forge import (
    HAIR,
    SLACK,
    excerpt,
    get,
    joined,
    ledger,
    put,
    put_integer,
    restate,
    restate_claims,
    sample,
    shift,
)
from tests.checker.forgeries.registry import forgery, honest

START = "walks.0.start"
FACE = 65536


# profile


def with_profile(name, weight, smoothing):
    return put(excerpt("real", 0, 0), "walks.0.profile", {"name": name, "weight": weight, "smoothing": smoothing})


@forgery("profile", "u must be positive", cases=["0", "-1/1000"])
def weight_not_positive(weight):
    return restate(with_profile("tight", weight, "1/4"))


@forgery("profile", "smoothing must be positive", cases=["0", "-1/4"])
def smoothing_not_positive(smoothing):
    return restate(with_profile("tight", "1/4", smoothing), levels=False)


@forgery("profile", "`paper` must have", cases=[("63", "1"), ("65", "1"), ("64", "1/2"), ("64", "2")])
def paper_label_on_other_constants(weight, smoothing):
    return restate(with_profile("paper", weight, smoothing))


# path


@forgery("path", "does not start at its centre", cases=[1, -1])
def start_away_from_zero(x):
    return restate(put_integer(sample("real"), f"{START}.x", 4, x))


@forgery("path", "does not start at its centre")
def start_whose_offsets_cancel():
    return restate(put(sample("real"), f"{START}.x", "0 0 0 1 -1"))


@forgery("path", "does not end at its vertex")
def vertex_whose_offsets_cancel():
    return restate_claims(put(sample("real"), "walks.0.vertex", "1 1 -1 1 -1"))


@forgery("path", "a frozen label moves", alone=False)
def frozen_labels_move_both_ways():
    document = put(excerpt("real", 1, 2), f"{START}.x", f"0 0 0 {FACE} {-FACE}")
    return put(document, "steps.0.state.x", f"9000 0 0 {FACE - 1} {1 - FACE}")


@forgery("path", "does not start at its centre", alone=False)
def biased_walk_from_zero():
    return put(sample("three"), f"{START}.x", "0 0 0 0 0")


@forgery("path", "does not end at its vertex", cases=[0, 1, 2])
def steps_removed_or_emptied(length):
    document = put(sample("real"), "walks.0.length", length)
    return put(document, "steps", document["steps"][:length])


@forgery("path", "does not end at its vertex")
def stops_just_short():
    document = sample("real")
    for index in range(3):
        put_integer(document, f"steps.{index}.state.x", 4, FACE - 1)
    return restate(document)


@forgery("path", "does not end at its vertex")
def another_vertex():
    return put_integer(sample("real"), "walks.0.vertex", 4, -1)


@forgery("path", "a start exactly if")
def walk_left_out():
    return put(put(steps_removed_or_emptied(0), START, None), "claims.ledger_start", "0")


@forgery("path", "a start exactly if", alone=False)
def start_on_zero_atoms():
    document = sample("zero")
    empty = {"exponent": 0, "real": "", "imag": None}
    entry = {name: ["0", "0"] for name in ("potential", "allowance", "deficit")}
    start = {"x": "0 0 0", "level": "0", "transports": [empty, empty], "ledger": entry}
    segment = {"level": "0", "remainder": "0", "ceiling": "0"}
    step = {"move": "outward", "state": start | {"x": joined([FACE] * 3)}, "segment": segment}
    document["walks"][0].update(start=start, length=1)
    return put(document, "steps", [step | {"curvature": None, "secant": None}])


def idle_label_at(first, *positions):
    """In this sample label 4 has weight 0, so it can be anywhere without changing the potential."""
    document = excerpt("real", first, first + len(positions) - 1)
    for path, x in zip([START, "steps.0.state"], positions, strict=False):
        put_integer(document, f"{path}.x", 4, x)
    return restate(document)


@forgery("path", "leaves the cube", cases=[(FACE + 1,), (-FACE - 1,), (0, FACE + 1), (0, -FACE - 1)])
def outside_the_cube(*positions):
    return idle_label_at(1, *positions)


@forgery("path", "a frozen label moves", cases=[(FACE, FACE - 1), (-FACE, 1 - FACE), (FACE, -FACE)])
def frozen_label_moves(*positions):
    return idle_label_at(1, *positions)


def turn(x, y):
    """A step from a poor position to a good one of the same length, while the idle label goes from x to y."""
    document = put(excerpt("real", 2, 3), "walks.0.profile.weight", "1e-20")  # So that a vertex's transports suit all.
    put(document, START, deepcopy(get(document, "steps.0.state")))
    put(document, f"{START}.x", f"9000 9000 9000 9000 {x}")
    return restate(put(document, "steps.0.state.x", f"9000 9000 -9000 -9000 {y}"))


@forgery("path", "|x|^2 does not increase", cases=[(0, 0), (1, 0), (5, -5)])
def no_progress(x, y):
    return turn(x, y)


@honest()
def least_progress():
    return turn(0, 1)


@forgery("path", "|x|^2 does not increase", alone=False)
def step_back():
    document = sample("three")
    steps = document["steps"]
    document["walks"][1].update(length=4)
    steps.insert(3, steps[2] | {"state": get(document, "walks.1.start")})
    return document


@forgery("path", "a frozen label moves", alone=False)
def steps_exchanged():
    document = sample("shared")
    first, second, third = document["steps"]
    return put(document, "steps", [second, first, third])


@forgery("path", "the move is called", cases=[(0, "outward"), (1, "descent"), (1, "curvature"), (2, "outward")])
def move_misnamed(index, move):
    return put(sample("shared"), f"steps.{index}.move", move)


@honest(cases=[(0, 1), (1, 2), (-1, -2), (1, 0), (-1, 0), (2, -3), (FACE - 1, FACE)])
def smallest_moves_named_rightly(x, y):
    return idle_label_at(1, x, y)


# dual, ledger and segment


@forgery("dual", "> 0 fails", cases=[(0, "Z+"), (1, "Z-")], alone=False)
def indefinite_transport(side, _):
    """With the inverse negative, Q is all the more positive: only the test of Z stands in the way."""
    document = excerpt("real", 3, 3)
    return put(document, f"{START}.transports.{side}", {"exponent": 30, "real": "1 2 1", "imag": None})


@forgery("dual", "Q", cases=[1, -1], alone=False)
def level_below_one_side(sign):
    document = excerpt("real", 3, 3)
    put(document, f"{START}.x", joined([sign * FACE] * 5))
    return put(document, f"{START}.level", "1/2")


@forgery("ledger", "upper W(next) <= lower W(this)")
def ledger_rises():
    document = excerpt("real", 1, 2)
    return restate(put(document, "steps.0.state.x", "65536 65536 52601 28583 65536"))


def level_ledger(excess):
    document = sample("real")
    before, after = (step["state"] for step in document["steps"][-2:])
    return shift(document, "steps.-1.state.ledger.potential.1", ledger(before, 0) - ledger(after, 1) + excess)


@forgery("ledger", "upper W(next) <= lower W(this)")
def ledger_may_rise_by_a_hair():
    return level_ledger(HAIR)


@honest()
def ledger_stays_level():
    return level_ledger(0)


@forgery("ledger", "ledger_start (1 - eta)", cases=["real", "three", "thin"])
def understated_ledger_start(name):
    return shift(sample(name), "claims.ledger_start", -HAIR)


@forgery("segment", "claimed ceiling", cases=["real", "three", "thin"])
def understated_ceiling(name):
    return shift(sample(name), "claims.ceiling", -HAIR)


@forgery("segment", "claimed ceiling")
def ceiling_below_the_start():
    return shift(excerpt("real", 0, 0), "claims.ceiling", -HAIR)


@forgery("segment", "Q", alone=False)
def far_end_infeasible():
    return put(sample("real"), "steps.1.segment.level", "0")


@forgery("segment", "U' <= ceiling - e", cases=["real", "complex", "three"])
def ceiling_below_the_far_end(name):
    document = restate(shift(sample(name), "steps.1.segment.level", 100), levels=False)
    return shift(document, "steps.1.segment.ceiling", -2 * SLACK)


@forgery("segment", "U <= ceiling - e")
def ceiling_below_the_near_end():
    document = restate(shift(excerpt("real", 1, 2), f"{START}.level", Fraction(1, 100)), levels=False)
    return shift(document, "steps.0.segment.ceiling", -2 * SLACK)
