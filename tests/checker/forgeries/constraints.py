"""Certificates that break one requirement about shares, clusters, strata, fixed labels or heavy vectors."""

from fractions import Fraction

from tests.checker.forge import (
    HAIR,
    answer_only,
    get,
    joined,
    put,
    put_integer,
    restate,
    restate_claims,
    sample,
    shift,
)
from tests.checker.forgeries.answers import many_parts_of_zero_vectors, upper_bounds_only
from tests.checker.forgeries.registry import forgery, honest
from tests.checker.reference import integers, masses

START = "walks.0.start"
FACE = 16384
"""That of the sample `clustered`, whose labels are 0, 2, 4 and 5. Vector 3 is heavy, and vector 6 is fixed."""


def constrained(document, **stated):
    if stated.get("shares"):
        stated["shares"] = list(map(str, stated["shares"]))
    empty = dict.fromkeys(["shares", "together", "strata", "fixed"])
    version = 3 if set(stated) - set(empty) else max(document["version"], 2)
    return document | {"version": version, "constraints": (document.get("constraints") or empty) | stated}


def dealt(name, parts, count=2, equal_sizes=False, **stated):
    """An answer with no walk, whose norms are true. Its parts are given as text."""
    document = constrained(answer_only(sample(name)), **stated) | {"parts": integers(parts)}
    document["claims"].update(parts=count, equal_sizes=equal_sizes)
    return restate_claims(document)


def two_shares(first):
    return [Fraction(first), 1 - Fraction(first)]


@honest(cases=["real", "complex", "three", "thin", "shared", "zero", "clustered", "unequal"])
def answer_alone(name):
    return answer_only(sample(name))


@forgery("claims", "(stated error)", cases=["real", "complex", "thin", "unequal"])
def answer_alone_understated(name):
    return shift(upper_bounds_only(answer_alone(name)), "claims.error.bounds.1", Fraction(-1, 10**9))


# constraints


@forgery("constraints", "named by a vector of another cluster", cases=["1 2 2 3 4", "1 0 2 3 4", "0 0 1 3 4"])
def leader_follows_another(together):
    return dealt("three", "0 0 0 1 1", together=together)


@forgery("constraints", "parted from their clusters", cases=["0 1 0 1 1", "1 0 0 1 1", "0 0 0 1 0"])
def cluster_parted(parts):
    return dealt("three", parts, together="0 0 2 4 4")


@honest()
def clusters_kept():
    return dealt("three", "0 0 0 1 1", together="0 0 2 4 4")


@forgery("constraints", "parted from their clusters", cases=["0 0 2 3 4", "1 1 2 3 4"])
def cluster_partly_shared(together):
    return dealt("shared", "-1 0 1 1 0", together=together)


@honest()
def cluster_wholly_shared():
    return restate_claims(put(dealt("shared", "-1 0 1 -1 0", together="0 1 2 0 1"), "claims.share_above", "0.44"))


@forgery("constraints", "fixed vectors are in other parts", cases=[(0, 1), (1, 0), (1, 2), (4, 1)])
def fixed_vector_moved(label, part):
    return put_integer(fixed_vectors_stay(), "constraints.fixed", label, part)


@honest()
def fixed_vectors_stay():
    return dealt("three", "0 1 0 1 2", 3, fixed="0 1 -1 -1 2")


@forgery("constraints", "fixed vectors are in other parts")
def fixed_vector_shared():
    return dealt("shared", "-1 0 1 1 0", fixed="0 -1 -1 -1 -1")


@forgery(
    "constraints",
    "off its share in part",
    cases=[("0 0 0 1 1", 2, "0 0 0 3 3"), ("0 0 0 1 2", 3, "0 0 0 0 0"), ("2 0 0 1 1", 3, "0 1 1 1 1")],
)
def stratum_off_its_share(parts, count, strata):
    """On both sides, only above, and only below."""
    return dealt("three", parts, count, strata=strata)


@forgery("constraints", "off its share in part")
def stratum_off_by_a_hair():
    return dealt("three", "0 0 0 1 1", strata="0 0 0 0 4", shares=two_shares(Fraction(1, 2) - HAIR))


@honest()
def stratum_off_by_exactly_one():
    return dealt("three", "0 0 0 1 1", strata="0 0 0 0 4")


