"""Certificates whose answer, claims or rounds break one requirement."""

from fractions import Fraction

from tests.checker.forge import (
    HAIR,
    NORMS,
    SLACK,
    get,
    joined,
    put,
    put_integer,
    restate_claims,
    sample,
    shift,
    stated_norms,
)
from tests.checker.forgeries.registry import forgery, honest
from tests.checker.reference import integers, masses

EVERY_NORM = [(name, norm) for name in ("real", "complex", "three", "thin", "shared") for norm in NORMS]
EVERY_NORM += [("clustered", "rest_error"), *((name, norm) for name in ("clustered", "unequal") for norm in NORMS)]


def with_signs(name, signs):
    """Two halves, after a polish to these signs. The claims are left as they were."""
    document = put(sample(name), "walks.0.signs", joined(signs))
    return document | {"signs": signs, "parts": [(1 - sign) // 2 for sign in signs]}


def with_answer(name, key, values):
    """A polish of the parts or weights, listed as it should be. The claims are left as they were."""
    document = sample(name)
    changed = [label for label, (old, new) in enumerate(zip(document[key], values, strict=True)) if old != new]
    return document | {key: values, "polished": joined(changed)}


def upper_bounds_only(document):
    for norm in stated_norms(document):
        put(put(document, f"claims.{norm}.bounds.0", "0"), f"claims.{norm}.witness", None)
    return put(document, "claims.equal_sizes", False)


# claims


@forgery("claims", "(stated ", cases=[(*case, 10**9) for case in EVERY_NORM[:3]] + [(*c, 10**17) for c in EVERY_NORM])
def claim_understated_by_one_part_in(name, norm, parts):
    document = upper_bounds_only(sample(name))
    return shift(
        document, f"claims.{norm}.bounds.1", -SLACK - Fraction(get(document, f"claims.{norm}.bounds.1")) / parts
    )


@forgery("claims", "along its witness", cases=EVERY_NORM)
def lower_bound_overstated(name, norm):
    return shift(sample(name), f"claims.{norm}.bounds.0", SLACK * 3 / 2)


@forgery("claims", "along its witness")
def witness_of_another_direction():
    return put(sample("real"), "claims.error.witness", "1 0")


@forgery("claims", "witness of error is zero", alone=False)
def zero_witness():
    return put(sample("real"), "claims.error.witness", "0 0")


@honest()
def witness_with_a_zero_entry():
    return put(witness_of_another_direction(), "claims.error.bounds.0", "1e-9")


@forgery("claims", "stated lower bound <= discrepancy")
def discrepancy_of_nothing():
    return put(sample("zero"), "claims.discrepancy", {"bounds": ["1e-30", "1"], "witness": ""})


@honest()
def loose_claim_about_nothing():
    return put(sample("zero"), "claims.discrepancy.bounds.1", "1")


@forgery("claims", "stated lower bound <= epsilon")
def leverage_of_nothing():
    return put(every_vector_shared(), "claims.epsilon", ["1e-30", "1"])


@forgery("claims", "(stated ")
def flipped_sign():
    return upper_bounds_only(with_signs("real", [1, 1, 1, -1, 1]))


@forgery("claims", "(stated error)")
def changed_weight():
    return upper_bounds_only(with_answer("thin", "weights", [4, 0, 0, 0, 1.999999999, 0, 0]))


LOPSIDED = {
    "plus": (lambda: with_signs("real", [1] * 5), "discrepancy", 1),
    "minus": (lambda: with_signs("real", [-1] * 5), "discrepancy", 1),
    "first-part": (lambda: with_answer("three", "parts", [0] * 5), "error", 2),
    "last-part": (lambda: with_answer("three", "parts", [2] * 5), "error", 2),
    "dropped": (lambda: put(with_answer("thin", "weights", [0] * 7), "claims.kept", 0), "error", 1),
    "tripled": (lambda: put(with_answer("thin", "weights", [3] * 7), "claims.kept", 7), "error", 2),
}
"""Answers whose norm is exactly their largest coefficient."""


@honest(cases=LOPSIDED)
def trivial_bound(kind):
    build, norm, value = LOPSIDED[kind]
    return put(upper_bounds_only(restate_claims(build())), f"claims.{norm}.bounds.1", str(value))


@forgery("claims", "(stated ", cases=LOPSIDED)
def just_under_the_trivial_bound(kind):
    return shift(trivial_bound(kind), f"claims.{LOPSIDED[kind][1]}.bounds.1", -HAIR)


@forgery("claims", "epsilon", cases=[(name, end) for name in ("real", "complex", "shared", "secant") for end in (0, 1)])
def epsilon_off_by_a_hair(name, end):
    return shift(sample(name), f"claims.epsilon.{end}", -HAIR if end else HAIR)


@forgery("claims", "weights are nonzero, not", cases=[1, 3])
def kept_miscounted(kept):
    return put(sample("thin"), "claims.kept", kept)


def equal_parts(*parts):
    return put(restate_claims(with_answer("three", "parts", list(parts))), "claims.equal_sizes", True)


@forgery("claims", "equal_sizes fails", cases=[(0, 0, 0, 1, 2), (0, 1, 2, 2, 2), (0, 1, 1, 1, 2), (1, 1, 2, 2, 2)])
def unequal_sizes(*parts):
    return equal_parts(*parts)


@honest()
def sizes_one_apart():
    return equal_parts(0, 1, 1, 2, 2)


@honest()
def equal_sizes_apart_from_the_shared():
    return put(sample("shared"), "claims.equal_sizes", True)


def threshold_at(rank, offset):
    document = sample("shared")
    return put(document, "claims.share_above", sorted(masses(document))[rank] + offset)


@forgery("claims", "not those above share_above", cases=[(-1, 0), (-2, -HAIR)])
def wrong_vectors_shared(rank, offset):
    return threshold_at(rank, offset)


@honest(cases=[(-1, -HAIR), (-2, 0)])
def right_vectors_shared(rank, offset):
    return threshold_at(rank, offset)


@forgery("claims", "not those above share_above")
def vector_in_no_part_and_called_shared():
    return put(sample("shared"), "claims.share_above", None)


# rounds


@forgery("rounds", "`signs` are not the first round's", cases=[("real", 4, -1), ("real", 4, 0), ("shared", 0, 1)])
def sign_changed_in_the_answer_alone(name, label, sign):
    return put(sample(name), f"signs.{label}", sign)


@forgery("rounds", "parts and signs differ")
def halves_differ_from_the_signs():
    return put(with_answer("real", "parts", [0, 0, 1, 1, 1]), "claims.equal_sizes", False)


@forgery(
    "rounds", "`polished` disagree", cases=[("thin", "weights", [4, 0, 0, 0, 3, 0, 0]), ("three", "parts", [1] * 5)]
)
def polish_not_listed(name, key, values):
    return put(restate_claims(with_answer(name, key, values)), "polished", "")


@forgery("rounds", "`polished` disagree", cases=["real", "thin", "secant"])
def polish_invented(name):
    return put(sample(name), "polished", "1")


@forgery("rounds", "not about the vectors that were left for it", alone=False)
def vector_in_no_part():
    return put(sample("three"), "parts.0", -1)


def first_round_passes_on(name, label, sign):
    return put(put_integer(sample(name), "walks.0.signs", label, sign), f"signs.{label}", sign)


@forgery("rounds", "walk 2 is not about the vectors that were left for it")
def vector_in_two_parts():
    """Label 2 goes to the last part in the first round, and to the first part in the second."""
    return restate_claims(put(first_round_passes_on("three", 2, -1), "parts.2", 2))


@forgery("rounds", "walk 2 is not about the vectors that were left for it", alone=False)
def vector_lost_between_rounds():
    return first_round_passes_on("three", 0, 1)


@forgery("rounds", "walk 2 is not about the vectors that were left for it", alone=False)
def round_about_other_vectors():
    return put(sample("three"), "walks.1.labels", "1 3 4")


@forgery("rounds", "walk 2 takes a vector that an earlier round dropped", alone=False)
def round_about_a_dropped_vector():
    return first_round_passes_on("thin", 3, -1)


@forgery("rounds", "must have the bias", cases=[("zero", "1/3"), ("zero", "-1/3"), ("three", "0")], alone=False)
def wrong_bias(name, bias):
    return put(sample(name), "walks.0.bias", bias)


@forgery("rounds", "parts take", cases=[0, 2], alone=False)
def wrong_number_of_walks(count):
    document = sample("zero")
    return put(document, "walks", document["walks"] * count)


@forgery("rounds", "a partial certificate must", cases=[("bias", "1/2"), ("labels", "0 1 2 4")], alone=False)
def partial_walk_of_another_round(key, value):
    document = put(sample("secant"), f"walks.0.{key}", value)
    if key == "labels":
        document["problem"]["real"].append("0 0")
        document["problem"]["weights"] += " 1"
    return document


@forgery("rounds", "a partial certificate must")
def partial_certificate_of_no_walk():
    return sample("secant") | {"walks": [], "steps": []}


def as_thinning(name, length, weights):
    document = sample(name)
    document.update(
        parts=None, weights=weights, walks=document["walks"][: bool(length)], steps=document["steps"][:length]
    )
    document["claims"].update(
        task="thin", parts=None, equal_sizes=False, share_above=None, kept=sum(map(bool, weights))
    )
    return document


@honest()
def biased_thinning():
    return restate_claims(as_thinning("three", 2, [0, 0, 1.5, 1.5, 1.5]))


@honest()
def thinning_in_no_rounds():
    return restate_claims(as_thinning("real", 0, [1] * 5) | {"signs": [0] * 5})


@honest()
def error_of_no_change():
    return put(thinning_in_no_rounds(), "claims.error.bounds.1", "0")


@forgery("claims", "(stated error)", cases=[(3, "1"), (0, "1/2")])
def error_of_the_least_change(weight, upper):
    document = upper_bounds_only(restate_claims(with_answer("thin", "weights", [1] + [weight] * 6)))
    return put(put(document, "claims.error.bounds.1", upper), "claims.kept", 1 + 6 * bool(weight))


def biased_signs(first, upper):
    """Under the bias 1/3, the coefficients are 2/3 and -4/3."""
    signs = [first, -1, -1, -1, -1]
    document = put(as_thinning("three", 2, [0.75 * (sign + 1) for sign in signs]), "walks.0.signs", joined(signs))
    return put(upper_bounds_only(restate_claims(document | {"signs": signs})), "claims.discrepancy.bounds.1", upper)


@honest()
def trivial_bound_under_a_bias():
    return biased_signs(-1, "4/3")


@forgery("claims", "(stated discrepancy)", cases=[-1, 1])
def under_the_trivial_bound_under_a_bias(first):
    return biased_signs(first, "1.3")


@honest(cases=[("0 0 1", "0"), ("0 0 0", "2")])
def round_on_a_zero_atom(row, weight):
    document = put(put(thinning_in_no_rounds(), "problem.real.4", row), "problem.weights", f"2 3 2 4 {weight}")
    walk = sample("zero")["walks"][0] | {"labels": "4", "vertex": "1", "signs": "1"}
    return document | {"walks": [walk], "signs": [0, 0, 0, 0, 1], "weights": [1, 1, 1, 1, 2]}


@honest()
def no_error_with_every_vector_shared():
    return put(every_vector_shared(), "claims.error.bounds.1", "0")


@honest(cases=[4, 5])
def many_parts_of_zero_vectors(count):
    """Label i ends in part i, by rounds that are written out here."""
    rounds = {
        4: [("0 1 2 3", "0", "1 1 -1 -1"), ("0 1", "0", "1 -1"), ("2 3", "0", "1 -1")],
        5: [
            ("0 1 2 3 4", "1/5", "1 1 1 -1 -1"),
            ("0 1 2", "1/3", "1 1 -1"),
            ("0 1", "0", "1 -1"),
            ("3 4", "0", "1 -1"),
        ],
    }[count]
    document = put(sample("zero"), "claims.parts", count)
    document["problem"].update(real=["0 0"] * count, weights=joined([1] * count))
    headers = [document["walks"][0] | {"labels": k, "bias": b, "signs": s, "vertex": s} for k, b, s in rounds]
    return document | {"walks": headers, "signs": integers(rounds[0][2]), "parts": list(range(count))}


@forgery("path", "a start exactly if", alone=False)
def walk_on_no_labels():
    return put(every_vector_shared(), "walks.0.start", get(sample("real"), "walks.0.start") | {"x": ""})


@honest()
def every_vector_shared():
    document = sample("real") | {"signs": [0] * 4, "parts": [-1] * 4, "steps": []}
    put(document, "claims.share_above", "0")
    document["problem"].update(real=document["problem"]["real"][:4], weights="2 3 2 4")
    document["walks"][0].update(labels="", start=None, length=0, vertex="", signs="")
    document["claims"].update({norm: {"bounds": ["0", "1e-30"], "witness": None} for norm in NORMS}, epsilon=["0", "0"])
    return document
