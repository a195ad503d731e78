"""Designs that break one requirement. They follow docs/format.md, and share no code with the writer."""

import hashlib
import json
from fractions import Fraction
from itertools import product
from statistics import variance

from tests.checker.forge import HAIR, SLACK, answer_only, joined, put, restate_claims, sample, shift, written
from tests.checker.forgeries.constraints import constrained, two_shares
from tests.checker.forgeries.registry import forgery, honest
from tests.checker.reference import constraint, integers, leaders, mp, number, shares
from tests.checker.spelling import packed, unpacked

ROWS = ["1 3 -7", "1 0 2", "1 5 11", "1 4 -1", "1 9 2", "1 3 5"]
"""Cells 5, 10 and 14 are their columns' means."""
ROSTER = {"columns": ["é"], "digest": "ab" * 32}
HALVES = "000111 010101 011010 001110"
THIRDS = "001122 012012 021210 010221"


def listed(document):
    """Every allocation, with a part for each vector."""
    design, count = document["design"], document["claims"]["parts"]
    names, entries = sorted(set(leaders(document))), unpacked(design["allocations"])
    rows = [entries[start : start + len(names)] for start in range(0, len(entries), len(names))]
    turns = range(count if design["rotated"] else 1)
    return [[(row[names.index(one)] + turn) % count for one in leaders(document)] for turn in turns for row in rows]


def digest(document):
    design, stated = document["design"], document.get("constraints") or {}
    problem = json.dumps(document["problem"], sort_keys=True, separators=(",", ":"))
    heading = ["certkit-design", hashlib.sha256(problem.encode()).hexdigest()]
    heading += [design["roster"] and [design["roster"][key] for key in ("columns", "digest")]]
    heading += [list(map(str, shares(document)))]
    heading += [document["source"].get("parts", [])]
    heading += [integers(stated.get(key) or "") for key in ("together", "strata", "fixed")]
    heading += [integers(design["missing"]), document["claims"]["equal_sizes"], stated.get("by_clusters", False)]
    heading += [stated.get("slack"), stated.get("strata_slack"), design["rotated"]]
    text = json.dumps(heading, separators=(",", ":")) + "\n"
    return hashlib.sha256(text.encode() + bytes(unpacked(design["allocations"]))).hexdigest()


def mean_gap(document, column):
    rows, missing = list(map(integers, document["problem"]["real"])), integers(document["design"]["missing"])
    cells = {i: Fraction(row[column]) for i, row in enumerate(rows) if i * len(row) + column not in missing}
    widest = 0
    for parts in listed(document):
        groups = [[value for i, value in cells.items() if parts[i] == part] for part in set(parts)]
        means = [sum(group) / len(group) for group in groups if group]
        widest = max(widest, max(means, default=0) - min(means, default=0))
    return written(number(widest) / mp.sqrt(number(variance(cells.values()))), SLACK) if widest else "0"


def robustness(document):
    """With every part's indicator, over the root of its share: independent draws then give a projection."""
    fixed = {leaders(document)[i] for i, part in enumerate(constraint(document, "fixed") or []) if part >= 0}
    cells = list(product(sorted(set(leaders(document)) - fixed), enumerate(shares(document))))
    scores = mp.matrix(
        [[number((parts[i] == k) - s) / mp.sqrt(number(s)) for i, (k, s) in cells] for parts in listed(document)]
    )
    return written(max(mp.eigsy(scores.T * scores, eigvals_only=True)) / scores.rows if cells else 0, SLACK)