@honest()
def stratum_follows_unequal_shares():
    return dealt("three", "0 0 0 0 0", strata="0 0 0 0 0", shares=two_shares("4/5"))


@honest()
def stratum_apart_from_the_shared():
    return dealt("shared", "-1 0 0 1 1", strata="0 0 0 3 3")


@forgery("constraints", "off its share in part")
def stratum_padded_with_the_shared():
    """Were the shared vector counted, each part would be within 1."""
    return dealt("shared", "-1 0 0 0 1", 3, strata="0 0 0 3 3")


# shares


@forgery("claims", "equal_sizes fails", cases=["0 0 0 0 0", "0 0 0 1 1"])
def size_one_off_its_share(parts):
    return dealt("three", parts, equal_sizes=True, shares=two_shares("4/5"))


@forgery("claims", "equal_sizes fails")
def one_part_too_small():
    return dealt("complex", "0 0 1 1", 3, equal_sizes=True)


@honest(cases=[("0 0 0 0 0", HAIR), ("0 0 0 1 1", -HAIR), ("0 0 0 0 1", 0)])
def size_under_one_off_its_share(parts, offset):
    return dealt("three", parts, equal_sizes=True, shares=two_shares(Fraction(4, 5) + offset))


@forgery("claims", "(stated error)")
def error_of_other_shares():
    return constrained(upper_bounds_only(answer_alone("unequal")), shares=None)


@honest(cases=[("0 0 0 0 0", "1"), ("1 1 1 1 1", "4")])
def trivial_bound_for_shares(parts, value):
    document = upper_bounds_only(dealt("three", parts, shares=two_shares("4/5")))
    return put(document, "claims.error.bounds.1", value)


@forgery("claims", "(stated error)", cases=[("0 0 0 0 0", "1"), ("1 1 1 1 1", "4")])
def just_under_the_trivial_bound_for_shares(parts, value):
    return shift(trivial_bound_for_shares(parts, value), "claims.error.bounds.1", -HAIR)


@honest()
def four_unequal_parts():
    document = constrained(many_parts_of_zero_vectors(4), shares=["1/10", "1/5", "3/10", "2/5"])
    for walk, bias in zip(document["walks"], ["-2/5", "-1/3", "-1/7"], strict=True):
        walk["bias"] = bias
    return document


@forgery("rounds", "must have the bias", cases=[0, 1, 2])
def bias_of_equal_shares(index):
    return put(four_unequal_parts(), f"walks.{index}.bias", "0")


@forgery("rounds", "walk 2 must have the bias -3/7")
def walks_of_exchanged_shares():
    return restate_claims(constrained(sample("unequal"), shares=["1/5", "1/2", "3/10"]))


# clusters in rounds and walks


def zero_cluster(together, labels):
    document, signs = constrained(sample("zero"), together=together), joined([1] * len(integers(labels)))
    document["walks"][0].update(labels=labels, vertex=signs, signs=signs)
    return document


@honest(cases=[("0 0 2", "0 2"), ("1 1 2", "1 2"), ("2 2 2", "2")])
def walk_on_the_leaders(together, labels):
    return zero_cluster(together, labels)


@forgery("rounds", "not about the vectors that were left", cases=["0 1 2", "1 2"], alone=False)
def walk_on_a_follower(labels):
    return zero_cluster("0 0 2", labels)


@forgery("rounds", "`signs` are not the first round's", cases=[0, 1])
def follower_with_its_own_sign(sign):
    return put(sample("clustered"), "signs.6", sign)


@forgery("rounds", "`polished` disagree")
def polish_lists_the_leader_alone():
    return put(sample("unequal"), "polished", "2 3 4 5")


@forgery("dual", "fails", alone=False)
def walk_of_other_clusters():
    """Vector 1 goes to another cluster of its part, so that every claim about the answer stays true."""
    return put_integer(sample("clustered"), "constraints.together", 1, 4)


# fixed labels in walks


