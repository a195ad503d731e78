"""The matrices, labels, claims, constraints and floor, whose lengths depend on the problem."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from operator import lt

from proofs_check import certificate as form
from proofs_check.parsing.values import Node


@dataclass(frozen=True)
class Shape:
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
        bits = sum(map(int.bit_length, {share.denominator for share in fractions or ()}))
        shares.admit("digits", bits // 3, "the common denominator")
        whole = not fractions or (min(fractions) * 10**9 > 1 and sum(fractions) == 1)
        shares.expect(whole, "above 1e-9 each, and sum to 1")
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
        rest_above = aside.nullable(Node.number, name == "split" and not divided)
        claims = form.Claims(
            name,
            parts.only_if(name == "split", lambda count: count.integer(2, max(self.n, 2))),
            equal_sizes.choice(False, name == "split"),
            share_above.nullable(Node.number, name == "split" and not divided),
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
