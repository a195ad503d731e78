"""From a JSON document to a `Certificate`. Returning proves each key, type and length to be as docs/format.md says."""

import hashlib
import json
import sys
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from proofs_check import certificate as form
from proofs_check.limits import Limits
from proofs_check.values import Node, Reading

FORMAT = "certkit-certificate"
VERSION = 1


def parse(document: object, limits: Limits) -> form.Certificate:
    if 0 < sys.get_int_max_str_digits() < limits.digits:
        sys.set_int_max_str_digits(min(limits.digits, 2**31 - 1))
    root = Node(document, "$", Reading(limits))
    for key, known in (("format", FORMAT), ("version", VERSION)):
        root.members().get(key, Node(None, f"$.{key}", root.reading)).choice(known)
    _, _, problem_node, source, whitening, claims_node, signs, parts, weights, polished, walks, steps = root.fields(
        "format version problem source whitening claims signs parts weights polished walks steps"
    )
    problem = _problem(problem_node)
    n, d = problem.n, problem.dimension
    rank, error, matrix = whitening.fields("rank error matrix")
    shape = _Shape(n, rank.integer(0, d), problem.is_complex)
    claims = shape.claims(claims_node)
    last_part = (claims.parts or 0) - 1
    options, coordinates = source.fields("options coordinates")
    return form.Certificate(
        problem,
        {name: _option(value) for name, value in options.members().items()},
        [name.text() for name in coordinates.items(d if coordinates.value else 0)],
        form.Whitening(shape.m, error.number(), shape.dyadic(matrix, shape.m * d, shape.m * d)),
        claims,
        signs.only_if(claims.task != "partial", lambda node: [sign.integer(-1, 1) for sign in node.items(n)]),
        parts.only_if(claims.task == "split", lambda node: [part.integer(-1, last_part) for part in node.items(n)]),
        weights.only_if(claims.task == "thin", lambda node: [weight.weight() for weight in node.items(n)]),
        shape.labels(polished),
        shape.walks(walks, steps, claims.task != "partial"),
    )


def _problem(node: Node) -> form.Problem:
    real, imag, denominators, weights, denominator = node.fields("real imag denominators weights weight_denominator")
    n, divisors = len(real.items(limit="vectors")), denominators.integers(least=1, limit="dimension")
    d = len(divisors)
    node.expect(n > 0 and d > 0, "a problem with at least one vector and one column")
    node.admit("memory", 100 * n * d, "the size")
    given = [real] if imag.value is None else [real, imag]
    parts = [[entry for row in part.items(n) for entry in row.integers(d)] for part in given]
    numerators, [common] = weights.integers(n, least=0), denominator.integers(1, least=1)
    digest = hashlib.sha256(json.dumps(node.value, sort_keys=True, separators=(",", ":")).encode()).hexdigest()
    return form.Problem(n, parts, divisors, numerators, common, digest)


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

    def transports(self, node: Node) -> list[form.Dyadic]:
        below_diagonal = self.m * (self.m - 1) // 2
        return [self.dyadic(item, below_diagonal + self.m, below_diagonal) for item in node.items(2)]

    def labels(self, node: Node) -> list[int]:
        labels = node.integers()
        node.expect(all(a < b for a, b in pairwise([-1, *labels, self.n])), f"increasing labels from 0 to {self.n - 1}")
        return labels

    def norm(self, node: Node) -> form.Norm:
        bounds, witness = node.fields("bounds witness")
        enclosure = bounds.enclosure()
        length = 2 * self.m if self.is_complex else self.m
        return form.Norm(enclosure, witness.only_if(enclosure.lower > 0, lambda w: w.integers(length)))

    def claims(self, node: Node) -> form.Claims:
        task, parts, equal_sizes, share_above, kept, epsilon, signed, walked, error, start, ceiling = node.fields(
            "task parts equal_sizes share_above kept epsilon discrepancy walk_discrepancy error ledger_start ceiling"
        )
        name = task.choice("split", "thin", "partial")
        claims = form.Claims(
            name,
            parts.only_if(name == "split", lambda count: count.integer(2, max(self.n, 2))),
            equal_sizes.choice(False, name == "split"),
            share_above.only_if(name == "split", lambda threshold: threshold.nullable(Node.number)),
            kept.only_if(name == "thin", Node.integer),
            epsilon.enclosure(),
            signed.only_if(name != "partial", self.norm),
            walked.only_if(name != "partial", self.norm),
            error.only_if(name != "partial", self.norm),
            start.number(),
            ceiling.number(),
        )
        ends = [end for norm in claims.norms.values() for end in norm.bounds]
        ends += [*claims.epsilon, claims.ledger_start, claims.ceiling, claims.share_above or Fraction(0)]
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

        def read_signs(field: Node) -> list[int]:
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
