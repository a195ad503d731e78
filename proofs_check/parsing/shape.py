"""The matrices, labels, claims, constraints and floor, whose lengths depend on the problem."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from operator import lt

from proofs_check import certificate as form
from proofs_check.parsing.values import Node


def versioned(node: Node, names: str, second: str, third: str) -> list[Node]:
    """Like `Node.fields`, for an object to which version 2 may add some keys, and version 3 some more."""
    if node.reading.version < 3:
        node.fields(names, second)
    return node.fields(names, f"{second} {third}")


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
        shares, together, strata, fixed, by_clusters, slack, strata_slack = versioned(
            node, "shares together strata fixed", "", "by_clusters slack strata_slack"
        )
        fractions = shares.nullable(lambda listed: [share.number() for share in listed.items(count)])
        bits = sum(map(int.bit_length, {share.denominator for share in fractions or ()}))
        shares.admit("digits", bits // 3, "the common denominator")
        whole = not fractions or (min(fractions) * 10**9 > 1 and sum(fractions) == 1)
        shares.expect(whole, "above 1e-9 each, and sum to 1")
        ranges = ((together, 0, self.n - 1), (strata, 0, self.n - 1), (fixed, -1, count - 1))
        lists = [None if part.value is None else part.integers(self.n, least, most) for part, least, most in ranges]
        leaders, layers, pinned = lists
        return form.Constraints(
            fractions,
            leaders,
            layers,
            pinned,
            bool(by_clusters.choice(None, False, bool(leaders and layers))),
            slack.nullable(Node.integer),
            strata_slack.nullable(Node.integer, layers is not None),
        )

    def floor(self, node: Node) -> form.Floor:
        bound, density, diagonal = node.fields("bound density diagonal")
        bound.expect(0 <= bound.number() <= 1 and self.m > 0, "from 0 to 1, and about a rank of 1 or more")
        return form.Floor(bound.number(), self.hermitian(density), diagonal.integers())

    def norm(self, node: Node) -> form.Norm:
        bounds, witness = node.fields("bounds witness")
        enclosure = bounds.enclosure()
        length = 2 * self.m if self.is_complex else self.m
        return form.Norm(enclosure, witness.only_if(enclosure.lower > 0, lambda w: w.integers(length)))

    def claims(self, node: Node, bare: str | None) -> form.Claims:
        """`bare` is the kind of proof, if it is one that has no whitening."""
        keys = "task parts equal_sizes share_above kept epsilon discrepancy walk_discrepancy error ledger_start ceiling"
        *first, level, aside, rest = node.fields(keys, "proof rest_above rest_error")
        task, parts, equal_sizes, share_above, kept, epsilon, signed, walked, error, start, ceiling = first
        proof = (level.choice(bare) if bare else level.choice(None, "walk", "answer")) or "walk"
        name = task.choice(*["design"] if bare == "design" else ["split", "thin", *["partial"] * (proof == "walk")])
        rest_above = aside.nullable(Node.number, name == "split" and not bare)
        claims = form.Claims(
            name,
            parts.only_if(name in ("split", "design"), lambda count: count.integer(2, max(self.n, 2))),
            equal_sizes.choice(False, name in ("split", "design")),
            share_above.nullable(Node.number, name == "split" and not bare),
            kept.only_if(name == "thin", Node.integer),
            epsilon.only_if(not bare, Node.enclosure) or form.Enclosure(Fraction(0), Fraction(1)),
            signed.only_if(name != "partial" and proof == "walk", self.norm),
            walked.only_if(name != "partial" and proof == "walk", self.norm),
            error.only_if(name in ("split", "thin"), self.norm),
            start.number(),
            ceiling.number(),
            proof,
            rest_above,
            rest.only_if(rest_above is not None, self.norm),
        )
        error.expect(
            bare != "blocks" or claims.norms["error"].bounds.lower == 0, "from 0, since blocks prove no lower bound"
        )
        ends = [*claims.epsilon, claims.ledger_start, claims.ceiling, claims.share_above or 0, rest_above or 0]
        ends += [end for norm in claims.norms.values() for end in norm.bounds]
        node.expect(all(0 <= end < 10**100 for end in ends), "made of numbers from 0 to 1e100")
        return claims
