"""The `design` of a certificate: its list of allocations, its bounds, and the draw."""

import re
from fractions import Fraction

from proofs_check import certificate as form
from proofs_check.parsing.shape import Shape
from proofs_check.parsing.values import Node
from proofs_check.problem import Problem, chunks


def parse_design(node: Node, problem: Problem, claims: form.Claims, stated: form.Constraints) -> form.Design:
    listed, rotated, missing, mean_gaps, robustness, digest, lot, pick, roster = node.fields(
        "allocations rotated missing mean_gaps robustness digest lot pick roster"
    )
    leaders, drawn = stated.together or range(problem.n), claims.task == "split"
    places = {leader: place for place, leader in enumerate(sorted(set(leaders)))}
    listed.admit("steps", draws := listed.shape(2)[0], "the number of allocations")
    entries = listed.unpacked([draws, len(places)], floats=False)
    listed.hold(len(entries) + 100 * draws)
    listed.expect(draws > 0 and entries.typecode == "b", "one allocation or more, of the type int8")
    fits = min(entries) >= 0 and max(entries) < (claims.parts or 0) <= 127
    listed.expect(fits, "made of parts from 0 to K - 1, with K at most 127")
    symmetric = len(set(stated.shares or ())) <= 1 and max(stated.fixed or [-1]) < 0
    lot.expect(lot.value != "", "some text")
    return form.Design(
        chunks(entries, len(places)),
        [places[leader] for leader in leaders],
        rotated.choice(False, symmetric),
        Shape(problem.n * problem.dimension, 0, False).labels(missing),
        list(map(_bound, mean_gaps.items(problem.dimension))),
        robustness.nullable(_bound),
        _digest(digest),
        lot.only_if(drawn, Node.text),
        pick.only_if(drawn, Node.integer),
        roster.nullable(_roster),
    )


def _roster(node: Node) -> form.Roster:
    columns, digest = node.fields("columns digest")
    return form.Roster([name.text() for name in columns.items()], _digest(digest))


def _digest(node: Node) -> str:
    node.expect(bool(re.fullmatch("[0-9a-f]{64}", node.text())), "64 hexadecimal digits")
    return node.text()


def _bound(node: Node) -> Fraction:
    node.expect(0 <= node.number() < 10**100, "from 0 to 1e100")
    return node.number()
