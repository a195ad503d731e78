"""Certificates of blocks that break one requirement."""

from fractions import Fraction

from tests.checker.forge import HAIR, SLACK, answer_only, get, joined, put, put_integer, restate_claims, sample, shift
from tests.checker.forgeries.answers import as_thinning, biased_thinning, upper_bounds_only
from tests.checker.forgeries.constraints import dealt
from tests.checker.forgeries.registry import forgery, honest
from tests.checker.reference import integers
from tests.checker.spelling import packed

BODY = ["whitening", "claims", "signs", "parts", "weights", "polished", "walks", "steps"]
PIECES = {
    "thin": lambda: [restate_claims(answer_only(as_thinning("shared", 0, [1, 2, 0, 1.5, 0.5]))), biased_thinning()],
    "split": lambda: [dealt("three", "0 1 0 1 1"), sample("shared")],
    "complex": lambda: [sample("complex"), sample("complex")],
}


def block_of(piece, labels):
    dimension = len(integers(piece["problem"]["denominators"]))
    return {"labels": joined(labels), "dimension": dimension, **{key: piece[key] for key in BODY}}


def in_blocks(pieces):
    """The pieces' vectors in turn, and then the first one again, in no block. The pieces have one size."""
    first, count = pieces[0], len(pieces)
    key, idle = ("parts", -1) if first["parts"] else ("weights", 1)

    def merged(lists, last=None):
        return [*(item for items in zip(*lists, strict=True) for item in items), last or lists[0][0]]

    answer, problems = merged([piece[key] for piece in pieces], idle), [piece["problem"] for piece in pieces]
    rows = {part: problems[0][part] and merged([one[part] for one in problems]) for part in ("real", "imag")}
    problem = problems[0] | rows | {"weights": joined(merged([one["weights"].split() for one in problems]))}
    upper = max((get(piece, "claims.error.bounds.1") for piece in pieces), key=Fraction)
    claims = first["claims"] | dict.fromkeys(["share_above", "epsilon", "discrepancy", "walk_discrepancy"])
    claims |= {"proof": "blocks", "error": {"bounds": ["0", upper], "witness": None}, "equal_sizes": False}
    claims["kept"] = sum(map(bool, answer)) if key == "weights" else None
    blocks = [block_of(piece, range(index, len(answer) - 1, count)) for index, piece in enumerate(pieces)]
    stated = {"version": 2, "problem": problem, "claims": claims, key: answer, "blocks": blocks}
    unproved = {"whitening": None, "signs": None, "constraints": None, "polished": "", "walks": [], "steps": []}
    return first | unproved | stated


@honest(cases=PIECES)
def whole(kind):
    return in_blocks(PIECES[kind]())


def spread_out(document, columns):
    """As a sparse problem of 9 columns. Vector i has the pair `columns[i]`."""
    rows = document["problem"]["real"]
    real, places = packed(integers(" ".join(rows)), [len(rows), 2]), joined(j for pair in columns for j in pair)
    document["problem"].update(real=real, columns=places, denominators=joined([1] * 9))
    return put(document, "source.coordinates", [])


@honest(cases=["thin", "split"])
def sparse_whole(kind):
    return spread_out(whole(kind), [(1, 8), (3, 8)] * 5 + [(0, 1)])


@honest(cases=["thin", "split"])
def no_blocks(kind):
    document = whole(kind) | {"blocks": []}
    document |= {"weights": [1] * 11} if kind == "thin" else {"parts": [-1] * 11}
    return put(put(document, "claims.error.bounds.1", "0"), "claims.kept", document["weights"] and 11)


@forgery("blocks", "block 3 overlaps", cases=[0, 1])
def block_counted_twice(index):
    document = whole("thin")
    return put(document, "blocks", [*document["blocks"], document["blocks"][index]])


@forgery("blocks", "block 3 overlaps")
def blocks_share_one_vector():
    """The last vector is a copy of the first, so a third block holds of labels 0 and 10."""
    document, piece = whole("thin"), answer_only(as_thinning("thin", 0, [1, 1]))
    piece["problem"].update(real=["9 1"] * 2, denominators="1 1", weights="1 1")
    piece["whitening"]["matrix"] = {"exponent": -4, "real": "1 2", "imag": None}
    return put(document, "blocks", [*document["blocks"], block_of(restate_claims(piece), [0, 10])])


