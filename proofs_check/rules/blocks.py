"""Inequalities between matrices add, so disjoint blocks that each meet an error prove it for the whole."""

from collections.abc import Sequence

from proofs_check.arithmetic import Arithmetic
from proofs_check.certificate import Block, Certificate
from proofs_check.comparisons import require_order
from proofs_check.failures import require

RULE = "blocks"


def verify(arithmetic: Arithmetic, certificate: Certificate, blocks: Sequence[Block]) -> None:
    """Returning proves the certificate's error, once each block is proved of its own vectors."""
    claims, answer = certificate.claims, certificate.parts or certificate.weights or []
    covered, idle = arithmetic.integers([0] * len(answer)), -1 if claims.task == "split" else 1
    for number, (listed, block) in enumerate(blocks, 1):
        labels, own = arithmetic.integers(listed), block.claims
        require(not covered[labels].sum(), RULE, f"block {number} overlaps an earlier one")
        covered[labels] += 1
        require((own.task, own.parts) == (claims.task, claims.parts), RULE, f"block {number} is for another task")
        agrees = list(map(answer.__getitem__, listed)) == (block.parts or block.weights)
        require(agrees, RULE, f"the answer is not that of block {number}")
        upper, claimed = (one.norms["error"].bounds.upper for one in (own, claims))
        require_order(upper, claimed, RULE, f"error of block {number} <= stated error")
    outside = set(map(answer.__getitem__, (covered * -1).above(-1).tolist()))
    require(outside <= {idle}, RULE, "a vector in no block has a part or a weight of its own")
