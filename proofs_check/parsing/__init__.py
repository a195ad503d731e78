"""From a JSON document to a `Certificate`. Returning proves each key, type and length to be as docs/format.md says."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from proofs_check import certificate as form
from proofs_check.limits import Limits
from proofs_check.parsing.designs import parse_design
from proofs_check.parsing.problems import parse_problem
from proofs_check.parsing.shape import Shape, versioned
from proofs_check.parsing.values import Node, Reading
from proofs_check.parsing.walks import parse_walks
from proofs_check.problem import Problem

FORMAT = "certkit-certificate"
VERSION = 3
_BODY = "whitening claims signs parts weights polished walks steps"


def parse(document: object, limits: Limits) -> form.Certificate:
    if 0 < sys.get_int_max_str_digits() < limits.digits:
        sys.set_int_max_str_digits(min(limits.digits, 2**31 - 1))
    root = Node(document, "$", Reading(limits))
    members = {key: Node(None, f"$.{key}", root.reading) for key in ("format", "version")} | root.members()
    members["format"].choice(FORMAT)
    root.reading.version = version = members["version"].choice(*range(1, VERSION + 1))
    _, _, problem_node, source, *body, constraints, floor, blocks, design = versioned(
        root, f"format version problem source {_BODY}", "constraints floor blocks", "design"
    )
    problem, proof = parse_problem(problem_node), members["claims"].members().get("proof")
    bare = next((name for name in ("graph", "design") if proof and proof.value == name and version > 2), None)
    certificate = _body(problem, body, bare if blocks.value is None else "blocks")
    shape, claims = Shape(problem.n, certificate.whitening.rank, problem.is_complex), certificate.claims
    options, coordinates, names, made = versioned(source, "options coordinates", "parts", "made")
    count, divided = claims.parts or 0, claims.proof == "blocks"
    splits = count > 0 and not divided
    stated = constraints.nullable(lambda node: shape.constraints(node, count), splits) or form.Constraints()
    halves = splits and count == 2 and len(set(stated.shares or ())) <= 1
    designed = bare == "design" or (design.value is not None and splits and not bare)
    return replace(
        certificate,
        constraints=stated,
        floor=floor.nullable(shape.floor, halves),
        blocks=[_block(shape, block) for block in blocks.items(limit="steps")] if divided else (),
        version=version,
        options={name: _option(value) for name, value in options.members().items()},
        coordinates=[name.text() for name in coordinates.items(problem.dimension if coordinates.value else 0)],
        part_names=names.nullable(lambda node: [name.text() for name in node.items(count)]) or (),
        made=made.nullable(lambda node: {key: item.text() for key, item in node.members().items()}) or {},
        design=design.only_if(designed, lambda node: parse_design(node, problem, claims, stated)),
    )


def _body(problem: Problem, nodes: list[Node], bare: str | None) -> form.Certificate:
    """What a whole certificate and a block have in common. `bare` is a kind of proof that has no whitening."""
    whitening, claims_node, signs, parts, weights, polished, walks, steps = nodes
    n = problem.n
    stated = whitening.only_if(not bare, lambda node: _whitening(node, problem))
    shape = Shape(n, stated.rank if stated else problem.dimension * (bare == "graph"), problem.is_complex)
    claims = shape.claims(claims_node, bare)
    for node in (polished, walks) if claims.proof != "walk" else ():
        node.expect(node.value in ("", []), "empty where there is no walk")
    return form.Certificate(
        problem,
        stated or form.Whitening(0, Fraction(0), form.Dyadic(0, (), None)),
        claims,
        signs.only_if(claims.discrepancy is not None, lambda node: node.small_integers(n, -1, 1)),
        parts.only_if(claims.task == "split", lambda node: node.small_integers(n, -1, (claims.parts or 0) - 1)),
        weights.only_if(claims.task == "thin", lambda node: _weights(node, n, bare == "graph")),
        shape.labels(polished),
        parse_walks(shape, walks, steps, claims.task != "partial"),
    )


def _weights(node: Node, n: int, packed: bool) -> Sequence[Any]:
    if not packed:
        return [weight.weight() for weight in node.items(n)]
    weights = node.unpacked([n], floats=True, whole=False)
    node.expect(min(weights) >= 0, "numbers that are 0 or more")
    return weights


def _whitening(node: Node, problem: Problem) -> form.Whitening:
    rank, error, matrix = node.fields("rank error matrix")
    node.admit("dimension", d := problem.dimension, "the number of columns")
    shape = Shape(problem.n, rank.integer(0, d), problem.is_complex)
    return form.Whitening(shape.m, error.number(), shape.dyadic(matrix, shape.m * d, shape.m * d))


def _block(whole: Shape, node: Node) -> form.Block:
    listed, dimension, *body = node.fields(f"labels dimension {_BODY}")
    listed.expect(bool(labels := whole.labels(listed)), "at least one label")
    return form.Block(labels, _body(Problem.detached(len(labels), dimension.integer(1), whole.is_complex), body, None))


def _option(node: Node) -> object:
    if type(node.value) is list:
        return [item.text() for item in node.items()]
    return node.value if type(node.value) is bool else node.text()
