"""From a JSON document to a `Certificate`. Returning proves each key, type and length to be as docs/format.md says."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain
from operator import lt

from proofs_check import certificate as form
from proofs_check.limits import Limits
from proofs_check.parsing_problems import parse_problem
from proofs_check.problem import Problem
from proofs_check.values import Node, Reading

FORMAT = "certkit-certificate"
VERSION = 2
_BODY = "whitening claims signs parts weights polished walks steps"


def parse(document: object, limits: Limits) -> form.Certificate:
    if 0 < sys.get_int_max_str_digits() < limits.digits:
        sys.set_int_max_str_digits(min(limits.digits, 2**31 - 1))
    root = Node(document, "$", Reading(limits))
    members = {key: Node(None, f"$.{key}", root.reading) for key in ("format", "version")} | root.members()
    members["format"].choice(FORMAT)
    root.reading.version = members["version"].choice(*range(1, VERSION + 1))
    _, _, problem_node, source, *body, constraints, floor, blocks = root.fields(
        f"format version problem source {_BODY}", "constraints floor blocks"
    )
    certificate = _body(problem := parse_problem(problem_node), body, blocks.value is not None)
    shape, claims = _Shape(problem.n, certificate.whitening.rank, problem.is_complex), certificate.claims
    options, coordinates, names = source.fields("options coordinates", "parts")
    count, divided = claims.parts or 0, claims.proof == "blocks"
    stated = constraints.only_if(
        constraints.value is not None and count > 0 and not divided, lambda node: shape.constraints(node, count)
    )
    halves = count == 2 and not divided and not (stated and stated.shares)
    return replace(
        certificate,
        constraints=stated or form.Constraints(),
        floor=floor.only_if(floor.value is not None and halves, shape.floor),
        blocks=[_block(shape, block) for block in blocks.items(limit="steps")] if divided else (),
        version=root.reading.version,
        options={name: _option(value) for name, value in options.members().items()},
        coordinates=[name.text() for name in coordinates.items(problem.dimension if coordinates.value else 0)],
        part_names=names.nullable(lambda node: [name.text() for name in node.items(count)]) or (),
    )


def _body(problem: Problem, nodes: list[Node], divided: bool) -> form.Certificate:
    """What a whole certificate and a block have in common."""
    whitening, claims_node, signs, parts, weights, polished, walks, steps = nodes
    n = problem.n
    stated = whitening.only_if(not divided, lambda node: _whitening(node, problem))
    shape = _Shape(n, stated.rank if stated else 0, problem.is_complex)
    claims = shape.claims(claims_node, divided)
    for node in (polished, walks) if claims.proof != "walk" else ():
        node.expect(node.value in ("", []), "empty where there is no walk")
    return form.Certificate(
        problem,
        stated or form.Whitening(0, Fraction(0), form.Dyadic(0, (), None)),
        claims,
        signs.only_if(claims.discrepancy is not None, lambda node: node.small_integers(n, -1, 1)),
        parts.only_if(claims.task == "split", lambda node: node.small_integers(n, -1, (claims.parts or 0) - 1)),
        weights.only_if(claims.task == "thin", lambda node: [weight.weight() for weight in node.items(n)]),
        shape.labels(polished),
        shape.walks(walks, steps, claims.task != "partial"),
    )


def _whitening(node: Node, problem: Problem) -> form.Whitening:
    rank, error, matrix = node.fields("rank error matrix")
    node.admit("dimension", d := problem.dimension, "the number of columns")
    shape = _Shape(problem.n, rank.integer(0, d), problem.is_complex)
    return form.Whitening(shape.m, error.number(), shape.dyadic(matrix, shape.m * d, shape.m * d))


def _block(whole: "_Shape", node: Node) -> form.Block:
    listed, dimension, *body = node.fields(f"labels dimension {_BODY}")
    listed.expect(bool(labels := whole.labels(listed)), "at least one label")
    return form.Block(labels, _body(Problem.detached(len(labels), dimension.integer(1), whole.is_complex), body, False))


def _option(node: Node) -> object:
    if type(node.value) is list:
        return [item.text() for item in node.items()]
    return node.value if type(node.value) is bool else node.text()


@dataclass(frozen=True)
class _Shape:
    """Reads the parts whose lengths depend on the problem."""

    n: int
    m: int
    is_complex: bool

    def dyadic(self, node: Node, reals: int, imaginaries: int) -> form.Dyadic:
        exponent, real, imag = node.fields("exponent real imag")
        power = exponent.integer(-(10**17))
        node.admit("exponent", abs(power), "the exponent")
        return form.Dyadic(
            power, real.integers(reals), imag.only_if(self.is_complex, lambda i: i.integers(imaginaries))
        )

    def hermitian(self, node: Node) -> form.Dyadic:
        return self.dyadic(node, self.m * (self.m + 1) // 2, self.m * (self.m - 1) // 2)

    def transports(self, node: Node) -> list[form.Dyadic]:
        return list(map(self.hermitian, node.items(2)))

    def labels(self, node: Node) -> Sequence[int]:
        labels = node.integers()
        node.expect(
            all(map(lt, chain([-1], labels), chain(labels, [self.n]))), f"increasing labels from 0 to {self.n - 1}"
        )
        return labels

    def constraints(self, node: Node, count: int) -> form.Constraints:
        shares, together, strata, fixed = node.fields("shares together strata fixed")
        fractions = shares.nullable(lambda listed: [share.number() for share in listed.items(count)])
        node.admit(
            "digits", sum(denominator.bit_length() for denominator in {s.denominator for s in fractions or ()}) // 4
        )
        shares.expect(not fractions or (min(fractions) > 1e-9 and sum(fractions) == 1), "above 1e-9 each, and sum to 1")
        ranges = ((together, 0, self.n - 1), (strata, 0, self.n - 1), (fixed, -1, count - 1))
        lists = [None if part.value is None else part.integers(self.n, least, most) for part, least, most in ranges]
        return form.Constraints(fractions, *lists)

    def floor(self, node: Node) -> form.Floor:
        bound, density, diagonal = node.fields("bound density diagonal")
        bound.expect(0 <= bound.number() <= 1 and self.m > 0, "from 0 to 1, and about a rank of 1 or more")
        return form.Floor(bound.number(), self.hermitian(density), diagonal.integers())

    def norm(self, node: Node) -> form.Norm:
        bounds, witness = node.fields("bounds witness")
        enclosure = bounds.enclosure()
        length = 2 * self.m if self.is_complex else self.m
        return form.Norm(enclosure, witness.only_if(enclosure.lower > 0, lambda w: w.integers(length)))

    def claims(self, node: Node, divided: bool) -> form.Claims:
        keys = "task parts equal_sizes share_above kept epsilon discrepancy walk_discrepancy error ledger_start ceiling"
        *first, level, aside, rest = node.fields(keys, "proof rest_above rest_error")
        task, parts, equal_sizes, share_above, kept, epsilon, signed, walked, error, start, ceiling = first
        proof = (level.choice("blocks") if divided else level.choice(None, "walk", "answer")) or "walk"
        name = task.choice("split", "thin", *["partial"] * (proof == "walk"))
        rest_above = aside.only_if(name == "split" and not divided, lambda threshold: threshold.nullable(Node.number))
        claims = form.Claims(
            name,
            parts.only_if(name == "split", lambda count: count.integer(2, max(self.n, 2))),
            equal_sizes.choice(False, name == "split"),
            share_above.only_if(name == "split" and not divided, lambda threshold: threshold.nullable(Node.number)),
            kept.only_if(name == "thin", Node.integer),
            epsilon.only_if(not divided, Node.enclosure) or form.Enclosure(Fraction(0), Fraction(1)),
            signed.only_if(name != "partial" and proof == "walk", self.norm),
            walked.only_if(name != "partial" and proof == "walk", self.norm),
            error.only_if(name != "partial", self.norm),
            start.number(),
            ceiling.number(),
            proof,
            rest_above,
            rest.only_if(rest_above is not None, self.norm),
        )
        error.expect(
            not divided or claims.norms["error"].bounds.lower == 0, "from 0, since blocks prove no lower bound"
        )
        ends = [*claims.epsilon, claims.ledger_start, claims.ceiling, claims.share_above or 0, rest_above or 0]
        ends += [end for norm in claims.norms.values() for end in norm.bounds]
        node.expect(all(0 <= end < 10**100 for end in ends), "made of numbers from 0 to 1e100")
        return claims

    def walks(self, walks: Node, steps: Node, complete: bool) -> list[form.Walk]:
        headers, items = walks.items(limit="steps"), steps.items(limit="steps")
        result, used = [], 0
        for header in headers:
            result.append(self.walk(header, items, used, complete))
            used += len(result[-1].steps)
        steps.expect(used == len(items), f"the {used} steps that the walks count, not {len(items)}")
        return result

    def walk(self, node: Node, steps: list[Node], used: int, complete: bool) -> form.Walk:
        labels_node, bias, profile, denominator, start, length, vertex, signs = node.fields(
            "labels bias profile denominator start length vertex signs"
        )
        labels = self.labels(labels_node)
        name, weight, smoothing = profile.fields("name weight smoothing")
        bias.expect(abs(bias.number()) < 1, "between -1 and 1")
        end = used + length.integer()
        length.expect(end <= len(steps), f"at most the {len(steps) - used} steps that $.steps has left")
        length.expect(start.value is not None or end == used, "0 for a walk with no start")

        def read_signs(field: Node) -> Sequence[int]:
            values = field.integers(len(labels))
            field.expect(set(values) <= {1, -1}, "1 or -1 for each label")
            return values

        return form.Walk(
            labels,
            bias.number(),
            form.Profile(name.choice("tight", "paper"), weight.number(), smoothing.number()),
            denominator.integers(1, least=1)[0],
            start.nullable(lambda state: self.state(state, len(labels))),
            [self.step(steps[index], index + 1, len(labels)) for index in range(used, end)],
            vertex.only_if(complete, read_signs),
            signs.only_if(complete, read_signs),
        )

    def state(self, node: Node, k: int) -> form.State:
        x, level, transports, ledger = node.fields("x level transports ledger")
        entry = [part.enclosure() for part in ledger.fields("potential allowance deficit")]
        return form.State(x.integers(k), level.number(), self.transports(transports), *entry)

    def step(self, node: Node, number: int, k: int) -> form.Step:
        move, state, segment, curvature, secant = node.fields("move state segment curvature secant")
        return form.Step(
            number,
            move.choice("curvature", "outward", "descent"),
            self.state(state, k),
            form.Segment(*(part.number() for part in segment.fields("level remainder ceiling"))),
            curvature.nullable(self.curvature),
            secant.nullable(Node.enclosure),
        )

    def curvature(self, node: Node) -> form.Curvature:
        reach, level, transports, coefficients, fourth = node.fields("reach level transports coefficients fourth")
        enclosures = [item.enclosure() for item in coefficients.items(4)]
        return form.Curvature(reach.number(), level.number(), self.transports(transports), enclosures, fourth.number())