def design(
    allocations=HALVES, count=2, rotated=True, equal_sizes=False, missing="", problem=None, roster=ROSTER, **stated
):
    """Whatever it breaks, its digest and its bounds are true."""
    document = answer_only(sample("three")) | {"version": 3, "whitening": None, "parts": None}
    document["problem"] = {"real": ROWS, "imag": None, "denominators": "1 2 3", "weights": "1 1 1 1 1 1"}
    document["problem"] |= {"weight_denominator": "1", **(problem or {})}
    document["source"] = {"options": {}, "coordinates": [], "parts": ["a", "β", "c"][:count]}
    document["claims"].update(task="design", proof="design", parts=count, equal_sizes=equal_sizes)
    document["claims"].update(epsilon=None, error=None)
    document = constrained(document, **stated) if stated else document
    rows = [list(map(int, word)) for word in allocations.split()]
    entries = packed([part for row in rows for part in row], [len(rows), len(rows[0])])
    document["design"] = {"allocations": entries, "rotated": rotated, "missing": missing, "lot": None, "pick": None}
    document["design"]["roster"] = roster and dict(roster)
    gaps = [mean_gap(document, column) for column in range(3)]
    document["design"] |= {"mean_gaps": gaps, "robustness": robustness(document), "digest": digest(document)}
    return document


def drawn(document, lot="7 é", offset=0):
    """With `offset`, the answer is another allocation than the lot's."""
    everything = listed(document)
    hashed = hashlib.sha256(f"{document['design']['digest']}\n{lot}".encode()).hexdigest()
    document["design"] |= {"lot": lot, "pick": (pick := int(hashed, 16) % len(everything))}
    document["parts"] = everything[(pick + offset) % len(everything)]
    document["claims"].update(task="split", proof="answer", error={"bounds": ["0", "1"], "witness": None})
    rows = mp.matrix(list(map(integers, ROWS)))
    transform = mp.cholesky(rows.T * rows) ** -1
    entries = joined(int(entry * 2**40) for entry in transform)
    document["whitening"] = {"rank": 3, "error": "0", "matrix": {"exponent": -40, "real": entries, "imag": None}}
    return restate_claims(document)


KINDS = {
    "halves": lambda: design(equal_sizes=True),
    "repeats": lambda: design("001122 112200 012012 001122", 3),
    "unrotated": lambda: design(rotated=False),
    "thirds": lambda: design(THIRDS, 3, equal_sizes=True),
    "unequal": lambda: design("001111 110011 101101", rotated=False, shares=two_shares("1/3"), equal_sizes=True),
    "unequal thirds": lambda: design("001222 120212 221020", 3, False, shares=["1/3", "1/6", "1/2"], slack=1),
    "clusters": lambda: design("0011 0101", together="0 2 2 3 0 5", strata="0 0 0 0 0 0", by_clusters=True, slack=1),
    "fixed": lambda: design("00111 01010", rotated=False, together="0 0 2 3 4 5", fixed="-1 0 -1 -1 1 -1"),
    "missing": lambda: design(f"{HALVES} 010010", missing="5 10 14"),
    "strata": lambda: design("010101 100110", strata="0 0 2 2 4 4", strata_slack=0),
}


@honest(cases=KINDS)
def whole_design(kind):
    return KINDS[kind]()


@honest(cases=["halves", "thirds", "clusters", "fixed"])
def drawn_design(kind):
    return drawn(KINDS[kind]())


@honest()
def design_without_robustness():
    return put(design(), "design.robustness", None)


# The constraints, in the last allocation alone.


@forgery("claims", "equal_sizes fails")
def allocation_of_unequal_sizes():
    return design(f"{HALVES} 000011", equal_sizes=True)


@forgery("constraints", "the slack fails")
def allocation_past_the_slack():
    """Its clusters are two and one, and its rows five and one."""
    return design("011 001", together="0 0 0 3 3 5", slack=1)


@honest()
def allocation_within_the_slack():
    return design("011", together="0 0 0 3 3 5", slack=0)


@forgery("constraints", "off its share", cases=["slack", "strata_slack"])
def allocation_with_a_part_too_small(key):
    """Neither of the other parts is too large."""
    return design("001112", 3, False, shares=["1/6", "1/3", "1/2"], strata="0 0 0 0 0 0", **{"strata_slack": 2, key: 1})


@forgery("constraints", "stratum 4 is")
def allocation_breaks_a_stratum():
    return design("010101 100111", strata="0 0 2 2 4 4", strata_slack=0)


@forgery("constraints", "stratum 0 is")
def allocation_breaks_a_stratum_of_clusters():
    return design("0011 0111", together="0 0 0 3 4 5", strata="0 0 0 0 0 0", by_clusters=True)