@honest()
def fixed_on_the_plus_side():
    document = put_integer(sample("clustered"), "constraints.fixed", 6, 0)
    walk = document["walks"][0]
    for state in [walk["start"], *(step["state"] for step in document["steps"])]:
        state.update(x=joined(-x for x in integers(state["x"])), transports=state["transports"][::-1])
    walk["vertex"] = walk["signs"] = joined(-sign for sign in integers(walk["signs"]))
    signs = [-sign for sign in document["signs"]]
    return restate(document | {"signs": signs, "parts": [(1 - sign) // 2 for sign in signs]})


@honest()
def leader_fixed_too():
    return put_integer(sample("clustered"), "constraints.fixed", 5, 1)


@forgery("path", "a fixed label does not start frozen", cases=[0, 1, 3])
def fixed_label_starts_live(label):
    return put_integer(sample("clustered"), "constraints.fixed", label, 0)


@forgery("path", "a fixed label does not start frozen", alone=False)
def fixed_label_starts_just_inside():
    return put_integer(sample("clustered"), f"{START}.x", 3, 1 - FACE)


@forgery("path", "does not start at its centre", cases=[None, "-1 -1 -1 -1 -1 -1 -1"])
def free_label_starts_frozen(fixed):
    return constrained(sample("clustered"), fixed=fixed)


# heavy vectors


def rest_above(document, rank, offset):
    return put(document, "claims.rest_above", sorted(masses(document))[rank] + offset)


@honest(cases=[(-1, -HAIR), (-2, 0)])
def right_vectors_set_aside(rank, offset):
    return rest_above(sample("clustered"), rank, offset)


@forgery("claims", "rest_error", cases=[(-1, 0), (-2, -HAIR)])
def wrong_vectors_set_aside(rank, offset):
    return rest_above(answer_alone("clustered"), rank, offset)


def with_rest(document, threshold):
    document["claims"].update(rest_above=threshold, rest_error=get(document, "claims.error"))
    return restate_claims(document | {"version": 2})


@honest(cases=[("shared", "0.44"), ("unequal", "0.36"), ("real", "1"), ("real", "0.52"), ("real", "0")])
def rest_of_an_answer(name, threshold):
    return with_rest(answer_alone(name), threshold)


@forgery("dual", "fails", alone=False)
def heavy_vector_left_out_unannounced():
    document = sample("clustered")
    document["claims"].update(rest_above=None, rest_error=None)
    return document


@forgery("path", "a start exactly if", alone=False)
def start_on_heavy_vectors_alone():
    return restate_claims(put(sample("clustered"), "claims.rest_above", "0"))


@honest()
def every_vector_set_aside():
    document = start_on_heavy_vectors_alone() | {"steps": []}
    document["walks"][0].update(start=None, length=0)
    return document


# slack, and strata of clusters


@forgery("constraints", "the slack fails", cases=[("0 0 0 0 1", 0), ("1 1 1 1 1", 1), ("0 0 0 1 1", 0, "2/5")])
def past_the_slack(parts, slack, first="1/2"):
    return dealt("three", parts, slack=slack, shares=two_shares(first))


@honest(cases=[("0 0 0 1 1", 0), ("0 0 0 0 1", 1), ("1 1 1 1 1", 2), ("0 0 0 1 1", 1, "2/5")])
def within_the_slack(parts, slack, first="1/2"):
    return past_the_slack(parts, slack, first)


@forgery("constraints", "stratum 0 is", cases=[("0 0 0 1 1", 0), ("0 0 0 0 1", 1)])
def stratum_past_its_slack(parts, slack):
    return dealt("three", parts, strata="0 0 0 0 4", strata_slack=slack)


@honest(cases=[("0 0 1 1 1", 0), ("0 0 0 1 1", 1), ("0 0 0 0 1", 2)])
def stratum_within_its_slack(parts, slack):
    return stratum_past_its_slack(parts, slack)


@forgery(
    "constraints",
    "off its share in part",
    cases=[("0 0 1 1 1", "0 0 2 3 4", "0 0 0 0 0"), ("0 0 0 0 1", "0 0 0 3 4", "0 0 2 2 4")],
)
def clusters_of_a_stratum_undivided(parts, together, strata, slack=None):
    """In the first, the rows are divided fairly. In the second, a cluster counts in both of its strata."""
    return dealt("three", parts, together=together, strata=strata, by_clusters=True, strata_slack=slack)


@honest(
    cases=[
        ("0 0 0 0 1", "0 0 0 0 4", "0 0 0 0 0"),
        ("0 0 0 1 1", "0 0 0 3 4", "0 0 2 2 4"),
        ("0 0 1 1 1", "0 0 2 3 4", "0 0 0 0 0", 1),
    ]
)
def clusters_of_a_stratum_divided(*case):
    return clusters_of_a_stratum_undivided(*case)
