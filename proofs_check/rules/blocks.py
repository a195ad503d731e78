"""Inequalities between matrices add, so disjoint blocks that each meet an error prove it for the whole."""

from proofs_check.certificate import Certificate
from proofs_check.comparisons import require_order
from proofs_check.failures import require

RULE = "blocks"


def verify(certificate: Certificate) -> None:
    """Returning proves the certificate's error, once each block is proved of its own vectors."""
    claims, answer = certificate.claims, list(certificate.parts or certificate.weights or [])
    outside, idle = set(range(len(answer))), -1 if claims.task == "split" else 1
    for number, (labels, block) in enumerate(certificate.blocks, 1):
        own = block.claims
        require(outside.issuperset(labels), RULE, f"block {number} overlaps an earlier one")
        outside.difference_update(labels)
        require((own.task, own.parts) == (claims.task, claims.parts), RULE, f"block {number} is for another task")
        agrees = [answer[label] for label in labels] == (block.parts or block.weights)
        require(agrees, RULE, f"the answer is not that of block {number}")
        upper, claimed = (one.norms["error"].bounds.upper for one in (own, claims))
        require_order(upper, claimed, RULE, f"error of block {number} <= stated error")
    untouched = all(answer[label] == idle for label in outside)
    require(untouched, RULE, "a vector in no block has a part or a weight of its own")