@forgery("constraints", "in other parts: [4]")
def allocation_moves_a_fixed_vector():
    return design("00111 01001", rotated=False, together="0 0 2 3 4 5", fixed="-1 0 -1 -1 1 -1")


@forgery("constraints", "named by a vector of another cluster")
def design_with_a_chain_of_leaders():
    return design("0011 0101", together="1 2 2 3 4 4")


# design


@forgery("design", "leaves a part empty", cases=[(f"{HALVES} 111111", 2), (f"{THIRDS} 002222", 3)])
def allocation_with_an_empty_part(allocations, count):
    return design(allocations, count)


@forgery("design", "equal and positive weight", cases=["1 1 1 1 1 2", "0 0 0 0 0 0"])
def design_of_weighted_vectors(weights):
    return design(problem={"weights": weights})


@forgery("design", "needs real vectors", alone=False)
def design_of_complex_vectors():
    return design(problem={"imag": ROWS})


@forgery("design", "every vector is fixed", alone=False)
def design_with_nothing_to_draw():
    return design("000111", rotated=False, fixed="0 0 0 1 1 1")


CHANGES = {
    "list": lambda: design("000111 010101 011010 001101"),
    "order": lambda: design("010101 000111 011010 001110"),
    "length": lambda: design(f"{HALVES} 000111"),
    "rotation": lambda: design(rotated=False),
    "problem": lambda: design(problem={"real": [*ROWS[:5], "1 3 6"]}),
    "names": lambda: put(design(), "source.parts", ["β", "a"]),
    "sizes": lambda: design(equal_sizes=True),
    "slack": lambda: design(slack=0),
    "strata": lambda: design(strata="0 0 0 0 0 0"),
    "clusters": lambda: design(together="0 1 2 3 4 5"),
    "missing": lambda: design(missing="10"),
    "roster": lambda: design(roster=ROSTER | {"digest": "cd" * 32}),
    "roster's columns": lambda: design(roster=ROSTER | {"columns": ["e"]}),
    "no roster": lambda: design(roster=None),
}


@forgery("design", "not the one that its digest names", cases=CHANGES)
def changed_after_its_digest(change):
    return put(CHANGES[change](), "design.digest", design()["design"]["digest"])


@forgery("design", "the lot picks allocation", cases=[-1, 1, 8])
def pick_misstated(offset):
    document = drawn(design())
    return put(document, "design.pick", document["design"]["pick"] + offset)


@forgery("design", "the lot picks allocation", alone=False)
def pick_that_the_lot_does_not_give():
    document = drawn(design(), offset=1)
    return put(document, "design.pick", (document["design"]["pick"] + 1) % 8)


@forgery("design", "the answer is not the one picked", cases=[1, 3, 4, 7])
def answer_that_was_not_picked(offset):
    return drawn(design(), offset=offset)


# gaps


@forgery("gaps", "mean gap in column", cases=list(product(["halves", "thirds", "clusters", "missing"], [1, 2])))
def mean_gap_understated(kind, column):
    return shift(KINDS[kind](), f"design.mean_gaps.{column}", -2 * SLACK)


@honest()
def mean_gap_met_with_equality():
    """The column has variance 4, and the means are 2 apart."""
    document = design("000111", problem={"real": [f"1 {x} 0" for x in (-3, 1, -1, 0, 0, 3)]})
    return put(document, "design.mean_gaps.1", "1")


@forgery("gaps", "mean gap in column 1")
def mean_gap_missed_by_a_hair():
    return shift(mean_gap_met_with_equality(), "design.mean_gaps.1", -HAIR)


@honest()
def mean_gap_of_a_column_with_no_cells():
    return design(missing="0 3 6 9 12 15")


@forgery("gaps", "is not its mean", cases=["1", "5 8"])
def outlier_called_missing(missing):
    return design(missing=missing)


# robustness


@forgery("robustness", "(stated robustness) B - M", cases=KINDS)
def robustness_understated(kind):
    return shift(KINDS[kind](), "design.robustness", -2 * SLACK)


@forgery("robustness", "(stated robustness) B - M")
def robustness_of_a_draw_understated():
    return shift(drawn(design()), "design.robustness", -2 * SLACK)