@forgery("blocks", "a vector in no block", cases=[0, 2, 1.000000000000001])
def reweighted_outside_every_block(weight):
    return put(put(whole("thin"), "weights.10", weight), "claims.kept", 7 + bool(weight))


@forgery("blocks", "a vector in no block", cases=[0, 1])
def placed_outside_every_block(part):
    return put(whole("split"), "parts.10", part)


@forgery("blocks", "a vector in no block", cases=[(kind, index) for kind in ("thin", "split") for index in (0, 1)])
def block_left_out(kind, index):
    document = whole(kind)
    return put(document, "blocks", [document["blocks"][index]])


@forgery(
    "blocks",
    "the answer is not that of block",
    cases=[("thin", "weights.0", 3), ("thin", "weights.9", 1), ("split", "parts.0", 1), ("split", "parts.1", 0)],
)
def answer_differs_from_a_block(kind, path, value):
    return put(whole(kind), path, value)


@forgery("blocks", "<= stated error", cases=PIECES)
def error_below_a_block(kind):
    return shift(whole(kind), "claims.error.bounds.1", -HAIR)


@forgery("blocks", "error of block 2 <= stated error")
def error_below_the_last_block():
    return shift(in_blocks(PIECES["split"]()[::-1]), "claims.error.bounds.1", -HAIR)


@forgery("blocks", "is for another task", cases=[2, 4])
def block_of_another_count(count):
    """A block's error in two parts says nothing of a third part, which is empty."""
    return in_blocks([dealt("three", "0 1 0 1 1", 3), dealt("three", "0 1 0 1 1", count)])


@forgery("blocks", "is for another task")
def split_as_a_thinning():
    """The parts 0 and 1 equal the weights 0 and 1."""
    thinned = restate_claims(answer_only(as_thinning("three", 0, [0, 1, 0, 1, 1])))
    document = put(in_blocks([thinned, thinned]), "claims.error.bounds.1", "1")
    return put(document, "blocks.1", block_of(dealt("three", "0 1 0 1 1"), range(1, 10, 2)))


@forgery("blocks", "is for another task", alone=False)
def partial_block():
    return put(whole("thin"), "blocks.1", block_of(sample("secant"), range(1, 9, 2)))


@forgery("whitening", "block 2: |TGT* - I|", cases=["real", "weights"], alone=False)
def block_of_other_vectors(key):
    document = whole("thin")
    return put(document, "problem.real.9", "1 3") if key == "real" else put_integer(document, "problem.weights", 9, 2)


@forgery("blocks", "not the problem that the certificate states", cases=[(3, 7), (0, 8)], alone=False)
def block_with_a_further_column(*pair):
    return spread_out(whole("thin"), [*[(1, 8), (3, 8)] * 4, (1, 8), pair, (0, 1)])


@forgery("claims", "weights are nonzero, not", cases=[7, 9])
def whole_miscounted(kept):
    return put(whole("thin"), "claims.kept", kept)


@forgery("claims", "equal_sizes fails")
def blocks_lean_one_way():
    piece = dealt("three", "0 1 0 1 1", equal_sizes=True)
    return put(in_blocks([piece, piece]), "claims.equal_sizes", True)


@honest()
def blocks_lean_both_ways():
    return put(in_blocks([dealt("three", "0 1 0 1 1"), dealt("three", "0 1 0 1 0")]), "claims.equal_sizes", True)


@forgery("claims", "(stated error)", cases=[0, 1])
def block_understates_its_error(index):
    pieces = PIECES["thin"]()
    shift(upper_bounds_only(pieces[index]), "claims.error.bounds.1", Fraction(-1, 10**9))
    return in_blocks(pieces)


@forgery("dual", "U <= stated upper bound")
def last_step_of_the_last_block():
    return shift(whole("split"), "blocks.1.steps.-1.state.ledger.potential.1", -SLACK * 3 / 2)


@forgery("rounds", "`polished` disagree")
def block_invents_a_polish():
    return put(whole("split"), "blocks.1.polished", "1")
